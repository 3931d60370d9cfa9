"""The limits on a site's attendance. The curves that they are compared with never decrease."""

import math
from typing import NamedTuple

import numpy as np

from advisor.model.grid import Floats
from advisor.model.profile import Profile
from advisor.model.units import PER

ROUNDING = 1 + 1e-12  # a risk that equals its limit is within it
BUDGET_PER_INFECTION = PER / 100  # one infection a week among 100 staff, as an incidence


class Limits(NamedTuple):
    """A site's limits, each as the staff's incidence times the risk curve. The sick-day limit uses the loss curve."""

    floor: float
    ceiling: float
    bearable_loss: float

    @classmethod
    def of(cls, profile: Profile, bearable_loss: float = math.inf) -> "Limits":
        """Return a profile's limits. A limit on infections is a fixed budget, so it is both floor and ceiling."""
        if profile.kind == "wave" and profile.infection_limit is not None:
            budget = BUDGET_PER_INFECTION * profile.infection_limit
            return cls(budget, budget, bearable_loss)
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
