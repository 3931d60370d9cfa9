"""The sentences about a plan, which the mail, the pages and the terminal share.

Each module decides what to say on one topic. The template of the same name in templates/sentences has the wording.
"""

from functools import cached_property
from typing import Any

from advisor.domain.advice import Answer
from advisor.released.templates import add_released_sentences
from advisor.words.sentences.answer import AnswerSentences
from advisor.words.sentences.basis import BasisSentences
from advisor.words.sentences.choices import ChoiceSentences
from advisor.words.sentences.departments import DepartmentSentences
from advisor.words.sentences.illness import IllnessSentences
from advisor.words.sentences.measures import MeasureSentences
from advisor.words.sentences.no_advice import NoAdviceSentences
from advisor.words.sentences.reasons import ReasonSentences
from advisor.words.sentences.savings import SavingSentences
from advisor.words.sentences.steps import StepSentences


class PlanSentences(
    AnswerSentences,
    ReasonSentences,
    ChoiceSentences,
    MeasureSentences,
    BasisSentences,
    IllnessSentences,
    DepartmentSentences,
):
    """All that can be said of a week with a figure."""

    @cached_property
    def summary(self) -> list[str]:
        """What follows a mail's headline. Where all come every day, the headline has said so."""
        plain = self.outcome.recommended_present == self.outcome.employees
        turns = self.rota_rule if self.counts_sick_days and not self.departments else ""
        return [each for each in ("" if plain else turns or self.each_person, self.change, self.why) if each]

    @cached_property
    def small_print(self) -> list[str]:
        """A mail on everyday illness leaves the assumptions to the page, and so does a short one with a chart."""
        basis = []
        if not (self.counts_sick_days or (self.quiet and self.estimated)):
            basis = [self.assumptions] if self.quiet else [self.assumptions, self.policy]
        source = [f"{self.reading_origin}.", self.reading_source] if self.estimated else []
        return [*basis, *source, *self.limits, self.model_credit]

    @cached_property
    def reminders(self) -> list[str]:
        vaccination = [self.words.steps.vaccination()] if self.advice.reminds_of_vaccination else []
        return [*vaccination, self.words.measures.move_to_steps()] if self.advice.introduces_steps else vaccination


class SentencesWithSteps(StepSentences, SavingSentences, PlanSentences):
    """The general sentences are given a meaning here too, so that a template which knows no steps still tells them."""

    @cached_property
    def answer(self) -> str:
        return f"{self.action}; {self.attendance}"

    @cached_property
    def headline(self) -> str:
        return _capital(self.action)

    @cached_property
    def attendance_sentence(self) -> str:
        return f"{_capital(self.attendance)}."

    @cached_property
    def illness_in_brief(self) -> list[str]:
        """A quiet week's mail has one screen, and no room for the diseases' shares or a chart."""
        rest = self.missing_parts if self.quiet else [*self.split, self.state_influenza]
        return [
            each for each in (self.chosen_caution, self.how_many_ill, *self.why_this_level, *rest, *self.notes) if each
        ]

    @cached_property
    def of_staff(self) -> str:
        return f"– {self.attendance}"

    @cached_property
    def quiet(self) -> bool:
        return not self.outcome.steps_taken

    @cached_property
    def why(self) -> str:
        return " ".join([*(each.text for each in self.instructions), *self.remarks_on_steps])

    @cached_property
    def trade(self) -> str:
        return " ".join(self.expectation)

    @cached_property
    def departments(self) -> list[list[str]]:
        return super().departments if self.outcome.announced_present < self.outcome.usual_present else []

    @cached_property
    def each_person(self) -> str:
        return ""

    @cached_property
    def change(self) -> str:
        return ""

    @cached_property
    def summary(self) -> list[str]:
        return [self.why, *self.reminders]

    @cached_property
    def policy(self) -> str:
        return self.words.steps.policy(self.profile.caution)


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def sentences(code: str, overrides: str, advice: Answer) -> Any:
    """What templates know as `say`. Its sentences are plain text, to be escaped by their user."""
    with_outcome = SentencesWithSteps if advice.profile.steps else PlanSentences
    say = (with_outcome if advice.outcome else NoAdviceSentences)(code, overrides, advice)
    if overrides:
        add_released_sentences(say)
    return say
