"""The days on which a site is open in one week."""

from datetime import date
from functools import lru_cache

from advisor.domain.organization import Organization, Regions
from advisor.domain.weeks import working_days
from advisor.domain.working_week import DAILY
from advisor.incidence.public_holidays import public_holidays


def open_days(site: Organization, week_start: date, country: str) -> tuple[date, ...]:
    """Return the working days, less the closed days, and less the public holidays unless the site works on them."""
    holidays = () if site.works_on_holidays else _holidays(site.regions, week_start, country, site.holiday_region)
    closed = {*site.closed_days_in(week_start), *holidays}
    return tuple(day for day in working_days(week_start, site.working_week) if day not in closed)


@lru_cache(maxsize=4096)  # many sites share a place
def _holidays(regions: Regions, week_start: date, country: str, holiday_region: str | None) -> tuple[date, ...]:
    return tuple(public_holidays(regions, working_days(week_start, DAILY), "en", country, holiday_region))
