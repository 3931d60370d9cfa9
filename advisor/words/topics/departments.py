"""Each department's number, and the rule by which its people take turns."""

from fractions import Fraction
from functools import cached_property

from advisor.domain.working_week import ShareOnDuty, head_count
from advisor.model.outcome import DepartmentNumbers, Outcome
from advisor.model.rota import Team
from advisor.words.topics.topic import TerminalTable, Topic, said

_NAMED_SHARES = [Fraction(*fraction) for fraction in ((1, 10), (1, 5), (1, 4), (1, 3), (1, 2))]
_RULES_SAID = 3


class DepartmentTopic(Topic[Outcome]):
    @cached_property
    def _room_for_more(self) -> bool:
        attendance = self.outcome.attendance
        return attendance.announced_present != attendance.recommended_present

    @cached_property
    def _names_the_best(self) -> bool:
        """Return whether to name the department that should come back first. A usual week needs no such hint."""
        attendance = self.outcome.attendance
        return self._room_for_more and attendance.announced_present < attendance.usual_present

    @cached_property
    def department_heads(self) -> list[str]:
        words = self.words.departments
        return [words.department(), words.present(), *([words.most_work()] if self._names_the_best else [])]

    @cached_property
    def departments(self) -> list[list[str]]:
        """Describe each department's number, unless all departments come in full."""
        attendance, rows = self.outcome.attendance, []
        shown = attendance.departments if attendance.recommended_present < attendance.employees else ()
        for department, team in zip(shown, self.advice.teams, strict=False):
            best = head_count(department.present, department.employees, self.days.in_shifts)
            most_work = [self.speech.number(best)] if self._names_the_best else []
            rows.append([department.name, self._on_site(department, team), *most_work])
        return rows

    def _on_site(self, department: DepartmentNumbers, team: Team) -> str:
        if self.days.in_shifts:
            return self.speech.number(ShareOnDuty(department.announced_present / department.employees))
        return self.words.departments.of(department.announced_present, department.employees)

    @property
    def table(self) -> TerminalTable:
        return TerminalTable("Departments", self.department_heads, self.departments)

    @cached_property
    def rota_rule(self) -> str:
        """Return the rule for taking turns. There is none if people may come but need not."""
        teams = [team for team in self.advice.teams if team.takes_turns and team.can_work_from_home]
        sharing = [(team.name, team.people, round(team.people - team.present)) for team in teams]
        if not sharing or self._room_for_more:
            return ""
        if self.days.in_shifts:
            return self.words.days.take_turns()
        if len(sharing) > _RULES_SAID:
            return self.words.departments.take_turns_everywhere()
        return " ".join(self._rule(*group) for group in sharing)

    def _rule(self, name: str, people: int, at_home: int) -> str:
        words = self.words.departments
        whose = words.named(name) if name else words.the_staff()
        if at_home == 1:
            return words.one_at_home(whose)
        if (share := Fraction(at_home, people)) in _NAMED_SHARES:
            return words.share_at_home(share.denominator, whose)
        return words.some_at_home(at_home, whose)


class DepartmentsInAWave(DepartmentTopic):
    """The departments in a wave, which can send away whole departments, and people who cannot work from home."""

    def _on_site(self, department: DepartmentNumbers, team: Team) -> str:
        words = self.words.departments
        if team.takes_turns or self.days.in_shifts:
            return super()._on_site(department, team)
        if department.announced_present:
            return words.all_on_site(department.employees)
        return (words.all_at_home if team.can_work_from_home else words.all_away)(department.employees)

    @cached_property
    def rota_rule(self) -> str:
        """Say that those who share their places take turns, and who cannot work while away."""
        words, teams = self.words.departments, self.advice.teams
        if len(teams) < 2:
            return ""
        takes_turns = any(team.takes_turns for team in teams) and not self._room_for_more
        idle = [team.name for team in teams if team.present < team.people and not team.can_work_from_home]
        return " ".join(said(words.take_turns() if takes_turns else "", words.no_work_when_away(idle) if idle else ""))
