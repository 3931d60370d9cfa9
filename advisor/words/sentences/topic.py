"""What every topic knows: the advice that it speaks of, and where its wording is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from advisor.advice import Figure
from advisor.model.plan import Plan
from advisor.words.language import Language, language
from advisor.words.places import place
from advisor.words.rendering import environment


class Wording:
    """The macros of one template. Where an operator's copy lacks one, the shipped one is used."""

    def __init__(self, code: str, overrides: str, topic: str) -> None:
        self._code, self._file = code, f"sentences/{topic}.txt"
        self._macros = environment(code, overrides).get_template(self._file).module

    def __getattr__(self, name: str) -> Callable[..., str]:
        macro: Callable[..., str] | None = getattr(self._macros, name, None)
        return macro or vars(environment(self._code).get_template(self._file).module)[name]


@dataclass
class Topic:
    code: str
    overrides: str
    maybe_plan: Plan | None
    alternatives: Mapping[str, Any]
    figure: Figure | None
    week_start: date | None
    previous: tuple[date, int] | None
    shared_anew: bool = False

    def __post_init__(self) -> None:
        self._wordings: dict[str, Wording] = {}

    def words(self, topic: str) -> Wording:
        if topic not in self._wordings:
            self._wordings[topic] = Wording(self.code, self.overrides, topic)
        return self._wordings[topic]

    @property
    def speech(self) -> Language:
        return language(self.code)

    @property
    def plan(self) -> Plan:
        if self.maybe_plan is None:
            raise ValueError("there is no plan to speak of")
        return self.maybe_plan

    @property
    def endemic(self) -> bool:
        return self.maybe_plan is not None and self.plan.profile.method == "endemic"

    @property
    def estimated(self) -> bool:
        """Whether the figure is an outlook on respiratory illness."""
        return bool(self.figure and self.figure.estimate)

    @property
    def everybody(self) -> bool:
        return self.plan.announced_present == self.plan.profile.employees and self.plan.limited_by != "over_budget"

    @cached_property
    def place(self) -> str:
        figure = self.figure
        return place(figure.regions, figure.official, self.speech, figure.source) if figure else ""

    @cached_property
    def week(self) -> str:
        return self.words("answer").week(self.week_start) if self.week_start else ""
