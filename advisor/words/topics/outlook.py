"""The weeks ahead: their levels, the steps that are coming, and the people who will be off."""

from functools import cached_property
from typing import NamedTuple

from advisor.model.outcome import StepsComing, StepsOutcome
from advisor.words.topics.steps import Site
from advisor.words.topics.topic import Topic, said

_LEVELS_WITH_STEPS = {
    "careful": ("usual", "high", "very_high"),
    "normal": ("high", "very_high"),
    "relaxed": ("very_high",),
}


class WeekInStrip(NamedTuple):
    monday: str
    level: str
    stands_out: bool
    note: str = ""  # marks the week from which steps may be needed


class OutlookTopic(Topic[StepsOutcome]):
    @cached_property
    def strip_title(self) -> str:
        return self.words.outlook.title()

    @cached_property
    def strip(self) -> list[WeekInStrip]:
        words, coming = self.words.outlook, self._coming
        note = words.more_steps_mark() if self.outcome.steps_taken else words.steps_mark()
        return [
            WeekInStrip(
                self.speech.day(monday),
                words.level(week.level),
                stands_out=week.level in ("high", "very_high"),
                note=note if coming and later == coming.in_weeks else "",
            )
            for later, (monday, week) in enumerate(zip(self.advice.mondays, self.outcome.outlook, strict=False))
            if not self.in_summer_pause
        ]

    @cached_property
    def strip_in_words(self) -> str:
        weeks = (f"{week.monday} {week.level}" + (f" ({week.note})" if week.note else "") for week in self.strip)
        return f"{self.strip_title}: {'; '.join(weeks)}." if self.strip else ""

    @cached_property
    def steps_coming(self) -> str:
        words, coming, previous = self.words.outlook, self._coming, self.advice.previous
        if coming is None or self.advice.knows_steps_are_coming:  # the strip still marks the week
            return ""
        monday = self.advice.mondays[coming.in_weeks]
        if self.outcome.steps_taken:
            return words.more_steps_coming_back(monday)
        when = words.steps_coming_back(monday) if previous and previous.steps else words.steps_coming(monday)
        is_expected = any(week.level in _LEVELS_WITH_STEPS[self.profile.caution] for week in self.outcome.outlook[1:])
        steps, site = (step.name for step in self.outcome.steps[: coming.count]), Site.of(self.profile, self.outcome)
        things = tuple(words.macro_for(step)(site) for step in dict.fromkeys(steps))
        return " ".join(said(when, "" if is_expected else words.only_with_more_illness(), words.get_ready(things)))

    @property
    def _coming(self) -> StepsComing | None:
        """Return the warning of coming steps.

        A site that still has steps is warned only in the week in which it drops one.
        """
        outcome, previous = self.outcome, self.advice.previous
        has_dropped_one = previous is not None and len(previous.steps) > len(outcome.steps_taken)
        return outcome.steps_coming or (outcome.more_steps_coming if has_dropped_one else None)

    @cached_property
    def people_off(self) -> list[str]:
        """Say how many people will be off, or nothing if the outlook has no such number."""
        words, week = self.words.outlook, self.outcome.this_week
        if week is None or week.people_off is None or week.people_off_at_most is None:
            return []
        people, most = round(week.people_off), week.people_off_at_most
        expected = words.people_off(people, most) if people else words.mostly_nobody(most)
        # One person off is never unusual, and where that is half of the staff, no step protects anybody else.
        if max(most, 1) + 1 >= self.profile.employees:
            return [expected]
        return said(expected, words.unusual(most, not all(step.taken for step in self.outcome.steps)))
