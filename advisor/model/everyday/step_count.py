"""How many of its steps a site takes in a week, and what they save and cost."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import mul
from typing import NamedTuple

from advisor.model.everyday.diseases import DISEASES, sick_days_of
from advisor.model.everyday.ladder import Ladder, Rung, Spread
from advisor.model.everyday.sick_days import expected_sick_days
from advisor.model.everyday.steps import CAUTIONS
from advisor.model.illness import Illness, by_disease
from advisor.model.outcome import Point, StepBalance
from advisor.model.units import PER, WORKING_DAYS

_AIM = 0.8  # of the level from which steps begin: for normal caution, a median week
_NOTABLE_COST = 0.5  # working days a week; a smaller loss is no reason to question a step
_DIP = 1.1  # a step is kept while a tenth more illness would need it
# Germany's weeks from July 2022 to June 2026 in three ranges of the level's number (from 6, 7.5 and 9):
# how many a year has, and their mean illness. Below 6 no site takes a step.
_TYPICAL_YEAR = (
    (13, {"influenza": 160.0, "covid": 770.0, "other": 5600.0}),
    (9, {"influenza": 280.0, "covid": 870.0, "other": 6300.0}),
    (5.5, {"influenza": 890.0, "covid": 1230.0, "other": 5900.0}),
)


class StepCount(NamedTuple):
    taken: int
    needed: int  # the other steps taken are kept from the week before, because the dip may be short
    enough: bool  # whether the steps bring the illness caught at work down to an ordinary week's
    with_more_illness: int  # the steps that a tenth more illness would need


@dataclass(frozen=True)
class WeekWithSteps:
    ladder: Ladder
    illness: Illness
    count: StepCount

    @classmethod
    def of(cls, ladder: Ladder, illness: Illness, caution: str, taken_before: int) -> "WeekWithSteps":
        return cls(ladder, illness, _count_steps(ladder, illness, CAUTIONS[caution], taken_before))

    @property
    def usual(self) -> Rung:
        return self.ladder[0]

    @property
    def advised(self) -> Rung:
        return self.ladder[self.count.taken]

    def sick_days(self, spread: Spread) -> float:
        """Return the week's sick days from illness caught at work."""
        return WORKING_DAYS * self.usual.habits.profile.employees * _weeks_lost(self.illness, spread)

    def sick_days_saved(self, spread: Spread) -> float:
        return max(self.sick_days(self.usual.spread) - self.sick_days(spread), 0.0)

    @property
    def expected_sick_days(self) -> float:
        """Return the week's sick days from all respiratory illness, wherever it is caught."""
        employees = self.usual.habits.profile.employees
        return expected_sick_days(self.illness, employees, self.sick_days(self.advised.spread))

    def working_days_lost(self) -> float:
        """Return the working days lost through home days, and through people who work from home with a mild illness."""
        usual, advised, illness = self.usual, self.advised, self.illness
        more_staying_home = advised.habits.profile.stay_home_when_ill - usual.habits.profile.stay_home_when_ill
        by_disease = [disease.days_with_symptoms * (1 - disease.sick_leave) for disease in DISEASES.values()]
        days_mildly_ill = _weighted(illness.weights.risk_weights, by_disease)
        away = more_staying_home * illness.staff_incidence / PER * days_mildly_ill
        groups = zip(usual.habits.profile.group_home_productivity, usual.present, advised.present, strict=True)
        return sum((1 - home) * (WORKING_DAYS * (before - now) + now * away) for home, before, now in groups) + 0.0

    def costliest_step(self) -> StepBalance | None:
        """If the steps lose more working days than they save sick days, return the step that adds most to that."""
        lost = self.working_days_lost()
        if lost < _NOTABLE_COST or lost <= self.sick_days_saved(self.advised.spread):
            return None
        weeks = [replace(self, count=self.count._replace(taken=taken)) for taken in range(self.count.taken + 1)]
        balances = [
            StepBalance(
                position,
                after.working_days_lost() - before.working_days_lost(),
                self.sick_days(before.advised.spread) - self.sick_days(after.advised.spread),
            )
            for position, (before, after) in enumerate(pairwise(weeks))
        ]
        return max(balances, key=lambda step: step.working_days_lost - step.sick_days_saved)

    def point(self) -> Point:
        """Return the point with the steps taken. It need not lie on the front."""
        rung, illness = self.advised, self.illness
        staff, present = rung.habits.profile.employees, sum(rung.present)
        groups = zip(rung.habits.profile.groups, rung.present, strict=True)
        output = sum(here + group.home_productivity * (group.employees - here) for group, here in groups) / staff
        risk = _weighted(illness.weights.risk_weights, rung.spread)
        infections = staff * min(illness.staff_incidence / PER * risk, 1.0)
        return Point(present, present / staff, output * (1 - _weeks_lost(illness, rung.spread)), risk, infections)


def sick_days_saved_a_year(ladder: Ladder) -> float:
    """Return a rough estimate of the sick days that the steps save in a typical year."""
    profile, saved = ladder[0].habits.profile, 0.0
    for weeks, parts in _TYPICAL_YEAR:
        week = WeekWithSteps.of(ladder, by_disease(profile, parts), profile.caution, taken_before=0)
        saved += weeks * week.sick_days_saved(week.advised.spread)
    return saved


def _count_steps(ladder: Ladder, illness: Illness, begin: float, taken_before: int) -> StepCount:
    """Count the steps that a week needs. `begin` is the level's number from which the site takes steps."""
    this_week = sick_days_of(illness.parts or {})
    if _DIP * this_week < begin:
        return StepCount(0, 0, True, 0)
    losses = [_weeks_lost(illness, rung.spread) for rung in ladder]

    def fewest_that_do(level_number: float) -> int | None:
        aim = losses[0] * _AIM * begin / level_number if level_number >= begin else losses[0]
        return next((count for count, loss in enumerate(losses) if loss <= aim), None)

    now, with_more = fewest_that_do(this_week), fewest_that_do(_DIP * this_week)
    needed, worth_keeping = (len(ladder) - 1 if count is None else count for count in (now, with_more))
    return StepCount(max(needed, min(taken_before, worth_keeping)), needed, now is not None, worth_keeping)


def _weeks_lost(illness: Illness, spread: Spread) -> float:
    """Return the working weeks that each person loses to illness caught at work."""
    return min(illness.staff_incidence / PER * _weighted(illness.weights.loss_weights, spread), 1.0)


def _weighted(weights: Sequence[float], by_disease: Sequence[float]) -> float:
    return float(sum(map(mul, weights, by_disease)))
