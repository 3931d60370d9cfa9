"""The base class of all topics, which holds the advice and the sentence macros."""

from typing import Generic, NamedTuple, TypeVar

from advisor.domain.advice import Answer
from advisor.domain.figure import Indicator
from advisor.domain.working_week import head_count
from advisor.words.macros import Macros

OutcomeType = TypeVar("OutcomeType", covariant=True)


class TerminalTable(NamedTuple):
    """A table for the terminal."""

    title: str
    heads: list[str]
    rows: list[list[str]]


class Topic(Generic[OutcomeType]):
    """Builds the sentences on one topic.

    They are plain text that the caller must escape, and empty if they do not apply.
    """

    def __init__(self, words: Macros, advice: Answer, outcome: OutcomeType) -> None:
        self.words = words
        self.speech = words.speech
        self.advice = advice
        self.profile = advice.profile
        self.figure = advice.figure
        self.outcome = outcome
        self.days = advice.week_size

    def head_count(self, present: int) -> float:
        """Return a number of people on site as the reader is told it: with shifts, as a share of those on duty."""
        return head_count(present, self.profile.employees, self.days.in_shifts)

    @property
    def short_week(self) -> str:
        return self.words.days.short_week(self.days.open, self.days.working) if self.days.is_short else ""

    @property
    def estimated(self) -> bool:
        """Return whether the figure is an estimate of respiratory illness, not a measurement."""
        return bool(self.figure and (self.figure.estimate or self.figure.indicator))

    @property
    def indicator(self) -> Indicator | None:
        return self.figure.indicator if self.figure else None

    @property
    def in_summer_pause(self) -> bool:
        """Return whether reporting has paused for the summer.

        Low illness is then only assumed, so no level is named.
        """
        return bool(self.indicator and self.indicator.assumed)

    @property
    def week(self) -> str:
        return self.words.answer.week(self.advice.week_start) if self.advice.week_start else ""


def said(*sentences: str) -> list[str]:
    """Return the sentences that are not empty."""
    return [sentence for sentence in sentences if sentence]


def capitalized(text: str) -> str:
    return text[0].upper() + text[1:]
