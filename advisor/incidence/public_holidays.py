"""The public holidays of an organization's place."""

from datetime import date
from functools import cache

from advisor.domain.organization import Regions
from advisor.incidence.school_holidays import STATES, states_of
from fetchers.regions import known_key

_LANGUAGES = {"en": "en_US", "de": "de"}  # as the package names them
_AUGSBURG = "09761"
# 15 August is a holiday in Bavaria's municipalities that are mostly Catholic. After the State Office for Statistics,
# that is each municipality of the districts whose keys begin so, except those named after them.
_CATHOLIC = ("091", "092", "093", "097", "09461", "09661", "09662", "09663", "09671", "09676")
_PARTLY_CATHOLIC = ("09371", "09374", "09773", "09774", "09778", "09779")


def public_holidays(regions: Regions, days: list[date], language: str) -> dict[date, str]:
    """Those among the days, with their names.

    Of several places the state with the most weight counts, and its district with the most. For Germany the days
    that all states share count. A region of an own table that is no German place has none.
    """
    if not (german := tuple((key, weight) for region, weight in regions if (key := known_key(region)))):
        return {}
    state, _ = max(states_of(german), key=lambda weighted: weighted[1])
    place, _ = max((region for region in german if region[0].startswith(state)), key=lambda weighted: weighted[1])
    subdivision = "Augsburg" if place == _AUGSBURG else STATES[state][0] if state in STATES else None
    is_catholic = place.startswith(_CATHOLIC) and place not in _PARTLY_CATHOLIC
    calendars = [_calendar(subdivision, is_catholic, day.year, language) for day in days]
    return {day: calendar[day] for day, calendar in zip(days, calendars, strict=True) if day in calendar}


@cache
def _calendar(subdivision: str | None, is_catholic: bool, year: int, language: str) -> dict[date, str]:
    from holidays import country_holidays

    categories = ("public", "catholic") if is_catholic else ("public",)
    return dict(country_holidays("DE", subdivision, year, language=_LANGUAGES[language], categories=categories))
