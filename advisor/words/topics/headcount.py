"""The number that a site is restricted to, what it means for each person, and how it has changed."""

from functools import cached_property

from advisor.model.outcome import LimitOutcome, WaveOutcome
from advisor.model.rota import days_each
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
        return self._in_words[0]

    @cached_property
    def headline(self) -> str:
        return self._in_words[1]

    @cached_property
    def _in_words(self) -> tuple[str, str]:
        return self._as_a_share() if self.days.in_shifts else self._answer_and_headline()

    def _as_a_share(self) -> tuple[str, str]:
        words, headlines = self.words.days, self.words.answer
        share = self.head_count(self.outcome.attendance.announced_present)
        if self._works_as_usual:
            return words.everybody_as_usual(), words.headline_as_usual()
        if self.over:
            return words.minimum_share(share), headlines.headline_minimum(share)
        if not share:
            return words.nobody(), self.speech.number(share)
        return words.up_to_share(share), headlines.headline_some(share)

    @property
    def _works_as_usual(self) -> bool:
        attendance = self.outcome.attendance
        return not self.over and attendance.announced_present >= attendance.usual_present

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
        if self.days.in_shifts:
            return self.words.days.works_as_usual() if self._works_as_usual else self.words.days.of_those_on_duty()
        return words.of_one() if staff == 1 else words.of_staff(staff)

    @cached_property
    def each_person(self) -> str:
        words, attendance = self.words.answer, self.outcome.attendance
        present = attendance.announced_present
        if present != attendance.recommended_present:
            return words.output_peaks(self.head_count(attendance.recommended_present))
        if present == 0 and self._can_work_from_home:
            return words.always_at_home()
        if present == attendance.employees:
            return words.always_on_site()
        if len(attendance.departments) > 1:
            return ""  # it differs by department
        if present == 0:
            return words.no_work_when_away()
        return " ".join(said(self._days_each(), "" if self._can_work_from_home else words.no_work_when_away()))

    def _days_each(self) -> str:
        if self.days.has_five_days_each:
            return self.words.answer.each_person(int(10 * self.outcome.restriction.announced.occupancy + 0.5))
        if not self.days.has_days_to_share:
            return ""  # the headline says all that is known
        return self.words.days.each_person(*days_each(self.advice.teams[0], self.days.open), self.days.open)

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
        more = self.outcome.attendance.announced_present - before
        if more and self.days.in_shifts:
            if previous.profile_changed:
                return ""  # the earlier number may be a share of another staff
            change = self.words.days.share_changed(more > 0, since, self.head_count(before))
        elif more:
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
        return words.costs(self.days.open_share * days) if days > 0 else words.costs_nothing()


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
