"""Adds up the stored weeks of some sites, a batch at a time, so that memory does not grow with the weeks."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import Any, NamedTuple

from advisor.domain.organization import Organization
from advisor.domain.season import Period, ReportWeek, SiteSummary, Totals
from advisor.errors import InputError
from advisor.service import Service
from advisor.store import clock_readings, report_weeks, state
from advisor.store.database import chunks
from fetchers.errors import BadValue
from fetchers.tables.dates import day_of

_WEEKS_AT_ONCE = 2000
_LAST_YEAR = 2200


class SiteSeason(NamedTuple):
    summary: SiteSummary
    weeks: list[ReportWeek]


class SeasonReport:
    """The report on some sites. `totals` is complete once `sites()` has been read to its end."""

    def __init__(
        self, service: Service, organizations: Sequence[Organization], first: str = "", last: str = ""
    ) -> None:
        self._database, self._organizations = service.database, organizations
        self._only = organizations[0] if len(organizations) == 1 else None
        with self._database.read() as db:
            self._now = clock_readings.newest_time(db, service.clock.now())
            newest = report_weeks.newest_week(db, self._now, self._only.id if self._only else None)
            pruned = state.get(db, state.PRUNED_THROUGH) or ""
        self.period = Period.chosen(_day(first, "from"), _day(last, "to"), newest or service.clock.today())
        self.totals = Totals()
        self.pruned_through: date | None = None  # only if that touches the period
        with suppress(ValueError):
            self.pruned_through = day if (day := date.fromisoformat(pruned)) >= self.period.first else None

    @property
    def name(self) -> str:
        """Return the site's name, or an empty string for several sites."""
        return self._only.name if self._only else ""

    def sites(self) -> Iterator[SiteSeason]:
        self.totals = Totals()
        for batch in chunks(self._organizations, min(max(_WEEKS_AT_ONCE // (len(self.period.mondays) + 1), 1), 500)):
            with self._database.read() as db:
                stored = report_weeks.weeks_of(db, [site.id for site in batch], self.period, self._now)
            for site in batch:
                weeks = stored.get(site.id, [])
                summary = SiteSummary.of(site.name if self._only else site.handle, weeks)
                self.totals.add(summary, weeks)
                yield SiteSeason(summary, weeks)

    def season_before(self) -> tuple[Period, SiteSeason] | None:
        """Return a single site's season before this one, if any of it is stored."""
        if not (self._only and self.period.is_season):
            return None
        period = Period.season_of(self.period.first - timedelta(days=1))
        with self._database.read() as db:
            weeks = report_weeks.weeks_of(db, [self._only.id], period, self._now).get(self._only.id)
        return (period, SiteSeason(SiteSummary.of(self._only.name, weeks), weeks)) if weeks else None

    def as_dict(self) -> dict[str, Any]:
        """Return the JSON of `report --json`."""
        sites = [site.summary.as_dict() for site in self.sites()]
        first, last = map(str, self.period)
        return {"from": first, "to": last, "organizations": sites, "totals": self.totals.amounts}


def _day(text: str, field: str) -> date | None:
    if not text.strip():
        return None
    with suppress(BadValue):
        if (day := day_of(text.strip())).year <= _LAST_YEAR:
            return day
    raise InputError('must be a date such as 2024-07-01, not "%(value)s"', field, value=text[:60])
