"""Finds a country by its ISO code, or by its English, German or native name."""

from functools import cache

from babel import Locale, UnknownLocaleError
from babel.core import get_global
from babel.languages import get_official_languages

from fetchers.errors import closest
from fetchers.places import all_places
from fetchers.tables.text import fold, spellings

_NOT_COUNTRIES = ("EU", "EZ", "UN", "QO", "XA", "XB", "ZZ", "EA", "IC")
_EVERYDAY_NAMES = {
    "AT": "Republik Österreich",
    "CZ": "Czech Republic|Tschechische Republik|Česká republika",
    "DE": "BRD|Bundesrepublik Deutschland|Federal Republic of Germany",
    "GB": "UK|Great Britain|Britain|Großbritannien|England|Scotland|Schottland|Wales|Northern Ireland|Nordirland",
    "IE": "Republic of Ireland",
    "NL": "Holland|The Netherlands",
    "TR": "Turkey",
    "US": "United States of America|Vereinigte Staaten von Amerika",
}


def country_called(text: str) -> str | None:
    """Return the ISO 3166-1 code of the country that a name or code means."""
    return _usual_names().get(fold(text))


def country_in_any_language(text: str) -> str | None:
    """Like `country_called`, but also try all native names, which take a moment to load."""
    return country_called(text) or _native_names(tuple(_codes())).get(fold(text))


def country_name(code: str, language: str = "en") -> str:
    return str(Locale.parse(language).territories.get(code, code))


def nearest_country(text: str) -> str | None:
    return closest(text.title(), [country_name(code, language) for language in ("en", "de") for code in _codes()], 0.7)


@cache
def countries_with_main_city(town: str) -> frozenset[str]:
    """Return the countries that have a time zone named after this town, such as Canada for Toronto."""
    zones = get_global("zone_territories").items()
    return frozenset(country for zone, country in zones if fold(zone.rpartition("/")[2]) == fold(town))


@cache
def _codes() -> list[str]:
    return [code for code in map(str, Locale("en").territories) if code.isalpha() and code not in _NOT_COUNTRIES]


@cache
def _usual_names() -> dict[str, str]:
    names = {code: [code, country_name(code, "en"), country_name(code, "de")] for code in _codes()}
    for alias, codes in get_global("territory_aliases").items():
        if len(alias) == 3 and alias.isalpha() and len(codes) == 1 and codes[0] in names:  # a three-letter code
            names[codes[0]].append(alias)
    for code, others in _EVERYDAY_NAMES.items():
        names[code] += others.split("|")
    covered = _native_names(tuple(key for key in all_places() if key in names))
    return covered | {spelling: code for code in names for name in names[code] for spelling in spellings(name)}


@cache
def _native_names(codes: tuple[str, ...]) -> dict[str, str]:
    names: dict[str, str] = {}
    for code in codes:
        for language in get_official_languages(code, de_facto=True):
            try:
                names |= dict.fromkeys(filter(None, spellings(country_name(code, language))), code)
            except (UnknownLocaleError, ValueError):
                continue
    return names
