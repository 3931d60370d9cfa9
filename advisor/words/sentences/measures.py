"""What an organization could change, and what that would bring."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from advisor.words.sentences.topic import Topic

Measure = Mapping[str, Any]
_EASIEST_FIRST = ("stay_home_when_ill", "air_changes", "masks", "vaccinated", "test_interval", "contacts")


class MeasureSentences(Topic):
    @cached_property
    def improvements(self) -> list[tuple[str, str]]:
        """Each change that would raise the recommendation, and to how many."""
        levers = self.alternatives.get("levers", ())
        return [(self.measure_name(each), self.words("measures").up_to(each["present"])) for each in levers]

    @cached_property
    def _measures(self) -> list[Measure]:
        """Advice that version 0.1 stored has only levers."""
        found: list[Measure] = self.alternatives.get("measures", self.alternatives.get("levers", []))
        return found

    @cached_property
    def measures_title(self) -> str:
        words = self.words("measures")
        return (
            words.title_at_most()
            if self.plan.announced_present == self.plan.profile.most_present or self.plan.limited_by == "over_budget"
            else words.title()
        )

    @cached_property
    def measure_heads(self) -> list[str]:
        words = self.words("measures")
        return [words.measure(), words.sick_days_saved() if self.endemic else words.infections(), words.present()]

    @cached_property
    def measures(self) -> list[list[str]]:
        """Best first: its name, what it saves, and how many may then come."""
        return [[self.measure_name(each), self._saving(each), self._admitted(each)] for each in self._measures]

    @cached_property
    def measures_note(self) -> str:
        words = self.words("measures")
        return (
            ""
            if not self.endemic
            else words.note_at_minimum()
            if self.plan.limited_by == "over_budget"
            else words.note()
        )

    @cached_property
    def best_measure(self) -> str:
        """For the first screen: the easiest measure that would make the restriction needless, or else the best."""
        words, plan = self.words("measures"), self.plan
        if not self._measures:
            return ""
        by_ease = sorted(self._measures, key=lambda each: _EASIEST_FIRST.index(each["field"]))
        within = [each for each in by_ease if each.get("within_limit", True)]
        if plan.limited_by == "over_budget" and within:
            return words.brings_within_limit(self.measure_name(within[0]))
        if not self.everybody and (enough := [each for each in within if each["present"] == plan.profile.employees]):
            return words.lets_everybody_in(self.measure_name(enough[0]))
        best = by_ease[0] if self.everybody else self._measures[0]
        if saved := best.get("sick_days_saved"):
            return words.saves_most(self.measure_name(best), saved)
        return words.helps_most(self.measure_name(best)) if plan.limited_by == "over_budget" else ""

    def measure_name(self, measure: Measure) -> str:
        words, plan = self.words("measures"), self.plan
        if measure["field"] != "contacts":
            return str(getattr(words, measure["field"])(measure["value"]))
        if self.endemic:
            return words.fewer_contacts()
        return words.contacts(plan.profile.contacts_at(plan.recommended_present), measure["value"])

    def _saving(self, measure: Measure) -> str:
        if self.endemic:
            return self.speech.about(max(measure["sick_days_saved"], 0))
        share = measure.get("risk_reduction")
        return f"−{self.speech.percent(share)}" if share and share >= 0.005 else "–"

    def _admitted(self, measure: Measure) -> str:
        words = self.words("measures")
        if not measure.get("within_limit", True):
            return words.still_over()
        return (
            words.everybody() if measure["present"] == self.plan.profile.employees else words.up_to(measure["present"])
        )
