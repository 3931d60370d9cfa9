"""Respiratory illness: its level, where it is heading, and what is going around."""

from collections.abc import Mapping
from functools import cached_property

from advisor.model.outcome import Outcome
from advisor.words.places import place, states_of_estimate
from advisor.words.topics.topic import Topic, said

_SHARE_STEP = 0.05  # the split is too rough for more


class IllnessTopic(Topic[Outcome]):
    @cached_property
    def level(self) -> str:
        words, trend = self.words.illness, self.advice.illness_trend
        if not self.outcome.illness.level:
            return ""
        level = words.macro_for(self.outcome.illness.level)()
        return words.level_and_heading(level, words.macro_for(trend.heading)()) if trend else words.level(level)

    @cached_property
    def going_around(self) -> list[str]:
        if not (self.outcome.illness.level and self.outcome.illness.incidence):
            return []
        return said(self.how_many_ill, *self.why_this_level, *self.split, self.state_influenza)

    @cached_property
    def how_many_ill(self) -> str:
        words, figure, ill = self.words.illness, self.figure, self.outcome.illness.incidence / 1000
        if not (figure and figure.estimate):
            return words.given(ill)
        within = figure.estimate.likely_within
        likeliest, low, high = self.speech.alike(ill, ill / within, ill * within)
        if states := states_of_estimate(figure, self.speech):
            return words.estimate_for(states, likeliest, low, high)
        return words.estimate(likeliest, low, high)

    @cached_property
    def why_this_level(self) -> list[str]:
        words, trend, reasons = self.words.illness, self.advice.illness_trend, []
        if trend is None:
            return []
        if trend.because_of_holidays:
            reasons.append(words.schools_are_back() if trend.heading == "rising" else words.holidays_slow_it())
        if trend.more_of:
            reasons.append(words.more_of_longer_illness(words.macro_for(trend.more_of)()))
        if trend.less_of:
            reasons.append(words.less_of_longer_illness(words.macro_for(trend.less_of)()))
        if trend.near_border:
            reasons.append(words.near_border())
        if trend.figures_changed:
            reasons.append(words.figures_changed())
        return reasons

    @cached_property
    def split(self) -> list[str]:
        words, parts = self.words.illness, self.outcome.illness.parts or {}
        estimate = self.figure.estimate if self.figure else None
        left_out = estimate.missing if estimate and not estimate.assumed else ()
        steps = _in_whole_steps({name: value for name, value in parts.items() if name not in left_out})
        return [words.split([self._share(name, count) for name, count in steps.items()]), *self.missing_parts]

    @cached_property
    def missing_parts(self) -> list[str]:
        words, estimate = self.words.illness, self.figure.estimate if self.figure else None
        if not (estimate and estimate.missing):
            return []
        diseases = [words.macro_for(name)() for name in estimate.missing]
        return [words.assumed(diseases) if estimate.assumed else words.incomplete(diseases)]

    @cached_property
    def state_influenza(self) -> str:
        state = self.figure.estimate.state_influenza if self.figure and self.figure.estimate else None
        if not (state and state.day and state.reported is not None):
            return ""
        return self.words.illness.state(
            place(state.regions, True, self.speech, state.source), state.reported, state.day
        )

    def _share(self, name: str, steps: int) -> str:
        words = self.words.illness
        disease = words.macro_for(name)()
        if steps * _SHARE_STEP > 0.99:
            return words.nearly_all(disease)
        return words.share(disease, steps * _SHARE_STEP) if steps else words.hardly_any(disease)


def _in_whole_steps(parts: Mapping[str, float]) -> dict[str, int]:
    """Round shares to whole steps that add up to 100%, by largest remainder. The largest share comes first."""
    whole = round(1 / _SHARE_STEP)
    exact = {name: whole * parts[name] / sum(parts.values()) for name in sorted(parts, key=lambda name: -parts[name])}
    steps = {name: int(value) for name, value in exact.items()}
    for name in sorted(exact, key=lambda name: steps[name] - exact[name])[: whole - sum(steps.values())]:
        steps[name] += 1
    return steps
