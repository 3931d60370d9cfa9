"""A plan: the answer for one profile at one incidence, and what can be read from it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from advisor.model.allowed_values import AllowedValues
from advisor.model.choice import ROUNDING
from advisor.model.everyday.diseases import Level, Parts
from advisor.model.everyday.return_order import allocation
from advisor.model.everyday.step_count import WithSteps, working_days_lost
from advisor.model.grid import Floats, Ints
from advisor.model.methods import DiseaseWeights
from advisor.model.outcome import DepartmentNumbers, Limit, Point, Results, StepState, as_json
from advisor.model.profile import Profile
from advisor.model.units import PER, WORKING_DAYS

COMPLETE_FRONT = 2001  # points; a longer front is thinned in JSON
TARGET = AllowedValues((0, 2), share=True)
_CAUGHT_ELSEWHERE = (
    0.75  # of the region's illness; calibrated, so that a default office has the region's sick days in all
)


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
    curves: Floats = field(repr=False)  # as `risk_curves` gives them
    output_curve: Floats = field(repr=False)  # if nobody fell ill
    loss_curve: Floats = field(repr=False)  # working weeks lost for each outside case
    announced_present: int = 0  # the number that people are told
    mix: DiseaseWeights = field(default=DiseaseWeights(1.0, (1.0,), (1.0,)), repr=False)
    bounds: tuple[int, int] = (0, 0)  # the fewest and the most that it could have advised
    steps: WithSteps | None = field(default=None, repr=False)  # the curves are without them

    @property
    def recommended(self) -> Point:
        return self.steps.point() if self.steps else self.at(self.recommended_present)

    def sick_days(self, present: int) -> float | None:
        """A week, from illnesses caught at work, without any step. Only `endemic` knows them."""
        return (
            WORKING_DAYS * self.profile.employees * self._lost(present) if self.profile.model.counts_sick_days else None
        )

    def working_days_lost(self, present: int) -> float:
        """A week, by working from home, against the usual week. Negative if more gets done at home."""
        return self._days_lost(present, self.profile.compared_with)

    def _days_lost(self, present: int, usual: int) -> float:
        return WORKING_DAYS * self.profile.employees * float(self.output_curve[usual] - self.output_curve[present])

    def allocation(self, present: int) -> list[int]:
        """How many of them are of each department."""
        if len(self.profile.departments) < 2:
            return [present]
        counts: list[int] = allocation(self.profile, self.curves, present).tolist()
        return counts

    def departments(self) -> list[dict[str, Any]] | None:
        rows: list[dict[str, Any]] | None = as_json(self.numbers().departments)
        return rows

    def _attendance(self) -> list[DepartmentNumbers]:
        """A row for each department, or one for the whole site."""
        profile = self.profile
        if self.steps:
            home_days = self.steps.home_days
            shares = [*[self.steps.present] * 3, self.steps.ladder[0].present]
        else:
            home_days = 0
            totals = (self.recommended_present, self.allowed_present, self.announced_present, profile.usual_present)
            shares = [tuple(self.allocation(each)) for each in totals]
        names = [each.name for each in profile.departments] or [""]
        return [
            DepartmentNumbers(
                name,
                group.employees,
                present,
                allowed,
                announced,
                usual_present=usual,
                usual_days=group.days_for(usual, group.usual_days),
                days_on_site=group.days_for(announced, group.days_after(home_days)),
            )
            for name, group, present, allowed, announced, usual in zip(names, profile.groups, *shares, strict=True)
        ]

    def _lost(self, present: int) -> float:
        return min(self.staff_incidence / PER * float(self.loss_curve[present]), 1.0)

    def at(self, present: int) -> Point:
        """The point for any number present, on the front or not."""
        n = self.profile.employees
        if type(present) is not int or not 0 <= present <= n:
            present = AllowedValues((0, n), whole=True).checked("present", present)
        risk = float(self.risk_curve[present])
        ill = min(self.staff_incidence / PER * risk, 1.0)
        return Point(present, present / n, float(self.output_curve[present]) * (1 - self._lost(present)), risk, n * ill)

    def front(self, most: int | None = None) -> list[Point]:
        """The Pareto front, whole or thinned to about `most` points."""
        return [Point(**row) for row in self.front_rows(most=most)]

    def reaching(self, productivity: float) -> Point | None:
        """The least risky point of the front with at least this productivity, if there is one."""
        wanted = TARGET.checked("target_productivity", productivity)
        reached = self.columns(self.front_present)["productivity"] * ROUNDING
        index = reached.searchsorted(wanted)
        return self.at(int(self.front_present[index])) if index < len(reached) else None

    def as_dict(self, keep: Iterable[int] = ()) -> dict[str, Any]:
        """The JSON of `advisor plan`. `keep` names further points that thinning must spare."""
        return self.results() | {"front": self.front_rows(keep)}

    def results(self) -> dict[str, Any]:
        results: dict[str, Any] = as_json(self.numbers())
        return results

    def numbers(self) -> Results:
        point, groups, usual = self.recommended, self._attendance(), self.profile.usual_present
        results = Results(
            employees=self.profile.employees,
            incidence=self.incidence,
            staff_incidence=self.staff_incidence,
            rho=self.rho,
            background_present=self.background_present,
            recommended_present=self.recommended_present,
            productivity=point.productivity,
            risk_ratio=point.risk_ratio,
            infections=point.infections,
            limited_by=self.limited_by,
            allowed_present=self.allowed_present,
            parts=self.parts,
            level=self.level,
            sick_days=self.sick_days(self.recommended_present),
            sick_days_with_everybody=self.sick_days(self.profile.employees),
            departments=tuple(groups) if self.profile.departments else None,
            announced_present=self.announced_present,
            usual_present=usual,
            usual_days=_mean_days([(each.usual_days, each.employees) for each in groups]),
            days_on_site=_mean_days([(each.days_on_site, each.employees) for each in groups]),
            sick_days_usual=self.sick_days(usual),
            working_days_lost=self._days_lost(self.announced_present, usual),
            expected_sick_days=self._with_those_from_elsewhere(self.sick_days(self.announced_present)),
        )
        if not (steps := self.steps):
            return results
        sick_days = steps.sick_days(steps.ladder[steps.count.taken].spread)
        return replace(
            results,
            steps=tuple(StepState(each.step, at < steps.count.taken) for at, each in enumerate(steps.ladder[1:])),
            sick_days=sick_days,
            sick_days_usual=steps.sick_days(steps.ladder[0].spread),
            sick_days_saved_range=steps.saved_range(),
            working_days_lost=working_days_lost(steps.ladder, steps.count.taken, steps.exposure),
            expected_sick_days=self._with_those_from_elsewhere(sick_days),
        )

    def _with_those_from_elsewhere(self, sick_days: float | None) -> float | None:
        weeks_lost = _CAUGHT_ELSEWHERE * self.staff_incidence / PER * sum(self.mix.loss_weights)
        return None if sick_days is None else sick_days + WORKING_DAYS * self.profile.employees * weeks_lost

    def columns(self, present: Ints) -> dict[str, Floats]:
        """The fields of `Point` for many occupancies at once."""
        n, risk = self.profile.employees, self.risk_curve[present]
        ill, lost = (np.minimum(self.staff_incidence / PER * each, 1.0) for each in (risk, self.loss_curve[present]))
        return {
            "occupancy": present / n,
            "productivity": self.output_curve[present] * (1 - lost),
            "risk_ratio": risk,
            "infections": n * ill,
        }

    def choices(self) -> list[int]:
        """Up to five points of the front: the recommendation, the background-risk occupancy, and a spread."""
        front = self.front_present
        chosen = {self.recommended_present}
        if self.background_present in front:
            chosen.add(self.background_present)
        chosen.add(int(front[-1]))
        quarters = [int(front[round(part * (len(front) - 1))]) for part in (0.5, 0.75, 0.25, 0)]
        while len(chosen) < 5 and (free := [each for each in quarters if each not in chosen]):
            chosen.add(max(free, key=lambda each: min(abs(each - other) for other in chosen)))
        return sorted(chosen)

    def thinned_front(self, points: int, keep: Iterable[int]) -> Ints:
        """So many evenly spaced numbers present, and those of `keep` that lie on the front."""
        front = self.front_present
        positions = np.linspace(0, len(front) - 1, max(points, 2)).round().astype(np.intp)
        kept = [present for present in keep if present in front]
        return np.array(sorted({*front[positions].tolist(), *kept}))

    def front_rows(self, keep: Iterable[int] = (), most: int | None = COMPLETE_FRONT) -> list[dict[str, Any]]:
        present = self.front_present
        if most is not None and len(present) > most:
            present = self.thinned_front(most, [*self.choices(), *keep])
        columns = [column.tolist() for column in (present, *self.columns(present).values())]
        return [
            {"present": i, "occupancy": o, "productivity": output, "risk_ratio": risk, "infections": cases}
            for i, o, output, risk, cases in zip(*columns, strict=True)
        ]


def _mean_days(groups: list[tuple[float, int]]) -> float:
    """From each group's days and people."""
    return round(sum(days * people for days, people in groups) / sum(people for _, people in groups), 10)
