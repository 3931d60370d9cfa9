"""Compares a site's own rule with every limit on infections, over the past weeks of a wave."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from advisor.model.front import Front
from advisor.model.grid import Floats, Ints
from advisor.model.kinds.decision import Decision
from advisor.model.limits import BUDGET_PER_INFECTION, ROUNDING
from advisor.model.units import PER, WORKING_DAYS

# All limits with two significant digits, from 0.01 to 9.9.
LIMITS = np.array([digits / divisor for divisor in (1000, 100, 10) for digits in range(10, 100)])
_SAME_COST_WITHIN = 1e-6  # working days


class Total(NamedTuple):
    infections: float
    working_days_lost: float  # by working from home, against the usual week


class SameCost(NamedTuple):
    infection_limit: float
    total: Total


@dataclass
class Hindsight:
    """The totals of past weeks under each rule. Each array has a value for each of `LIMITS`, then the site's own."""

    weeks: int = 0
    was_restricted: bool = False  # whether the site's own rule ever kept anybody at home
    infections: Floats = field(default_factory=lambda: np.zeros(len(LIMITS) + 1))
    working_days_lost: Floats = field(default_factory=lambda: np.zeros(len(LIMITS) + 1))

    def add_week(self, decision: Decision, incidence_that_came: float) -> None:
        """Add a week that was advised on an earlier figure. Its infections follow from the incidence that came."""
        front, profile = decision.front, decision.front.profile
        present = np.append(announced_under_each_limit(front), decision.announced_present)
        staff_incidence = min(incidence_that_came * profile.exposure, PER)
        lost_share = front.output_curve[profile.usual_present] - front.output_curve[present]
        self.weeks += 1
        self.was_restricted |= decision.announced_present < profile.usual_present
        self.infections += profile.employees * np.minimum(staff_incidence / PER * front.risk_curve[present], 1.0)
        self.working_days_lost += WORKING_DAYS * profile.employees * lost_share

    @property
    def own(self) -> Total:
        return self._total(-1)

    @property
    def same_cost(self) -> SameCost | None:
        """Return the lowest limit that costs no more than the site's own rule, if there is one."""
        cheap_enough = np.flatnonzero(self.working_days_lost[:-1] <= self.own.working_days_lost + _SAME_COST_WITHIN)
        if not (self.weeks and len(cheap_enough)):
            return None
        lowest = int(cheap_enough[0])
        return SameCost(float(LIMITS[lowest]), self._total(lowest))

    def as_dict(self) -> dict[str, float | None]:
        """Return `same_cost` of `replay --json`. Without any week to compare, its totals are None."""
        same, own = self.same_cost, self.own if self.weeks else None
        return {
            "weeks": self.weeks,
            "infection_limit": same.infection_limit if same else None,
            "infections": same.total.infections if same else None,
            "working_days_lost": same.total.working_days_lost if same else None,
            "own_infections": own.infections if own else None,
            "own_working_days_lost": own.working_days_lost if own else None,
        }

    def _total(self, index: int) -> Total:
        return Total(float(self.infections[index]), float(self.working_days_lost[index]))


def announced_under_each_limit(front: Front) -> Ints:
    """Return the number that each of `LIMITS` would announce. It is the rule of `RestrictingDecision.on_front`."""
    with np.errstate(divide="ignore"):
        highest_risk = BUDGET_PER_INFECTION * LIMITS / front.illness.staff_incidence * ROUNDING
    allowed = np.clip(front.risk_curve.searchsorted(highest_risk, "right") - 1, *front.bounds)
    recommended = front.present[front.present.searchsorted(allowed, "right") - 1]
    announced: Ints = np.where(recommended == front.present[-1], allowed, recommended)
    return announced
