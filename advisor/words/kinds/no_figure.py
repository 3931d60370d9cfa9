"""A week without a current figure, whatever the site's kind of advice."""

from functools import cached_property

from advisor.words.topics.source import SourceTopic
from advisor.words.topics.topic import Topic


class NoFigureWording(Topic[None]):
    kind = "no_figure"
    quiet = False

    @cached_property
    def source(self) -> SourceTopic:
        return SourceTopic(self.words, self.advice, None)

    @cached_property
    def answer(self) -> str:
        return self.words.indicator.no_level() if self._why_no_level else self.words.no_advice.answer()

    @cached_property
    def headline(self) -> str:
        return self.words.indicator.no_level_headline() if self._why_no_level else self.words.no_advice.headline()

    @cached_property
    def why(self) -> str:
        return self._why_no_level or self.words.no_advice.why(self.source.place)

    @cached_property
    def next_step(self) -> str:
        return self.words.indicator.advice_follows() if self._why_no_level else self.words.no_advice.next_step()

    @cached_property
    def last_figure(self) -> str:
        words, figure = self.words.no_advice, self.figure
        if self._why_no_level:
            return ""
        return words.none_so_far(self.speech.source(figure.source)) if figure and not figure.day else words.too_old()

    @cached_property
    def _why_no_level(self) -> str:
        words, indicator = self.words.indicator, self.indicator
        if indicator and indicator.weeks_missing:
            return words.too_short(self.source.place, indicator.weeks_missing)
        return words.too_even(self.source.place) if indicator and indicator.too_even else ""
