"""The countries and states that have figures of everyday illness, by ISO 3166 key or by name.

They are the rows of places.tsv. Germany's own districts and states are in `regions`, under their official keys.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fetchers.regions import GERMANY
from fetchers.tables.text import fold, spellings

HOME_COUNTRY = "DE"
MONTH_FIRST = frozenset({"US"})  # the countries that write a date so in English
LETTER_PAPER = frozenset({"US", "CA", "MX"})  # the others print on A4


@dataclass(frozen=True)
class Place:
    key: str
    english: str
    german: str
    timezone: str  # where most of its people live
    source: str  # the kind that has its everyday illness
    series: str = ""  # which of the ECDC's rates is read for it, and at which ages
    also: str = ""  # further names, and large cities that no other place has

    @property
    def region_key(self) -> str:
        """Return the key under which organizations and figures are stored."""
        return GERMANY if self.key == HOME_COUNTRY else self.key

    @property
    def names(self) -> list[str]:
        return [self.english, self.german, *filter(None, self.also.split("|"))]

    def label(self, language: str = "en") -> str:
        return self.german if language == "de" else self.english


@cache
def all_places() -> dict[str, Place]:
    lines = Path(__file__).with_name("places.tsv").read_text(encoding="utf-8").splitlines()[1:]
    return {place.key: place for place in (Place(*line.split("\t")) for line in lines)}


@cache
def _by_name() -> dict[str, Place]:
    places = all_places().values()
    return {spelling: place for place in places for name in (place.key, *place.names) for spelling in spellings(name)}


def place_called(text: str) -> Place | None:
    """Find a place by key or name, also from "Chicago, Illinois" or "Chicago, IL"."""
    if place := _by_name().get(fold(text)):
        return place
    town, _, rest = text.rpartition(",")
    inner = _by_name().get(fold(town))
    outer = (inner and _by_name().get(fold(f"{country_of(inner.key)}-{rest}"))) or _by_name().get(fold(rest))
    return inner if inner and outer and inner.key.startswith(outer.key) else None


def search_places(text: str) -> list[Place]:
    wanted, exact = fold(text), place_called(text)
    return [
        place
        for place in all_places().values()
        if place is exact or any(wanted in spelling for name in place.names for spelling in spellings(name))
    ]


def country_of(region_key: str) -> str:
    """Return the country of a built-in source's region."""
    return HOME_COUNTRY if region_key.isdigit() else region_key[:2]


def place_of(region_key: str) -> Place | None:
    """Return a region's place, which is Germany for any German region."""
    return all_places().get(HOME_COUNTRY if region_key.isdigit() else region_key)
