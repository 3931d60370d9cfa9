"""Advice for a wave, as in the paper: as many on site as keep the risk at work to that of everyday life."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from advisor.model.illness import as_one_disease
from advisor.model.kinds.restricting import MeasureResults, RestrictingDecision
from advisor.model.limits import Limits
from advisor.model.measures import WAVE_MEASURES
from advisor.model.outcome import Attendance, Effect, Highlight, OtherMethod, WaveOutcome
from advisor.model.profile import Profile

_OTHER_METHOD = {"paper": "refined", "refined": "paper"}
_WORTH_A_MENTION = 10  # the other method's advice is mentioned if it differs by more than 1/10 of the staff


class WaveDecision(RestrictingDecision):
    __slots__ = ()
    measures = WAVE_MEASURES
    days_in_a_lost_week = 1
    illness_of = staticmethod(as_one_disease)
    limits_of = staticmethod(Limits.of)

    def outcome(self, results: MeasureResults = ((), ()), other_method: OtherMethod | None = None) -> WaveOutcome:
        front, attendance = self.front, self._attendance_on_the_front()
        spared = front.at(attendance.compared_with).infections - front.at(self.announced_present).infections
        restriction = self._restriction(spared, results)
        return WaveOutcome(
            **self._common_parts(attendance, front.at(self.recommended_present), self.recommended_present),
            restriction=restriction,
            other_method=other_method,
            highlight=_highlight(attendance, restriction.measures),
        )

    @classmethod
    def whole_outcomes(cls, decisions: Sequence[Self]) -> list[WaveOutcome]:
        results = cls._try_measures(decisions, wanted=[decision._is_held_back for decision in decisions])
        rivals = cls._with_profiles([(decision, decision._by_other_method) for decision in decisions])
        return [
            decision.outcome(own_results, decision._worth_a_mention(rival))
            for decision, own_results, rival in zip(decisions, results, rivals, strict=True)
        ]

    @property
    def _is_held_back(self) -> bool:
        return self.recommended_present < self.front.bounds[1] or self.limited_by == "over_budget"

    @property
    def _by_other_method(self) -> Profile:
        return replace(self.front.profile, method=_OTHER_METHOD[self.front.profile.method])

    def _worth_a_mention(self, rival: Self) -> OtherMethod | None:
        difference = abs(rival.recommended_present - self.recommended_present)
        if _WORTH_A_MENTION * difference <= self.front.profile.employees:
            return None
        return OtherMethod(rival.front.profile.method, rival.recommended_present)

    def _sick_days_saved_by(self, measure_taken: Self) -> None:
        return None


def _highlight(attendance: Attendance, effects: Sequence[Effect]) -> Highlight | None:
    """Return the easiest measure that would bring the site within its limit, or would let everybody in.

    If there is none and the site is over its limit, return the measure that helps most.
    """
    effort = {measure.field: measure.effort for measure in WAVE_MEASURES}
    within = sorted((effect for effect in effects if effect.within_limit), key=lambda effect: effort[effect.field])
    if attendance.over_budget and within:
        return Highlight("brings_within_limit", within[0])
    for_everybody = [effect for effect in within if effect.present == attendance.employees]
    if for_everybody and not attendance.everybody:
        return Highlight("lets_everybody_in", for_everybody[0])
    return Highlight("helps_most", effects[0]) if attendance.over_budget and effects else None
