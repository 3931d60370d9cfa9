"""The rule that picks a point of the front.

The last axis of each curve runs over the numbers of people that the site's bounds allow. A leading axis can hold weeks.
"""

import math
from typing import NamedTuple

import numpy as np

from advisor.model.grid import Floats, Ints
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


class Choice(NamedTuple):
    """Places on the last axis."""

    recommended: Ints  # the most productive point within the limits
    allowed: Ints  # the last point within them
    announced: Ints  # what people are told: where only output speaks against more people, the last allowed point
    over_budget: Ints  # 1 if even the first point is not within them, which then is all three


def choose(limits: Limits, staff_incidence: float | Floats, risk: Floats, loss: Floats, productivity: Floats) -> Choice:
    within = limits.tolerated_incidence(risk, loss) >= staff_incidence / ROUNDING
    count = within.sum(axis=-1)
    over_budget = count == 0
    allowed = count - 1 + over_budget
    recommended = (productivity * within).argmax(axis=-1)
    at_peak = recommended == productivity.argmax(axis=-1)
    announced = recommended + at_peak * (allowed - recommended)
    return Choice(recommended, allowed, announced, over_budget)
