"""Advice with steps: the usual week, and as many of the site's steps as the week's illness calls for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from advisor.model.everyday.ladder import Spread, at_both_ends, ladders, spreads
from advisor.model.everyday.sick_days import expected_sick_days
from advisor.model.everyday.step_count import WeekWithSteps
from advisor.model.front import Front
from advisor.model.illness import by_disease
from advisor.model.kinds.decision import Decision
from advisor.model.outcome import Limit, SickDays, StepsOutcome, StepState


@dataclass(eq=False, slots=True)
class StepsDecision(Decision):
    """The front is that of the site without its steps. It has no part in the choice."""

    week: WeekWithSteps
    illness_of = staticmethod(by_disease)

    @classmethod
    def on_fronts(cls, fronts: Sequence[Front], steps_before: Sequence[int]) -> list[Self]:
        decisions = []
        for front, ladder, before in zip(
            fronts, ladders([front.profile for front in fronts]), steps_before, strict=True
        ):
            week = WeekWithSteps.of(ladder, front.illness, front.profile.caution, before)
            present = sum(week.advised.present)
            decisions.append(cls(front, present, present, present, _limited_by(week, front.profile.employees), week))
        return decisions

    def outcome(self) -> StepsOutcome:
        return self.whole_outcomes([self])[0]

    @classmethod
    def whole_outcomes(cls, decisions: Sequence[Self]) -> list[StepsOutcome]:
        taken = [decision.week.ladder[: decision.week.count.taken + 1] for decision in decisions]
        ends = spreads([end for rungs in taken for end in at_both_ends(rungs)])  # one pass for all sites
        return [decision._outcome(*both) for decision, *both in zip(decisions, ends[::2], ends[1::2], strict=True)]

    def _outcome(self, at_weakest: Spread, at_strongest: Spread) -> StepsOutcome:
        week, employees = self.week, self.front.profile.employees
        by_group = [*[week.advised.present] * 3, week.usual.present]
        attendance = self._attendance(by_group, week.working_days_lost(), week.advised.habits.home_days)
        caught_at_work = week.sick_days(week.advised.spread)
        return StepsOutcome(
            **self._common_parts(attendance, week.point(), employees),
            steps=tuple(StepState(rung.step, place < week.count.taken) for place, rung in enumerate(week.ladder[1:])),
            steps_needed=week.count.needed,
            steps_are_enough=week.count.enough,
            sick_days=SickDays(
                as_recommended=caught_at_work,
                in_usual_week=week.sick_days(week.usual.spread),
                with_everybody=self.front.sick_days(employees),
                expected=expected_sick_days(week.illness, employees, caught_at_work),
            ),
            sick_days_saved_range=(week.sick_days_saved(at_weakest), week.sick_days_saved(at_strongest)),
        )


def _limited_by(week: WeekWithSteps, employees: int) -> Limit:
    if week.advised.habits.home_days:
        return "steps"
    return "nothing" if sum(week.advised.present) == employees else "usual_week"
