"""What every topic knows: the advice that it speaks of, and where its words are."""

from typing import Generic, NamedTuple, TypeVar

from advisor.domain.advice import Answer
from advisor.domain.figure import Indicator
from advisor.words.macros import Macros

OutcomeType = TypeVar("OutcomeType", covariant=True)


class TerminalTable(NamedTuple):
    """For the terminal."""

    title: str
    heads: list[str]
    rows: list[list[str]]


class Topic(Generic[OutcomeType]):
    """Its sentences are plain text, to be escaped by their user. One that does not apply is empty."""

    def __init__(self, words: Macros, advice: Answer, outcome: OutcomeType) -> None:
        self.words = words
        self.speech = words.speech
        self.advice = advice
        self.profile = advice.profile
        self.figure = advice.figure
        self.outcome = outcome

    @property
    def estimated(self) -> bool:
        """Whether the figure is an estimate of respiratory illness, and no measurement."""
        return bool(self.figure and (self.figure.estimate or self.figure.indicator))

    @property
    def indicator(self) -> Indicator | None:
        return self.figure.indicator if self.figure else None

    @property
    def in_summer_pause(self) -> bool:
        """Then little illness is only assumed, and no level is put into words."""
        return bool(self.indicator and self.indicator.assumed)

    @property
    def week(self) -> str:
        return self.words.answer.week(self.advice.week_start) if self.advice.week_start else ""


def said(*sentences: str) -> list[str]:
    """Those that are not empty."""
    return [sentence for sentence in sentences if sentence]


def capitalized(text: str) -> str:
    return text[0].upper() + text[1:]
