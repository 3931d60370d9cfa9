"""How many of its steps a site takes in a week, and what they save and cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul
from typing import NamedTuple

from advisor.model.everyday.diseases import DISEASES, Parts, sick_days_of
from advisor.model.everyday.ladder import Ladder, Spread
from advisor.model.everyday.steps import CAUTIONS
from advisor.model.methods import DiseaseWeights
from advisor.model.outcome import Point
from advisor.model.units import PER, WORKING_DAYS

_AIM = 0.8  # of the level from which steps begin: for normal caution, a median week
_DIP = 1.1  # a step is kept while a tenth more illness would need it


class Exposure(NamedTuple):
    """One week's illness, as one site meets it."""

    level_number: float  # the sick days that it costs 100 people in the region
    staff_incidence: float
    mix: DiseaseWeights

    @classmethod
    def of(cls, parts: Parts, mix: DiseaseWeights) -> "Exposure":
        return cls(sick_days_of(parts), min(sum(parts.values()) * mix.exposure, PER), mix)

    def weeks_lost(self, spread: Spread) -> float:
        """For each person, to illness caught at work."""
        return min(self.staff_incidence / PER * sum(map(mul, self.mix.loss_weights, spread)), 1.0)

    def sick_days(self, spread: Spread, employees: int) -> float:
        return WORKING_DAYS * employees * self.weeks_lost(spread)


class Count(NamedTuple):
    taken: int
    needed: int  # the rest of those taken are kept from the week before, because the dip may be a short one
    enough: bool  # whether they bring the illness caught at work down to an ordinary week's


def count_steps(ladder: Ladder, exposure: Exposure, caution: str, taken_before: int) -> Count:
    begin = CAUTIONS[caution]
    if _DIP * exposure.level_number < begin:
        return Count(0, 0, True)
    losses = [exposure.weeks_lost(each.spread) for each in ladder]

    def fewest_that_do(level_number: float) -> int | None:
        aim = losses[0] * _AIM * begin / level_number if level_number >= begin else losses[0]
        return next((count for count, loss in enumerate(losses) if loss <= aim), None)

    now, with_more = fewest_that_do(exposure.level_number), fewest_that_do(_DIP * exposure.level_number)
    needed, worth_keeping = (len(ladder) - 1 if each is None else each for each in (now, with_more))
    return Count(max(needed, min(taken_before, worth_keeping)), needed, enough=now is not None)


def working_days_lost(ladder: Ladder, taken: int, exposure: Exposure) -> float:
    """In a week: by home days, and by those who stay home with a mild illness and work there."""
    if not taken:
        return 0.0
    usual, rung = ladder[0], ladder[taken]
    more_staying_home = rung.habits.profile.stay_home_when_ill - usual.habits.profile.stay_home_when_ill
    days_mildly_ill = [each.days_with_symptoms * (1 - each.sick_leave) for each in DISEASES.values()]
    away = (
        more_staying_home * exposure.staff_incidence / PER * sum(map(mul, exposure.mix.risk_weights, days_mildly_ill))
    )
    groups = zip(usual.habits.profile.group_home_productivity, usual.present, rung.present, strict=True)
    return sum((1 - home) * (WORKING_DAYS * (before - now) + now * away) for home, before, now in groups) + 0.0


@dataclass(frozen=True)
class WithSteps:
    """A week of a site that has steps."""

    ladder: Ladder
    exposure: Exposure
    count: Count
    ends: Sequence[Spread]  # with the steps taken at their weakest, and at their strongest

    @property
    def present(self) -> tuple[int, ...]:
        return self.ladder[self.count.taken].present

    @property
    def home_days(self) -> int:
        return self.ladder[self.count.taken].habits.home_days

    def sick_days(self, spread: Spread) -> float:
        return self.exposure.sick_days(spread, self.ladder[0].habits.profile.employees)

    def saved_range(self) -> tuple[float, float]:
        usual = self.sick_days(self.ladder[0].spread)
        least, most = (max(usual - self.sick_days(each), 0.0) for each in self.ends)
        return least, most

    def point(self) -> Point:
        rung, exposure = self.ladder[self.count.taken], self.exposure
        staff, present = rung.habits.profile.employees, sum(rung.present)
        groups = zip(rung.habits.profile.groups, rung.present, strict=True)
        output = sum(here + each.home_productivity * (each.employees - here) for each, here in groups) / staff
        risk = sum(map(mul, exposure.mix.risk_weights, rung.spread))
        infections = staff * min(exposure.staff_incidence / PER * risk, 1.0)
        return Point(present, present / staff, output * (1 - exposure.weeks_lost(rung.spread)), risk, infections)
