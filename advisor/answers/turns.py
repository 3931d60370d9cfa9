"""Who is where on each day of an advised week."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from advisor.domain.advice import Advice
from advisor.domain.organization import Organization
from advisor.domain.weeks import working_days
from advisor.errors import ServiceError
from advisor.incidence.public_holidays import public_holidays
from advisor.model.rota import Team, daily_totals, days_on_site
from advisor.words.language import Language, dialect, language
from fetchers.tables.text import Cell


@dataclass(frozen=True)
class Rota:
    name: str
    teams: list[Team]
    week_start: date
    days: list[date]
    holidays: dict[date, str]
    closed: tuple[date, ...]  # by the site's own choice
    speech: Language
    country: str

    @classmethod
    def of(cls, organization: Organization, advice: Advice, code: str) -> "Rota":
        if advice.week_size.in_shifts:
            raise ServiceError("a site that works on six or seven days has no rota, as the service plans no shifts")
        teams = [team._replace(name=team.name or organization.name) for team in advice.teams]
        days = working_days(advice.week_start, advice.working_week)
        closed = organization.closed_days_in(advice.week_start) if advice.closed_days is None else advice.closed_days
        country = advice.figure.country
        holidays = public_holidays(advice.regions, days, code, country, advice.holiday_region)
        if advice.open_days is not None:  # they stand, even if the calendar of holidays has changed since
            not_open = (day for day in days if day not in advice.open_days)
            holidays = {day: holidays.get(day, "") for day in not_open if day in holidays or day not in closed}
        speech = language(dialect(code, advice.figure))
        return cls(organization.name, teams, advice.week_start, days, holidays, closed, speech, country)

    @property
    def open_days(self) -> list[date]:
        return [day for day in self.days if day not in self.holidays and day not in self.closed]

    def marks(self, team: Team, number: int | None = None) -> Iterator[list[str]]:
        """Return where each person, or the one with this number, is on each day."""
        _, open_days = self.speech.gettext, self.open_days
        # Translators: Each of these is a cell of the rota, for one person on one day.
        places = (_("at home") if team.can_work_from_home else _("not on site"), _("on site"))
        closed = dict.fromkeys(self.closed, _("closed")) | dict.fromkeys(self.holidays, _("public holiday"))
        week, only = self.week_start.toordinal() // 7, number and number - 1
        for on_site in days_on_site(team.people, team.present, week, len(open_days), only):
            by_day = dict(zip(open_days, on_site, strict=True))
            yield [places[by_day[day]] if day in by_day else closed[day] for day in self.days]

    def rows(self, team: Team) -> Iterator[list[Cell]]:
        """Return a row for each person, with an empty cell for the person's name."""
        for number, marks in enumerate(self.marks(team), 1):
            yield [team.name, number, None, *marks]

    def totals(self) -> list[int | None]:
        """Return the number on site on each open day."""
        by_team = [daily_totals(team.people, team.present, len(self.open_days)) for team in self.teams]
        by_day = dict(zip(self.open_days, map(sum, zip(*by_team, strict=True)), strict=True))
        return [by_day.get(day) for day in self.days]

    def header(self, between: str = " ") -> list[str]:
        _, speech = self.speech.gettext, self.speech
        days = [f"{speech.weekday(day.weekday())}{between}{speech.day(day)}" for day in self.days]
        # Translators: The rota's columns. "No." is a running number, and "Name" is a person's.
        return [_("Department"), _("No."), _("Name"), *days]
