"""Advice with steps: the usual week, and as many of the site's steps as the week's illness calls for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from advisor.model.case import Case
from advisor.model.everyday.ladder import Spread, at_both_ends, ladders, spreads
from advisor.model.everyday.sick_days import people_off_at_most
from advisor.model.everyday.step_count import WeekWithSteps, sick_days_saved_a_year
from advisor.model.front import Front
from advisor.model.illness import by_disease
from advisor.model.kinds.decision import Decision
from advisor.model.outcome import Limit, SickDays, StepsComing, StepsOutcome, StepState, WeekAhead
from advisor.model.units import WORKING_DAYS


@dataclass(eq=False, slots=True)
class StepsDecision(Decision):
    """A decision on steps. Its front is that of the site without steps, and does not affect the choice."""

    week: WeekWithSteps
    case: Case
    illness_of = staticmethod(by_disease)

    @classmethod
    def on_fronts(cls, fronts: Sequence[Front], cases: Sequence[Case]) -> list[Self]:
        decisions = []
        for front, case, ladder in zip(fronts, cases, ladders([case.profile for case in cases]), strict=True):
            week = WeekWithSteps.of(ladder, front.illness, case.profile.caution, case.steps_before)
            present, limited_by = sum(week.advised.present), _limited_by(week, case.profile.employees)
            decisions.append(cls(front, present, present, present, limited_by, week, case))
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
        advised = week.advised.present
        attendance = self._attendance(
            recommended=advised,
            allowed=advised,
            announced=advised,
            usual=week.usual.present,
            working_days_lost=week.working_days_lost(),
            home_days=week.advised.habits.home_days,
        )
        later, counts_days = self._later_weeks(), not self.case.level_only
        coming = _steps_coming(later, week.count.taken)
        costliest = week.costliest_step() if counts_days else None
        return StepsOutcome(
            **self._common_parts(attendance, week.point(), employees),
            steps=tuple(StepState(rung.step, place < week.count.taken) for place, rung in enumerate(week.ladder[1:])),
            steps_needed=week.count.needed,
            steps_are_enough=week.count.enough,
            sick_days=SickDays(
                as_recommended=week.sick_days(week.advised.spread),
                in_usual_week=week.sick_days(week.usual.spread),
                with_everybody=self.front.sick_days(employees),
                expected=week.expected_sick_days if counts_days else None,
            ),
            sick_days_saved_range=(week.sick_days_saved(at_weakest), week.sick_days_saved(at_strongest)),
            outlook=tuple(_week_ahead(ahead, counts_days) for ahead in (week, *later)) if later else (),
            steps_coming=None if week.count.taken else coming,
            more_steps_coming=coming if week.count.taken else None,
            costliest_step=week.ladder[costliest.position + 1].step if costliest else None,
            costliest_step_balance=costliest,
            sick_days_saved_a_year=round(sick_days_saved_a_year(week.ladder), 2) if counts_days else None,
            level_only=self.case.level_only,
        )

    def _later_weeks(self) -> list[WeekWithSteps]:
        """Return the outlook. Each week has the steps that it would need, given those of the week before."""
        profile, weeks = self.front.profile, [self.week]
        for parts in self.case.later_weeks:
            illness = by_disease(profile, parts)
            weeks.append(WeekWithSteps.of(self.week.ladder, illness, profile.caution, weeks[-1].count.taken))
        return weeks[1:]


def _week_ahead(week: WeekWithSteps, counts_people: bool) -> WeekAhead:
    illness = week.illness
    assert illness.level and illness.level_number is not None
    if not counts_people:
        return WeekAhead(illness.level, illness.level_number, None, None)
    people_off = week.expected_sick_days / WORKING_DAYS
    at_most = people_off_at_most(people_off, week.usual.habits.profile.employees)
    return WeekAhead(illness.level, illness.level_number, round(people_off, 4), at_most)


def _steps_coming(later: Sequence[WeekWithSteps], taken_now: int) -> StepsComing | None:
    """Find the first week in which a tenth more illness than expected would call for more steps than now."""
    for in_weeks, week in enumerate(later, 1):
        if week.count.with_more_illness > taken_now:
            return StepsComing(in_weeks, max(week.count.with_more_illness, *(other.count.taken for other in later)))
    return None


def _limited_by(week: WeekWithSteps, employees: int) -> Limit:
    if week.advised.habits.home_days:
        return "steps"
    return "nothing" if sum(week.advised.present) == employees else "usual_week"
