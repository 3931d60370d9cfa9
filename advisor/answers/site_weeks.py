"""The weeks that a site's lasting links show, and one person's days in them."""

from datetime import date
from typing import NamedTuple

from advisor.answers.turns import Rota
from advisor.domain.advice import Advice
from advisor.domain.organization import Organization, name_key
from advisor.domain.weeks import WEEK
from advisor.errors import InputError
from advisor.model.rota import Team
from advisor.service import Service
from advisor.store import site_weeks
from advisor.store.site_weeks import StoredWeek

_MOST_DIGITS = 7


class ShownWeek(NamedTuple):
    monday: date
    state: str  # advice, closed, no_data, paused, or waiting for a cycle
    stored: StoredWeek | None = None

    @property
    def advice(self) -> Advice | None:
        """Return the advice, if the week has a number."""
        return self.stored.advice if self.stored and self.state == "advice" else None


def shown_weeks(service: Service, site: Organization, earlier: int = 0) -> list[ShownWeek]:
    """Return the stored ones of the `earlier` weeks, the current week, and the coming week once it is stored."""
    monday = site.slot.current_week(service.clock.now())
    with service.database.read() as db:
        stored = site_weeks.between(db, site.id, monday - earlier * WEEK, monday + WEEK)
    weeks = {start: ShownWeek(start, week.advice.state, week) for start, week in stored.items()}
    if site.paused:
        return [*(week for week in weeks.values() if week.monday < monday), ShownWeek(monday, "paused")]
    weeks.setdefault(monday, ShownWeek(monday, "waiting"))
    return [weeks[start] for start in sorted(weeks)]


def has_a_plan(advice: Advice) -> bool:
    """Return whether a rota keeps anybody away on some day."""
    return not advice.week_size.in_shifts and any(team.present < team.people for team in advice.teams)


class Person(NamedTuple):
    """A row of the rota. The service knows nothing else about a worker."""

    department: str
    number: int

    @classmethod
    def typed(cls, department: str, number: str) -> "Person | None":
        if not (digits := number.strip()):
            return None
        if not (digits.isdecimal() and len(digits) <= _MOST_DIGITS and int(digits)):
            raise InputError("must be a number of the rota, from 1 up", "person")
        return cls(name_key(department), int(digits))

    def team_in(self, advice: Advice) -> Team | None:
        """Return this person's team, if that week's rota has this row. A site with only one team needs no name."""
        teams = advice.teams
        own = teams if len(teams) == 1 else [team for team in teams if name_key(team.name) == self.department]
        return own[0] if own and self.number <= own[0].people else None

    def days_in(self, site: Organization, advice: Advice, code: str) -> dict[date, str]:
        """Return where this person is on each open day, or nothing if their whole team is always on site."""
        team = self.team_in(advice)
        if team is None or team.present == team.people or advice.week_size.in_shifts:
            return {}
        rota = Rota.of(site, advice, code)
        marks = dict(zip(rota.days, next(rota.marks(team, self.number)), strict=True))
        return {day: marks[day] for day in rota.open_days}

    def is_missing_in(self, advice: Advice) -> bool:
        """Return whether the week has a plan that this row is not part of."""
        return has_a_plan(advice) and self.team_in(advice) is None
