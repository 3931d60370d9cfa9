"""The public holidays of an organization's place."""

from datetime import date
from functools import cache, partial
from typing import Any

from advisor.domain.organization import Regions
from advisor.incidence.school_holidays import STATES, states_of
from fetchers.places import HOME_COUNTRY
from fetchers.regions import GERMANY, known_key

# Midsummer Eve, Christmas Eve and New Year's Eve are days off in Sweden. The package also counts every Sunday there.
_OPTIONS: dict[str, dict[str, Any]] = {"SE": {"categories": ("public", "de_facto"), "include_sundays": False}}
_CODES = {"nb": "no"}  # where the package has another code for a language
_AUGSBURG = "09761"
# 15 August is a holiday in Bavaria's municipalities that are mostly Catholic. After the State Office for Statistics,
# that is each municipality of the districts whose keys begin so, except those named after them.
_CATHOLIC = ("091", "092", "093", "097", "09461", "09661", "09662", "09663", "09671", "09676")
_EICHSFELD = "16061"  # the only whole district of Thuringia or Saxony that has Corpus Christi
_PARTLY_CATHOLIC = ("09371", "09374", "09773", "09774", "09778", "09779")


def public_holidays(
    regions: Regions, days: list[date], language: str, country: str = HOME_COUNTRY, holiday_region: str | None = None
) -> dict[date, str]:
    """Return the public holidays among `days`, with their names.

    They are those of `holiday_region`, else those of the German state, else the nationwide ones. Without a country, as
    for an own table, a German place name still counts. The country is never inferred from a numeric key.
    """
    if not country:
        regions = tuple(region for region in regions if not region[0].isdigit() and known_key(region[0]))
        country = HOME_COUNTRY if regions else ""
    subdivision, is_catholic = _german_calendar(regions) if country == HOME_COUNTRY else (None, False)
    if holiday_region and holiday_region != f"{country}-{'BY' if subdivision == 'Augsburg' else subdivision}":
        country, _, subdivision = holiday_region.partition("-")
        is_catholic = False
    calendars = [_calendar(country, subdivision, is_catholic, day.year, language) for day in days]
    return {day: calendar[day] for day, calendar in zip(days, calendars, strict=True) if day in calendar}


def _german_calendar(regions: Regions) -> tuple[str | None, bool]:
    """Return the calendar's subdivision, and whether its Catholic holidays apply.

    Of several places, the state with the most weight counts, and within it the district with the most.
    """
    keys = tuple((known_key(region) or GERMANY, weight) for region, weight in regions)
    state, _ = max(states_of(keys), key=lambda weighted: weighted[1])
    place, _ = max((region for region in keys if region[0].startswith(state)), key=lambda weighted: weighted[1])
    subdivision = "Augsburg" if place == _AUGSBURG else STATES[state][0] if state in STATES else None
    return subdivision, place.startswith((*_CATHOLIC, _EICHSFELD)) and place not in _PARTLY_CATHOLIC


@cache
def _calendar(country: str, subdivision: str | None, is_catholic: bool, year: int, language: str) -> dict[date, str]:
    """Return a country's calendar.

    A holiday's name is empty if the `holidays` package lacks it in this language, so that no rota mixes languages.
    """
    import holidays

    try:
        nationwide = holidays.country_holidays(country)
    except NotImplementedError:  # it does not know the country
        return {}
    supported = nationwide.supported_languages
    spoken = next((code for code in supported if code.partition("_")[0] == _CODES.get(language, language)), None)
    options = _OPTIONS.get(country) or {"categories": ("public", "catholic") if is_catholic else ("public",)}
    of_place = partial(type(nationwide), years=year, language=spoken, **options)
    days = dict(of_place(subdiv=subdivision if subdivision in nationwide.subdivisions else None))
    if country == "US":  # a state's calendar may lack a federal holiday
        days |= of_place()
    has_names = spoken or (language == "en" and not supported)
    return {day: name if has_names else "" for day, name in days.items()}
