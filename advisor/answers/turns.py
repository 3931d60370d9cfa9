"""Who is where on each day of an advised week."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from advisor.domain.advice import Advice
from advisor.domain.organization import Organization
from advisor.incidence.public_holidays import public_holidays
from advisor.model.rota import days_on_site
from advisor.model.units import WORKING_DAYS
from advisor.words.language import Language, language
from fetchers.tables.text import Cell


@dataclass(frozen=True)
class Rota:
    name: str
    groups: tuple[tuple[str, int, int], ...]  # each one's name, people and number present
    days: list[date]
    holidays: dict[date, str]
    speech: Language

    @classmethod
    def of(cls, organization: Organization, advice: Advice, code: str) -> "Rota":
        assert advice.announced
        groups = tuple(
            (name or organization.name, people, present) for name, people, present in advice.announced.groups
        )
        days = [advice.week_start + timedelta(days=at) for at in range(WORKING_DAYS)]
        return cls(organization.name, groups, days, public_holidays(advice.regions, days, code), language(code))

    def marks(self, people: int, present: int) -> Iterator[list[str]]:
        """For each person of a group, where they are on each day."""
        _, open_days = self.speech.gettext, [day for day in self.days if day not in self.holidays]
        places, closed = (_("at home"), _("on site")), _("public holiday")
        for on_site in days_on_site(people, present, self.days[0].toordinal() // 7, len(open_days)):
            by_day = dict(zip(open_days, on_site, strict=True))
            yield [places[by_day[day]] if day in by_day else closed for day in self.days]

    def rows(self, name: str, people: int, present: int) -> Iterator[list[Cell]]:
        """One for each person of a group, with an empty cell for the person's name."""
        for number, marks in enumerate(self.marks(people, present), 1):
            yield [name, number, None, *marks]

    def header(self, between: str = " ") -> list[str]:
        _, speech = self.speech.gettext, self.speech
        days = [f"{speech.weekday(day.weekday())}{between}{speech.day(day)}" for day in self.days]
        return [_("Department"), _("No."), _("Name"), *days]
