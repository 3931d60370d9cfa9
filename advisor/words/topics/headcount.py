"""The number that a site is restricted to, what it means for each person, and how it has changed."""

from functools import cached_property

from advisor.model.outcome import LimitOutcome, WaveOutcome
from advisor.words.topics.topic import Topic, said


class HeadcountTopic(Topic[WaveOutcome | LimitOutcome]):
    @cached_property
    def over(self) -> bool:
        """Return whether the site has fewer people than usual and is still over its limit."""
        return self.outcome.attendance.over_budget

    @cached_property
    def quiet(self) -> bool:
        """Return whether the week is as usual and within the limits."""
        return self.outcome.attendance.everybody or self.outcome.attendance.limited_by == "usual_week"

    @cached_property
    def answer(self) -> str:
        return self._answer_and_headline()[0]

    @cached_property
    def headline(self) -> str:
        return self._answer_and_headline()[1]

    def _answer_and_headline(self) -> tuple[str, str]:
        words, attendance = self.words.answer, self.outcome.attendance
        present, staff = attendance.announced_present, attendance.employees
        if self.over:
            return words.minimum(present, staff), words.headline_minimum(present)
        if attendance.limited_by == "usual_week":
            return words.as_usual(present, staff), words.headline_as_usual(present)
        if present == 0:
            return (words.nobody(staff) if self._can_work_from_home else words.some(0, staff)), "0"
        if self.quiet:
            return (words.everybody(staff), words.headline_everybody(staff)) if staff > 1 else (words.alone(), "1")
        return words.some(present, staff), words.headline_some(present)

    @cached_property
    def of_staff(self) -> str:
        words, staff = self.words.answer, self.outcome.attendance.employees
        return words.of_one() if staff == 1 else words.of_staff(staff)

    @cached_property
    def each_person(self) -> str:
        words, attendance = self.words.answer, self.outcome.attendance
        present = attendance.announced_present
        if present != attendance.recommended_present:
            return words.output_peaks(attendance.recommended_present)
        if present == 0 and self._can_work_from_home:
            return words.always_at_home()
        if present == attendance.employees:
            return words.always_on_site()
        if len(attendance.departments) > 1:
            return ""  # it differs by department
        if present == 0:
            return words.no_work_when_away()
        days = words.each_person(int(10 * self.outcome.restriction.announced.occupancy + 0.5))
        return days if self._can_work_from_home else f"{days} {words.no_work_when_away()}"

    @cached_property
    def _can_work_from_home(self) -> bool:
        """Return whether everybody can."""
        return all(self.profile.group_home_productivity)

    @cached_property
    def change(self) -> str:
        previous, week_start = self.advice.previous, self.advice.week_start
        if not (previous and week_start):
            return ""
        words, before = self.words.answer, previous.present
        was_last_week = (week_start - previous.week_start).days == 7
        since = words.last_week() if was_last_week else words.in_week(previous.week_start)
        if more := self.outcome.attendance.announced_present - before:
            change = words.more(more, since, before) if more > 0 else words.fewer(-more, since, before)
        else:
            change = words.shared_anew(since) if previous.shared_anew else words.same(since)
        causes = [
            words.profile_changed() if previous.profile_changed else "",
            words.source_changed() if previous.source_changed else "",
        ]
        return " ".join(said(change, *causes))

    @cached_property
    def cost(self) -> str:
        """Return the sentence on what the restriction costs. It is empty if the advice keeps nobody at home."""
        words, attendance, days = self.words.answer, self.outcome.attendance, self.outcome.restriction.days_lost_at_home
        if attendance.announced_present == attendance.compared_with or attendance.limited_by == "max_occupancy":
            return ""
        return words.costs(days) if days > 0 else words.costs_nothing()


class UsualHeadcount(HeadcountTopic):
    """The headcount for everyday illness, where a site keeps its usual week although the model prefers another."""

    each_person = ""
    over = False
    cost = ""

    @cached_property
    def quiet(self) -> bool:
        return not self.outcome.over_limit

    def _answer_and_headline(self) -> tuple[str, str]:
        words, present, staff = self.words.answer, self.outcome.attendance.announced_present, self.profile.employees
        if present == staff:
            return words.all_as_usual(staff), words.headline_everybody(staff)
        return words.as_usual(present, staff), words.headline_as_usual(present)
