"""The base class for the wording of every kind of advice."""

from functools import cached_property
from typing import TypeVar

from advisor.model.outcome import Outcome
from advisor.words.topics.departments import DepartmentTopic
from advisor.words.topics.illness import IllnessTopic
from advisor.words.topics.source import SourceTopic
from advisor.words.topics.topic import Topic

_Outcome = TypeVar("_Outcome", bound=Outcome, covariant=True)


class Wording(Topic[_Outcome]):
    @cached_property
    def source(self) -> SourceTopic:
        return SourceTopic(self.words, self.advice, self.outcome)

    @cached_property
    def illness(self) -> IllnessTopic:
        return IllnessTopic(self.words, self.advice, self.outcome)

    @cached_property
    def by_department(self) -> DepartmentTopic:
        return DepartmentTopic(self.words, self.advice, self.outcome)

    @cached_property
    def reminders(self) -> list[str]:
        vaccination = [self.words.steps.vaccination()] if self.advice.reminds_of_vaccination else []
        return [*vaccination, self.words.measures.move_to_steps()] if self.advice.introduces_steps else vaccination

    def _origin_of_an_estimate(self) -> list[str]:
        """Return an estimate's origin for the small print. A measured figure has its origin beside it."""
        return [f"{self.source.reading_origin}.", self.source.reading_source] if self.estimated else []
