"""What every topic knows: the advice that it speaks of, and where its wording is."""

from functools import cached_property

from advisor.domain.advice import Answer
from advisor.model.outcome import Outcome
from advisor.words.language import language
from advisor.words.places import place
from advisor.words.wording import Words


class Topic:
    def __init__(self, code: str, overrides: str, advice: Answer) -> None:
        self.code = code
        self.overrides = overrides
        self.advice = advice
        self.profile = advice.profile
        self.figure = advice.figure
        self.speech = language(code)
        self.words = Words(code, overrides)

    @property
    def outcome(self) -> Outcome:
        if self.advice.outcome is None:
            raise ValueError("there is no outcome to speak of")
        return self.advice.outcome

    @property
    def counts_sick_days(self) -> bool:
        return self.profile.model.counts_sick_days

    @property
    def all_needed(self) -> bool:
        """Whether everyday illness is over the limit at a site that can spare nobody."""
        outcome = self.outcome
        return self.counts_sick_days and outcome.over_budget and outcome.announced_present == outcome.usual_present

    @property
    def estimated(self) -> bool:
        """Whether the figure is an outlook on respiratory illness."""
        return bool(self.figure and self.figure.estimate)

    @cached_property
    def place(self) -> str:
        figure = self.figure
        return place(figure.regions, figure.official, self.speech, figure.source) if figure else ""

    @cached_property
    def week(self) -> str:
        return self.words.answer.week(self.advice.week_start) if self.advice.week_start else ""
