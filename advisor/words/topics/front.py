"""ρ, the background-risk occupancy, and a few points of the front as a table."""

from abc import ABC, abstractmethod
from functools import cached_property

from advisor.model.front import Front
from advisor.model.outcome import Outcome
from advisor.words.topics.topic import TerminalTable, Topic, said


class FrontTopic(Topic[Outcome], ABC):
    @cached_property
    def heading(self) -> str:
        """Return the heading above the chart on a page, if it needs one."""
        return ""

    @cached_property
    def arrival(self) -> str:
        words, rho = self.words.reasons, self.outcome.illness.rho
        if rho > 0.995:
            return words.arrival_certain()
        return words.arrival(self.speech.percent(rho) if rho >= 0.01 else words.below(0.01))

    @cached_property
    def background(self) -> str:
        return self.words.reasons.background_occupancy(self.head_count(self.outcome.front.background_present))

    @cached_property
    def choices_title(self) -> str:
        return self.heading or self.words.choices.title()

    @cached_property
    def choices(self) -> list[tuple[bool, list[str]]]:
        """Return the cells of each row, and whether it is the advised one."""
        advised = self.outcome.attendance.announced_present
        return [
            (present == advised, [self.speech.number(self.head_count(present)), *self._cells(present)])
            for present in sorted(self._numbers_shown())
        ]

    @property
    def table(self) -> TerminalTable:
        rows = [[*cells, "advised" * advised] for advised, cells in self.choices]
        return TerminalTable(self.choices_title, [*self.choice_heads, ""], rows)

    def _numbers_shown(self) -> set[int]:
        attendance = self.outcome.attendance
        return {*self._front.landmarks(attendance.recommended_present), attendance.announced_present}

    @property
    def _front(self) -> Front:
        return self.advice.front_of_open_days

    @cached_property
    @abstractmethod
    def choice_heads(self) -> list[str]: ...

    @abstractmethod
    def _cells(self, present: int) -> list[str]: ...

    @abstractmethod
    def read_out(self, present: int) -> list[str]:
        """Return the three values that follow the number present in `read_out_sentence`."""


class FrontInInfections(FrontTopic):
    @cached_property
    def choice_heads(self) -> list[str]:
        words = self.words.choices
        return [words.present(), words.productivity(), words.infections(), words.risk_ratio()]

    @cached_property
    def choices_note(self) -> str:
        words = self.words.choices
        return words.note_on_refined() if self.profile.method == "refined" else words.note()

    @cached_property
    def read_out_sentence(self) -> str:
        return self.words.choices.read_out()

    def read_out(self, present: int) -> list[str]:
        point, speech = self._front.at(present), self.speech
        return [
            speech.percent(point.productivity, 1),
            speech.roughly(point.infections),
            speech.number(point.risk_ratio, 2),
        ]

    def _cells(self, present: int) -> list[str]:
        _, infections, risk_ratio = self.read_out(present)
        return [self.speech.percent(self._front.at(present).productivity), infections, f"{risk_ratio}×"]


class FrontInDays(FrontTopic):
    @cached_property
    def choice_heads(self) -> list[str]:
        words = self.words.choices
        return [words.present(), words.sick_days(), words.working_days_lost()]

    @cached_property
    def choices_note(self) -> str:
        return self.words.choices.note_on_days()

    @cached_property
    def read_out_sentence(self) -> str:
        return self.words.choices.read_out_in_days()

    def read_out(self, present: int) -> list[str]:
        return [*self._cells(present), ""]

    def _cells(self, present: int) -> list[str]:
        lost = self._front.working_days_lost(present, against=self.outcome.attendance.compared_with)
        return [self.speech.about(max(days, 0)) for days in (self._front.sick_days(present), lost)]


class FrontWithoutSteps(FrontInDays):
    """The front of a site that has steps. It shows what attendance alone would do."""

    @cached_property
    def heading(self) -> str:
        return self.words.choices.title_without_steps()

    @cached_property
    def background(self) -> str:
        words, attendance = self.words.reasons, self.outcome.attendance
        background = self.outcome.front.background_present
        is_stricter = attendance.announced_present < min(background, attendance.usual_present)
        sentence = words.background_without_steps(self.head_count(background))
        return " ".join(said(sentence, words.steps_are_stricter() * is_stricter))

    def _numbers_shown(self) -> set[int]:
        return {*super()._numbers_shown(), self.outcome.attendance.usual_present}


class FrontOfALevel(FrontInInfections):
    """The front of a site whose figure gives only a level. It is no measurement, so only released templates show it."""

    @cached_property
    def heading(self) -> str:
        return self.words.choices.title_without_steps()

    @cached_property
    def choices_note(self) -> str:
        return f"{self.words.indicator.front_note()} {self.words.choices.note()}"
