"""Advice under a limit on sick days: as many on site as keep everyday illness caught at work within it."""

from collections.abc import Sequence
from typing import Self

from advisor.model.everyday.sick_days import expected_sick_days
from advisor.model.illness import by_disease
from advisor.model.kinds.restricting import MeasureResults, RestrictingDecision, over
from advisor.model.limits import Limits
from advisor.model.measures import EVERYDAY_MEASURES
from advisor.model.outcome import LimitOutcome, SickDays
from advisor.model.profile import Profile
from advisor.model.units import PER, WORKING_DAYS


class LimitDecision(RestrictingDecision):
    __slots__ = ()
    measures = EVERYDAY_MEASURES
    days_in_a_lost_week = WORKING_DAYS
    illness_of = staticmethod(by_disease)

    @staticmethod
    def limits_of(profile: Profile) -> Limits:
        if profile.sick_day_limit is None:
            return Limits.of(profile)
        return Limits.of(profile, bearable_loss=profile.sick_day_limit / 100 / WORKING_DAYS * PER)

    def outcome(self, results: MeasureResults = ((), ())) -> LimitOutcome:
        front, attendance = self.front, self._attendance_on_the_front()
        as_announced = front.sick_days(self.announced_present)
        loss = front.illness.staff_incidence * float(front.loss_curve[self.recommended_present])
        # Between its bounds the number moves with every change in the figures.
        at_a_bound = attendance.everybody or self.limited_by in ("max_occupancy", "usual_week", "over_budget")
        return LimitOutcome(
            **self._common_parts(attendance, front.at(self.recommended_present), attendance.employees),
            restriction=self._restriction(
                front.sick_days(attendance.compared_with) - as_announced, results, at_a_bound
            ),
            sick_days=SickDays(
                as_recommended=front.sick_days(self.recommended_present),
                in_usual_week=front.sick_days(attendance.usual_present),
                with_everybody=front.sick_days(attendance.employees),
                expected=expected_sick_days(front.illness, attendance.employees, as_announced),
            ),
            over_sick_day_limit=over(loss, self.limits_of(front.profile).bearable_loss),
        )

    @classmethod
    def whole_outcomes(cls, decisions: Sequence[Self]) -> list[LimitOutcome]:
        results = cls._try_measures(decisions, wanted=[True] * len(decisions))
        return [decision.outcome(own_results) for decision, own_results in zip(decisions, results, strict=True)]

    def _sick_days_saved_by(self, measure_taken: Self) -> float:
        """Return the sick days that each measure saves: with the site as full as allowed, or at its minimum if over the
        limit.
        """
        present = self.announced_present if self.limited_by == "over_budget" else self.front.bounds[1]
        return self.front.sick_days(present) - measure_taken.front.sick_days(present)
