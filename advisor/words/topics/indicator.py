"""Illness that is known only as a level: the figure against its own history, and in its own terms."""

from functools import cached_property

from advisor.words.places import place
from advisor.words.topics.illness import IllnessTopic
from advisor.words.topics.source import SourceTopic
from advisor.words.topics.topic import said


class IllnessByIndicator(IllnessTopic):
    @cached_property
    def level(self) -> str:
        words, level = self.words.illness, self.outcome.illness.level
        if not level or self.in_summer_pause:
            return ""
        if self.figure and self.figure.level_of:
            return words.level_of(self.speech.gettext(self.figure.level_of), words.macro_for(level)())
        return words.level(words.macro_for(level)())

    @cached_property
    def how_many_ill(self) -> str:
        assert self.figure and self.indicator
        words, figure, indicator = self.words.indicator, self.figure, self.indicator
        where = place(figure.regions, figure.official, self.speech, figure.source)
        if indicator.assumed:
            return words.pause_with_steps(where) if self.outcome.steps_taken else words.pause(where)
        return words.rank(where, self.outcome.illness.level, indicator.years)

    @cached_property
    def why_this_level(self) -> list[str]:
        """Give the newest figure, and the expected one that the level follows from."""
        assert self.figure and self.figure.day
        if self.in_summer_pause:
            return []
        reading = SourceTopic(self.words, self.advice, self.outcome).reading
        newest = self.words.indicator.newest(self.speech.gettext(self.figure.disease), reading, self.figure.day)
        return said(newest, self._expected_against_bound())

    def _expected_against_bound(self) -> str:
        assert self.indicator and self.indicator.expected is not None
        words, indicator, level = self.words.indicator, self.indicator, self.outcome.illness.level
        expected = self.speech.with_unit(self.indicator.expected, indicator.unit, digits=2)
        bound = indicator.very_high_from if level == "very_high" else indicator.high_from
        if bound is None:
            return words.expected(expected)
        shown = self.speech.with_unit(bound, indicator.unit, digits=2)
        verdict = words.at_bound(level) if shown == expected else words.bound(shown, level == "very_high")
        return f"{words.expected(expected)} {verdict}"

    @cached_property
    def split(self) -> list[str]:
        """Return nothing, because an indicator's parts are not measured."""
        return []
