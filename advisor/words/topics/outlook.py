"""The weeks ahead: their levels, the steps that are coming, and the people who will be off."""

from functools import cached_property
from typing import NamedTuple

from advisor.model.outcome import StepsOutcome
from advisor.words.topics.steps import Site
from advisor.words.topics.topic import Topic, said


class WeekInStrip(NamedTuple):
    monday: str
    level: str
    stands_out: bool


class OutlookTopic(Topic[StepsOutcome]):
    @cached_property
    def strip_title(self) -> str:
        return self.words.outlook.title()

    @cached_property
    def strip(self) -> list[WeekInStrip]:
        return [
            WeekInStrip(
                self.speech.day(monday), self.words.outlook.level(week.level), week.level in ("high", "very_high")
            )
            for monday, week in zip(self.advice.mondays, self.outcome.outlook, strict=False)
            if not self.in_summer_pause
        ]

    @cached_property
    def strip_in_words(self) -> str:
        weeks = "; ".join(f"{week.monday} {week.level}" for week in self.strip)
        return weeks and f"{self.strip_title}: {weeks}."

    @cached_property
    def steps_coming(self) -> str:
        words, coming, previous = self.words.outlook, self.outcome.steps_coming, self.advice.previous
        if coming is None:
            return ""
        when = words.steps_coming_back if previous and previous.steps else words.steps_coming
        steps, site = (step.name for step in self.outcome.steps[: coming.count]), Site.of(self.profile, self.outcome)
        things = tuple(words.macro_for(step)(site) for step in dict.fromkeys(steps))
        return f"{when(self.advice.mondays[coming.in_weeks])} {words.get_ready(things)}"

    @cached_property
    def people_off(self) -> list[str]:
        """Empty without an outlook that has them."""
        words, week = self.words.outlook, self.outcome.this_week
        if week is None or week.people_off is None or week.people_off_at_most is None:
            return []
        people, most = round(week.people_off), week.people_off_at_most
        expected = words.people_off(people, most) if people else words.mostly_nobody(most)
        # One person off is never unusual, and where that is half of the staff, no step protects anybody else.
        if max(most, 1) + 1 >= self.profile.employees:
            return [expected]
        return said(expected, words.unusual(most, not all(step.taken for step in self.outcome.steps)))
