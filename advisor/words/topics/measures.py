"""What a restricted site could change, and what that would bring."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TypeVar

from advisor.model.outcome import Effect, LimitOutcome, WaveOutcome
from advisor.words.topics.topic import TerminalTable, Topic

_Outcome = TypeVar("_Outcome", WaveOutcome, LimitOutcome)


class MeasureTopic(Topic[_Outcome], ABC):
    @cached_property
    def measures(self) -> list[list[str]]:
        """Return each measure's name, its saving, and how many may then come, best first."""
        return [
            [self.measure_name(effect.field, effect.value), self._saving(effect), self._admitted(effect)]
            for effect in self.outcome.restriction.measures
        ]

    @property
    def table(self) -> TerminalTable:
        return TerminalTable(self.measures_title, self.measure_heads, self.measures)

    def measure_name(self, field: str, value: float) -> str:
        return self._fewer_contacts(value) if field == "contacts" else self.words.measures.macro_for(field)(value)

    def _admitted(self, effect: Effect) -> str:
        words = self.words.measures
        if self.outcome.over_limit and not effect.within_limit:
            return words.still_over()
        if effect.present == self.profile.employees:
            return words.everybody()
        return words.up_to(self.head_count(effect.present))

    @cached_property
    @abstractmethod
    def measures_title(self) -> str: ...

    @cached_property
    @abstractmethod
    def measure_heads(self) -> list[str]: ...

    @abstractmethod
    def _saving(self, effect: Effect) -> str: ...

    @abstractmethod
    def _fewer_contacts(self, contacts: float) -> str: ...


class WaveMeasures(MeasureTopic[WaveOutcome]):
    measures_note = ""

    @cached_property
    def measures_title(self) -> str:
        words, attendance = self.words.measures, self.outcome.attendance
        no_room = attendance.announced_present == self.outcome.front.bounds[1] or attendance.over_budget
        return words.title_at_most() if no_room else words.title()

    @cached_property
    def measure_heads(self) -> list[str]:
        """Return the heads. A measure gives fewer infections or more people on site, but not both at once."""
        words, announced = self.words.measures, self.outcome.attendance.announced_present
        offers_a_choice = any(effect.present > announced for effect in self.outcome.restriction.measures)
        if offers_a_choice and words.has_own("or_present"):  # an operator's earlier copy keeps its own heads
            return [words.measure(), words.either_infections(), words.or_present()]
        return [words.measure(), words.infections(), words.present()]

    @cached_property
    def best_measure(self) -> str:
        """Return the measure to name on the first screen."""
        if (highlight := self.outcome.highlight) is None:
            return ""
        name = self.measure_name(highlight.effect.field, highlight.effect.value)
        return self.words.measures.macro_for(highlight.reason)(name)

    def _saving(self, effect: Effect) -> str:
        share = effect.risk_reduction
        return f"−{self.speech.percent(share)}" if share and share >= 0.005 else "–"

    def _fewer_contacts(self, contacts: float) -> str:
        if len(self.profile.departments) > 1:
            return self.words.measures.fewer_contacts()
        return self.words.measures.contacts(self.outcome.assumed.contacts, contacts)


class EverydayMeasures(MeasureTopic[LimitOutcome]):
    """The measures for everyday illness.

    None is highlighted, because they are best cases, far above what trials found.
    """

    @cached_property
    def measures_title(self) -> str:
        return self.words.measures.title_of_best_cases()

    @cached_property
    def measure_heads(self) -> list[str]:
        words = self.words.measures
        return [words.measure(), words.sick_days_saved(), words.present()]

    @cached_property
    def measures_note(self) -> str:
        words = self.words.measures
        return words.note_at_minimum() if self.outcome.attendance.over_budget else words.note()

    def _saving(self, effect: Effect) -> str:
        return self.speech.about(self.days.open_share * max(effect.sick_days_saved or 0, 0))

    def _fewer_contacts(self, contacts: float) -> str:
        return self.words.measures.fewer_contacts()
