"""The period of a report, and the sums over a site's stored weeks."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple, Self

from advisor.domain.weeks import WEEK
from advisor.domain.working_week import head_count
from advisor.errors import InputError

AMOUNTS = ("sick_days_saved", "working_days_lost", "infections_spared")
REPORT_MONTH = 5  # its first mails link the report
_FIRST_MONTH = 7
_LONGEST = timedelta(days=3660)


class Period(NamedTuple):
    """The weeks whose Monday lies from `first` to `last`."""

    first: date
    last: date

    @classmethod
    def season_of(cls, day: date) -> Self:
        year = day.year - (day.month < _FIRST_MONTH)
        return cls(date(year, _FIRST_MONTH, 1), date(year + 1, _FIRST_MONTH, 1) - timedelta(days=1))

    @classmethod
    def chosen(cls, first: date | None, last: date | None, newest: date) -> Self:
        """Complete a period. A missing end is that of the other end's season, or else of the `newest` week's."""
        season = cls.season_of(first or last or newest)
        period = cls(first or season.first, last or season.last)
        if period.last < period.first:
            raise InputError("must not be before the first day", "to")
        if period.last - period.first > _LONGEST:
            raise InputError("must be within ten years of the first day", "to")
        return period

    @property
    def is_season(self) -> bool:
        return self == self.season_of(self.first)

    @property
    def mondays(self) -> list[date]:
        monday = self.first + timedelta(days=-self.first.weekday() % 7)
        return [monday + WEEK * later for later in range((self.last - monday).days // 7 + 1)]


class ReportWeek(NamedTuple):
    """What a site was told in one week. A number that does not apply is None."""

    monday: date
    state: str  # advice, no_data, closed or damaged
    level: str | None = None
    illness: float = 0  # the level's number or, without a level, the incidence
    incidence: float | None = None  # only where the source has no level
    employees: int | None = None
    present: int | None = None
    usual_present: int | None = None
    steps: tuple[str, ...] | None = None
    expected_sick_days: float | None = None
    sick_days_saved: float | None = None
    working_days_lost: float | None = None
    infections_spared: float | None = None
    in_shifts: bool = False
    is_undelivered: bool = False  # it had mail, and none of that arrived

    def undelivered(self) -> Self:
        """Return the week without savings and costs, since nobody can have followed its advice."""
        nothing: dict[str, Any] = {amount: 0.0 for amount in AMOUNTS if getattr(self, amount) is not None}
        return self._replace(is_undelivered=True, **nothing)

    @property
    def is_restricted(self) -> bool:
        return (self.present or 0) < (self.usual_present or 0)

    @property
    def head_count(self) -> float:
        return head_count(self.present or 0, self.employees or 1, self.in_shifts)

    @property
    def asks_something(self) -> bool:
        return bool(self.steps) or self.is_restricted


def sum_of(values: Iterable[float | None]) -> float | None:
    """Add up the values that apply. Return None if none does, because missing is not zero."""
    known = [value for value in values if value is not None]
    return sum(known) if known else None


@dataclass(frozen=True)
class SiteSummary:
    name: str
    weeks: int  # with a number
    weeks_without_figure: int
    weeks_closed: int
    weeks_undelivered: int
    weeks_with_steps: int | None
    weeks_restricted: int
    weeks_asked: int
    fewest_present: int | None
    peak: ReportWeek | None
    sick_days_saved: float | None
    working_days_lost: float | None
    infections_spared: float | None
    weeks_by_step: Counter[str]
    fewest_as_told: float | None  # with shifts, a share of those on duty

    @classmethod
    def of(cls, name: str, stored: Sequence[ReportWeek]) -> Self:
        advised = [week for week in stored if week.state == "advice"]
        with_steps = [week.steps for week in advised if week.steps is not None]
        comparable = [week for week in advised if week.level] or [week for week in advised if week.incidence]
        emptiest = min(advised, key=lambda week: week.present or 0, default=None)
        return cls(
            name=name,
            weeks=len(advised),
            weeks_without_figure=sum(week.state == "no_data" for week in stored),
            weeks_closed=sum(week.state == "closed" for week in stored),
            weeks_undelivered=sum(week.is_undelivered for week in advised),
            weeks_with_steps=sum(map(bool, with_steps)) if with_steps else None,
            weeks_restricted=sum(week.is_restricted for week in advised),
            weeks_asked=sum(week.asks_something for week in advised),
            fewest_present=emptiest.present if emptiest else None,
            fewest_as_told=emptiest.head_count if emptiest else None,
            peak=max(comparable, key=lambda week: week.illness, default=None),
            weeks_by_step=Counter(step for steps in with_steps for step in dict.fromkeys(steps)),
            **{amount: sum_of(getattr(week, amount) for week in advised) for amount in AMOUNTS},
        )

    def as_dict(self) -> dict[str, Any]:
        """Return an entry of `organizations` in `report --json`."""
        counts = ("weeks", "weeks_without_figure", "weeks_closed", "weeks_with_steps", "weeks_restricted")
        return {key: getattr(self, key) for key in ("name", *counts, "weeks_undelivered", "fewest_present", *AMOUNTS)}


@dataclass
class Totals:
    """The sums over all sites so far. Its size does not depend on the number of sites."""

    sites: int = 0
    sites_asked: int = 0
    advised_weeks: set[date] = field(default_factory=set)
    asked_weeks: set[date] = field(default_factory=set)
    damaged_weeks: int = 0
    undelivered_weeks: int = 0
    amounts: dict[str, float | None] = field(default_factory=lambda: dict.fromkeys(AMOUNTS))
    covered: Counter[str] = field(default_factory=Counter)  # the number of sites in each amount

    def add(self, site: SiteSummary, weeks: Sequence[ReportWeek]) -> None:
        self.sites += 1
        self.sites_asked += bool(site.weeks_asked)
        self.advised_weeks.update(week.monday for week in weeks if week.state == "advice")
        self.asked_weeks.update(week.monday for week in weeks if week.asks_something)
        self.damaged_weeks += sum(week.state == "damaged" for week in weeks)
        self.undelivered_weeks += site.weeks_undelivered
        for amount in AMOUNTS:
            self.amounts[amount] = sum_of([self.amounts[amount], getattr(site, amount)])
            self.covered[amount] += getattr(site, amount) is not None
