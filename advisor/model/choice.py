"""The rule that picks a point of the front.

The last axis of each curve runs over the numbers of people that the site's bounds allow. A leading axis can hold weeks.
"""

import math
from typing import NamedTuple

import numpy as np

from advisor.model.grid import Floats, Ints
from advisor.model.profile import Profile
from advisor.model.units import PER, WORKING_DAYS

ROUNDING = 1 + 1e-12  # a risk that equals its limit is within it


class Choice(NamedTuple):
    """Places on the last axis."""

    recommended: Ints  # the most productive point within the limits
    allowed: Ints  # the last point within them
    announced: Ints  # what people are told: where only output speaks against more people, the last allowed point
    over_budget: Ints  # 1 if even the first point is not within them, which then is all three
    productivity: Floats  # at every point (Eq. 1)


def choose(profile: Profile, staff_incidence: float | Floats, risk: Floats, loss: Floats, output: Floats) -> Choice:
    within = tolerated_incidence(profile, risk, loss) >= staff_incidence / ROUNDING
    productivity = output * (1 - np.minimum(staff_incidence / PER * loss, 1.0))
    count = within.sum(axis=-1)
    over_budget = count == 0
    allowed = count - 1 + over_budget
    recommended = (productivity * within).argmax(axis=-1)
    at_peak = recommended == productivity.argmax(axis=-1)
    announced = recommended + at_peak * (allowed - recommended)
    return Choice(recommended, allowed, announced, over_budget, productivity)


def tolerated_incidence(profile: Profile, risk: Floats, loss: Floats) -> Floats:
    """The staff's incidence up to which each point keeps to the limits.

    A point no riskier than everyday life is within the budget up to the ceiling, and a riskier one up to the floor.
    """
    ceiling, bearable = _ceiling(profile), bearable_loss(profile)
    with np.errstate(all="ignore"):
        tolerated: Floats = np.where(risk <= ROUNDING, ceiling, profile.risk_floor) / risk
        if bearable < math.inf:
            tolerated = np.minimum(tolerated, bearable / loss)
    # A point without any risk keeps even to a limit of 0. fmin puts infinity in the place of that 0/0.
    return tolerated if ceiling and bearable else np.fmin(tolerated, math.inf)


def budget(profile: Profile, staff_incidence: float) -> float:
    """The most that the risk ratio times the staff's incidence may be."""
    return min(max(staff_incidence, profile.risk_floor), _ceiling(profile))


def bearable_loss(profile: Profile) -> float:
    """`sick_day_limit` in the unit of the staff's incidence times the loss curve."""
    if profile.sick_day_limit is None or not profile.model.counts_sick_days:
        return math.inf
    return profile.sick_day_limit / 100 / WORKING_DAYS * PER


def _ceiling(profile: Profile) -> float:
    return math.inf if profile.risk_ceiling is None else profile.risk_ceiling
