"""The limits that a site's attendance must keep to. The curves that they are held against never fall."""

import math
from typing import NamedTuple

import numpy as np

from advisor.model.grid import Floats
from advisor.model.profile import Profile

ROUNDING = 1 + 1e-12  # a risk that equals its limit is within it


class Limits(NamedTuple):
    """In the unit of the staff's incidence, times the risk curve or, for the last, the loss curve."""

    floor: float
    ceiling: float
    bearable_loss: float

    @classmethod
    def of(cls, profile: Profile, bearable_loss: float = math.inf) -> "Limits":
        ceiling = math.inf if profile.risk_ceiling is None else profile.risk_ceiling
        return cls(profile.risk_floor, ceiling, bearable_loss)

    def budget(self, staff_incidence: float) -> float:
        """The most that the risk ratio times the staff's incidence may be."""
        return min(max(staff_incidence, self.floor), self.ceiling)

    def tolerated_incidence(self, risk: Floats, loss: Floats) -> Floats:
        """The staff's incidence up to which each point keeps to the limits.

        A point no riskier than everyday life is within the budget up to the ceiling, and a riskier one up to the floor.
        """
        with np.errstate(all="ignore"):
            tolerated: Floats = np.where(risk <= ROUNDING, self.ceiling, self.floor) / risk
            if self.bearable_loss < math.inf:
                tolerated = np.minimum(tolerated, self.bearable_loss / loss)
        # A point without any risk keeps even to a limit of 0. fmin puts infinity in the place of that 0/0.
        return tolerated if self.ceiling and self.bearable_loss else np.fmin(tolerated, math.inf)


def last_within(curve: Floats, limit: float, staff_incidence: float) -> int:
    """The most people at which the curve, times the staff's incidence, keeps to the limit."""
    if limit == math.inf or not staff_incidence:
        return len(curve) - 1
    return int(curve.searchsorted(limit / staff_incidence * ROUNDING, "right")) - 1
