"""Illness that is known only as a level: the figure against its own history, and in its own terms."""

import math
from functools import cached_property

from advisor.words.places import place
from advisor.words.topics.illness import IllnessTopic
from advisor.words.topics.source import SourceTopic


class IllnessByIndicator(IllnessTopic):
    @cached_property
    def level(self) -> str:
        words, level = self.words.illness, self.outcome.illness.level
        return words.level(words.macro_for(level)()) if level and not self.in_summer_pause else ""

    @cached_property
    def how_many_ill(self) -> str:
        assert self.figure and self.indicator
        words, figure, indicator = self.words.indicator, self.figure, self.indicator
        where = place(figure.regions, figure.official, self.speech, figure.source)
        if indicator.assumed:
            return words.pause_with_steps(where) if self.outcome.steps_taken else words.pause(where)
        lower, higher = (math.floor(10 * share + 1e-9) for share in (indicator.share_lower, indicator.share_higher))
        if max(lower, higher) < 5:
            return words.in_the_middle(where, indicator.years)
        return (words.higher if lower >= higher else words.lower)(where, max(lower, higher), indicator.years)

    @cached_property
    def why_this_level(self) -> list[str]:
        """The newest figure."""
        assert self.figure and self.figure.day
        if self.in_summer_pause:
            return []
        reading = SourceTopic(self.words, self.advice, self.outcome).reading
        return [self.words.indicator.newest(self.speech.gettext(self.figure.disease), reading, self.figure.day)]

    @cached_property
    def split(self) -> list[str]:
        """Its parts are no measurement."""
        return []
