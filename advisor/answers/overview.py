"""Lists this week's status of all sites, with those that must act first."""

from advisor.domain.overview import OverviewRow, urgent_first
from advisor.errors import InputError
from advisor.service import Service
from advisor.spreadsheets import as_csv, as_xlsx
from advisor.store import organizations
from advisor.store.site_search import Search
from advisor.store.this_week import overview_rows, this_weeks
from advisor.words.overview import COLUMN_WIDTHS, OverviewWording


def search_for(text: str) -> Search:
    """Return the search for a text, with the place that an import would read it as."""
    if not text.strip() or "@" in text or text.strip().isdigit():
        return Search(text)
    from advisor.intake.address import Address, locate  # imported late, because `advisor overview` needs no places

    try:
        place = locate(Address(text.strip()), needs_district=False)
    except InputError:
        return Search(text)
    if place.state and place.state.region == place.state.country:
        return Search(text, holiday_region=place.state.key)
    return Search(text, place.region)


def overview(service: Service, text: str = "", only_in_trouble: bool = False) -> list[OverviewRow]:
    now = service.clock.now()
    with service.database.read() as db:
        found = organizations.search(db, search_for(text), troubled_at=now if only_in_trouble else None)
        return urgent_first(overview_rows(found, this_weeks(db, found, now)))


def overview_file(service: Service, rows: list[OverviewRow], xlsx: bool, code: str) -> bytes:
    table = OverviewWording(code, service.settings).table(rows)
    return as_xlsx(table, "overview", COLUMN_WIDTHS) if xlsx else as_csv(table, code)
