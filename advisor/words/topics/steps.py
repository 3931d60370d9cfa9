"""What a site with steps is to do: how many come, which steps to take, and which to drop."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from advisor.domain.advice import Answer
from advisor.domain.working_week import ShareOnDuty
from advisor.model.department import Department
from advisor.model.everyday.steps import BURDENS
from advisor.model.outcome import Attendance, DepartmentNumbers, Outcome, StepsOutcome
from advisor.model.profile import Profile
from advisor.model.rota import Team, days_each
from advisor.model.units import WORKING_DAYS, fewest_of, on_site
from advisor.words.macros import Macros
from advisor.words.topics.topic import Topic, said

_TINY = 5  # people, who have no large meetings and no breaks to stagger
_DEPARTMENTS_IN_A_QUIET_WEEK = 3
_ROUNDING = 1e-6  # days


class Site(NamedTuple):
    """The facts about a site that the wording of an instruction depends on."""

    tiny: bool
    needed_on_site: bool  # some cannot work from home, or must all be on site
    home_days: int  # with this step
    who_has_home_days: str  # the departments, unless it is all of them
    in_turns: bool  # the site's bounds keep some of them from a whole day

    @classmethod
    def of(cls, profile: Profile, outcome: Outcome) -> "Site":
        site = outcome.attendance
        home_days = (outcome.steps_taken or ()).count("home_day")
        at_home = [part.name for part in site.departments if part.days_on_site < part.usual_days]
        return cls(
            tiny=site.employees <= _TINY,
            needed_on_site=site.fewest_present == site.employees
            or any(not group.can_work_from_home or group.fewest == group.employees for group in profile.groups),
            home_days=home_days,
            who_has_home_days=", ".join(at_home) if len(at_home) < len(site.departments) else "",
            in_turns=any(
                max(part.usual_days - home_days, 0) + _ROUNDING < part.days_on_site < part.usual_days
                for part in site.departments or [site]
            ),
        )


def has_fewer_days(group: Attendance | DepartmentNumbers) -> bool:
    return group.days_on_site < group.usual_days - _ROUNDING


def what_has_ended(words: Macros, advice: Answer) -> list[str]:
    """Say which of last week's steps have ended. Only burdens are named, and the site's own rules go on."""
    before = advice.previous.steps_to_do if advice.previous else ()
    now = (advice.outcome.steps_taken or ()) if advice.outcome else ()
    ended = Counter(before) - Counter(now)
    burdens = tuple(step for step in ended if step in BURDENS)
    usual_rules = words.steps.usual_rules(bool(burdens or now)) if len(ended) > len(burdens) else ""
    return said(words.steps.drop(burdens) if burdens else "", usual_rules)


class Instruction(NamedTuple):
    text: str
    mark: str  # new, kept through a dip, or left to the manager


class StepTopic(Topic[StepsOutcome]):
    @cached_property
    def action(self) -> str:
        words, taken = self.words.steps, self.outcome.steps_to_do
        if taken:
            return words.keep_taking(len(taken)) if Counter(taken) <= self._before else words.take(len(taken))
        if not self.outcome.steps_are_enough:
            return words.no_step_helps()
        if self.outcome.steps_coming:
            return words.lull() if self._before else words.nothing_to_change_yet()
        return words.back_to_normal() if self._before else words.nothing_to_change()

    @cached_property
    def attendance(self) -> str:
        site = self.outcome.attendance
        if len(site.departments) < 2 or site.days_on_site == WORKING_DAYS or self.days.in_shifts:
            return self._attendance_of(site, self.advice.teams[0])
        return self._people_of(site)

    def _people_of(self, site: Attendance | DepartmentNumbers) -> str:
        words = self.words.steps
        if site.announced_present == site.usual_present:
            return words.people_as_usual(site.announced_present, site.employees)
        return words.fewer_people(site.announced_present, site.usual_present, site.employees)

    @cached_property
    def attendance_by_department(self) -> list[str]:
        site = self.outcome.attendance
        most_named = 0 if self.days.in_shifts else _DEPARTMENTS_IN_A_QUIET_WEEK
        too_many = len(site.departments) > most_named and site.announced_present == site.usual_present
        if len(site.departments) < 2 or too_many or site.days_on_site == WORKING_DAYS:
            return []
        departments = zip(site.departments, self.advice.teams, strict=True)
        return [f"{department.name}: {self._attendance_of(department, team)}" for department, team in departments]

    def _attendance_of(self, group: Attendance | DepartmentNumbers, team: Team) -> str:
        words, present = self.words.steps, group.announced_present
        if self.days.in_shifts:
            return self._share_on_duty(group)
        if group.days_on_site == WORKING_DAYS:
            return words.all_as_usual(present) if present > 1 else words.alone_as_usual()
        if not self.days.has_five_days_each:
            return self._on_open_days(group, team)
        if group.days_on_site and present in (0, group.employees):  # so few people that the number would mislead
            return words.only_days(group.days_on_site, group.usual_days)
        if group.days_on_site < group.usual_days:
            return words.fewer_days(group.days_on_site, group.usual_days, present, group.employees)
        return words.days_as_usual(group.usual_days, present, group.employees)

    def _share_on_duty(self, group: Attendance | DepartmentNumbers) -> str:
        words = self.words.days
        if not has_fewer_days(group):
            return words.everybody_as_usual()
        share, usual = (ShareOnDuty(days / WORKING_DAYS) for days in (group.days_on_site, group.usual_days))
        return words.smaller_share(share, usual) if share else words.nobody()

    def _on_open_days(self, group: Attendance | DepartmentNumbers, team: Team) -> str:
        """Give each person's days as the rota has them."""
        words, present = self.words.days, group.announced_present
        if not group.days_on_site:
            return words.nobody()
        if not self.days.has_days_to_share:
            return self._people_of(group)
        days = words.on_site(*days_each(team, self.days.open), self.days.open)
        if present in (0, group.employees):  # so few people that the number would mislead
            return days
        return (words.fewer if has_fewer_days(group) else words.as_usual)(days, present, group.employees)

    @cached_property
    def instructions(self) -> list[Instruction]:
        words, outcome, found = self.words.steps, self.outcome, []
        site = Site.of(self.profile, outcome)
        for at, step in enumerate(outcome.steps_taken):
            if step not in outcome.steps_to_do:
                continue
            times = outcome.steps_taken[: at + 1].count(step)
            is_new = bool(self._before) and times > self._before[step]  # where all are new, none is marked
            text = words.macro_for(step)(site._replace(home_days=times))
            if step == "home_day" and not self.days.has_five_days_each:  # it is a fifth of the week, and no whole day
                text = self.words.days.home_turns(site.who_has_home_days, times > 1)
            if at == self._costliest_position:
                found.append(Instruction(f"{text} {self._own_balance()}", words.is_your_call()))
            else:
                mark = words.is_kept() if at >= outcome.steps_needed else words.is_new() if is_new else ""
                found.append(Instruction(text, mark))
        return found

    @property
    def _costliest_position(self) -> int | None:
        outcome = self.outcome
        if outcome.costliest_step_balance:
            return outcome.costliest_step_balance.position
        return outcome.steps_taken.index(outcome.costliest_step) if outcome.costliest_step else None

    def _own_balance(self) -> str:
        words, balance = self.words.steps, self.outcome.costliest_step_balance
        if balance is None:
            return words.costs_more_than_it_saves()
        share = self.days.open_share
        return words.own_balance(share * balance.working_days_lost, share * balance.sick_days_saved)

    @cached_property
    def remarks_on_steps(self) -> list[str]:
        words, outcome = self.words.steps, self.outcome
        remarks = said(self.short_week, *self.own_bounds, *what_has_ended(self.words, self.advice))
        if any(instruction.mark == words.is_kept() for instruction in self.instructions):
            remarks.append(words.kept_for_a_dip())
        if left_out := tuple(step for step in outcome.steps_taken if step not in outcome.steps_to_do):
            names = tuple(map(self.speech.step, left_out))
            is_needed = outcome.steps_needed == len(outcome.steps_taken)
            remarks.append(words.moot_and_too_weak(names) if is_needed else words.moot(names))
        if not outcome.steps_are_enough and (outcome.steps_taken or not self.own_bounds):
            remarks.append(words.not_enough() if outcome.steps_taken else words.none_would_help())
        return remarks

    @cached_property
    def own_bounds(self) -> list[str]:
        """Name each bound of the profile that gives another number on site than the days and the steps would."""
        site, home_days = self.outcome.attendance, self.outcome.steps_taken.count("home_day")
        parts: Sequence[Attendance | DepartmentNumbers] = site.departments or [site]
        bounded: Sequence[Profile | Department] = self.profile.departments or [self.profile]
        found = []
        for group, part, own in zip(self.profile.groups, parts, bounded, strict=True):
            unbounded = on_site(group.employees, group.days_after(home_days))
            name = own.name if isinstance(own, Department) else ""
            if part.announced_present < unbounded and own.max_occupancy is not None:
                found.append(self.words.steps.own_maximum(name, own.max_occupancy))
            elif part.announced_present > unbounded and own.min_occupancy is not None:
                found.append(self.words.steps.own_minimum(name, own.min_occupancy))
        if self._minimum_rules_out_a_home_day:
            found.append(self.words.steps.own_minimum("", self.profile.min_occupancy))
        return found

    @property
    def _minimum_rules_out_a_home_day(self) -> bool:
        profile, home_days = self.profile, self.outcome.steps_taken.count("home_day")
        is_wanted = not self.outcome.steps_are_enough and profile.steps.count("home_day") > home_days
        present = sum(on_site(group.employees, group.days_after(home_days + 1)) for group in profile.groups)
        return is_wanted and present < fewest_of(profile.employees, profile.min_occupancy)

    @cached_property
    def chosen_caution(self) -> str:
        """Mention the site's caution if the level alone would lead a reader to expect other advice."""
        words, outcome = self.words.steps, self.outcome
        if outcome.steps_needed and outcome.illness.level == "usual":
            return words.chose_careful()
        waits = outcome.illness.level == "high" and self.profile.caution == "relaxed" and not outcome.steps_taken
        return words.chose_relaxed() if waits else ""

    @cached_property
    def _before(self) -> Counter[str]:
        return Counter(self.advice.previous.steps_to_do if self.advice.previous else ())
