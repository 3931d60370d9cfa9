"""`plan` and `Plan`: the model for Python programs. The service itself works with decisions and outcomes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from advisor.model.allowed_values import AllowedValues
from advisor.model.case import Case
from advisor.model.curves import Curves
from advisor.model.deciding import KINDS, decide
from advisor.model.everyday.diseases import Level, Parts, level_number_of
from advisor.model.everyday.step_count import WeekWithSteps
from advisor.model.front import COMPLETE_FRONT, Front
from advisor.model.grid import Floats, Ints
from advisor.model.illness import DiseaseWeights, Illness, Incidence
from advisor.model.kinds.decision import Decision
from advisor.model.kinds.steps import StepsDecision
from advisor.model.limits import Limits
from advisor.model.outcome import Attendance, Limit, Point
from advisor.model.profile import Profile
from advisor.model.published import Results, as_json, results_of


@dataclass(frozen=True, eq=False)
class Plan:
    """The answer for one profile at one incidence."""

    profile: Profile
    incidence: float
    staff_incidence: float
    rho: float
    background_present: int
    recommended_present: int
    limited_by: Limit
    budget: float
    risk_curve: Floats = field(repr=False)
    front_present: Ints = field(repr=False)
    allowed_present: int  # the most that the limits allow, whatever the output; never below the minimum
    parts: Parts | None
    level: Level | None
    curves: Floats = field(repr=False)  # in their stored form, see `Curves.as_array`
    output_curve: Floats = field(repr=False)  # if nobody fell ill
    loss_curve: Floats = field(repr=False)  # working weeks lost for each outside case
    announced_present: int = 0  # the number that people are told
    mix: DiseaseWeights = field(default=DiseaseWeights(1.0, (1.0,), (1.0,)), repr=False)
    bounds: tuple[int, int] = (0, 0)  # the fewest and the most that it could have advised
    steps: WeekWithSteps | None = field(default=None, repr=False)  # the curves are without them

    @property
    def recommended(self) -> Point:
        return self.steps.point() if self.steps else self.at(self.recommended_present)

    def at(self, present: int) -> Point:
        """Return the point for any number present, on the front or not."""
        return self._front.at(AllowedValues((0, self.profile.employees), whole=True).checked("present", present))

    def front(self, most: int | None = None) -> list[Point]:
        """Return the Pareto front, complete or thinned to about `most` points."""
        return [Point(**row) for row in self.front_rows(most=most)]

    def reaching(self, productivity: float) -> Point | None:
        """Return the least risky point of the front with at least this productivity, if there is one."""
        return self._front.reaching(productivity)

    def sick_days(self, present: int) -> float | None:
        """Return the week's sick days from illness caught at work, without any step.

        The methods for a wave count none.
        """
        return None if self.profile.kind == "wave" else self._front.sick_days(present)

    def working_days_lost(self, present: int) -> float:
        """Return the working days lost by working from home, against the usual week.

        Negative if more gets done at home.
        """
        return self._front.working_days_lost(present, against=self.profile.compared_with)

    def allocation(self, present: int) -> list[int]:
        """Return how many of those present belong to each department."""
        return self._front.allocation(present)

    def departments(self) -> list[dict[str, Any]] | None:
        rows: list[dict[str, Any]] | None = as_json(self.numbers().departments)
        return rows

    def as_dict(self, keep: Iterable[int] = ()) -> dict[str, Any]:
        """Return the JSON of `advisor plan`. `keep` names further points that stay when the front is thinned."""
        return self.results() | {"front": self.front_rows(keep)}

    def results(self) -> dict[str, Any]:
        return dict(as_json(self.numbers()))

    def numbers(self) -> Results:
        case = Case(self.profile, self.incidence, self.steps.count.taken if self.steps else 0)
        (decision,) = KINDS[self.profile.kind].on_fronts([self._front], [case])
        return results_of(decision.outcome(), self._front)

    def columns(self, present: Ints) -> dict[str, Floats]:
        return self._front.columns(present)

    def choices(self) -> list[int]:
        return self._front.landmarks(self.recommended_present)

    def front_rows(self, keep: Iterable[int] = (), most: int | None = COMPLETE_FRONT) -> list[dict[str, Any]]:
        return self._front.rows(self.recommended_present, keep, most)

    @cached_property
    def _front(self) -> Front:
        level_number = level_number_of(self.parts) if self.parts and self.level else None
        illness = Illness(
            self.incidence, self.staff_incidence, self.rho, self.mix, self.parts, self.level, level_number
        )
        return Front.of(self.profile, illness, Curves.from_array(self.profile, self.curves), self.bounds)


def plan(profile: Profile, incidence: Incidence, steps_before: int = 0) -> Plan:
    """Return the front and the recommendation at a 7-day incidence per 100,000, or at its parts by disease.

    `steps_before` is the number of steps that the site took in the week before.
    """
    return plan_many([profile], [incidence], [steps_before])[0]


def plan_many(
    profiles: Sequence[Profile], incidences: Sequence[Incidence], steps_before: Sequence[int] | None = None
) -> list[Plan]:
    """Return `plan` for each pair. This is several times faster than separate calls."""
    cases = [Case(*given) for given in zip(profiles, incidences, steps_before or [0] * len(profiles), strict=True)]
    return [plan_on(decision.front, decision) for decision in decide(cases)]


def plan_on(front: Front, numbers: Decision | Attendance) -> Plan:
    illness = front.illness
    return Plan(
        profile=front.profile,
        incidence=illness.incidence,
        staff_incidence=illness.staff_incidence,
        rho=illness.rho,
        background_present=front.background_present,
        recommended_present=numbers.recommended_present,
        limited_by=numbers.limited_by,
        budget=Limits.of(front.profile).budget(illness.staff_incidence),
        risk_curve=front.risk_curve,
        front_present=front.present,
        allowed_present=numbers.allowed_present,
        parts=illness.parts,
        level=illness.level,
        curves=front.curves.as_array(),
        output_curve=front.output_curve,
        loss_curve=front.loss_curve,
        announced_present=numbers.announced_present,
        mix=illness.weights,
        bounds=front.bounds,
        steps=numbers.week if isinstance(numbers, StepsDecision) else None,
    )
