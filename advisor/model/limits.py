"""The limits on a site's attendance. The curves that they are compared with never decrease."""

import math
from typing import NamedTuple

import numpy as np

from advisor.model.grid import Floats
from advisor.model.profile import Profile

ROUNDING = 1 + 1e-12  # a risk that equals its limit is within it


class Limits(NamedTuple):
    """A site's limits, each as the staff's incidence times the risk curve. The sick-day limit uses the loss curve."""

    floor: float
    ceiling: float
    bearable_loss: float

    @classmethod
    def of(cls, profile: Profile, bearable_loss: float = math.inf) -> "Limits":
        ceiling = math.inf if profile.risk_ceiling is None else profile.risk_ceiling
        return cls(profile.risk_floor, ceiling, bearable_loss)

    def budget(self, staff_incidence: float) -> float:
        """Return the highest allowed value of the risk ratio times the staff's incidence."""
        return min(max(staff_incidence, self.floor), self.ceiling)

    def tolerated_incidence(self, risk: Floats, loss: Floats) -> Floats:
        """Return the staff's incidence up to which each point is within the limits.

        A point that is no riskier than everyday life is within the budget up to the ceiling, and a riskier one up to
        the floor.
        """
        with np.errstate(all="ignore"):
            tolerated: Floats = np.where(risk <= ROUNDING, self.ceiling, self.floor) / risk
            if self.bearable_loss < math.inf:
                tolerated = np.minimum(tolerated, self.bearable_loss / loss)
        # A point without any risk keeps even to a limit of 0. fmin puts infinity in the place of that 0/0.
        return tolerated if self.ceiling and self.bearable_loss else np.fmin(tolerated, math.inf)


def last_within(curve: Floats, limit: float, staff_incidence: float) -> int:
    """Return the most people for whom the curve, times the staff's incidence, is within the limit."""
    if limit == math.inf or not staff_incidence:
        return len(curve) - 1
    return int(curve.searchsorted(limit / staff_incidence * ROUNDING, "right")) - 1
