"""Builds the condition for a search by name, address or place."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, select, union_all

from advisor.domain.organization import name_key
from advisor.store.organization_format import regions_of
from advisor.store.tables import organizations, overview_recipients, recipients
from fetchers.places import country_of, place_of
from fetchers.regions import GERMANY, all_regions
from fetchers.tables.text import fold, spellings

_SHORTEST_PLACE = 3  # letters; fewer would match too many places
_LATIN = [chr(code) for code in range(0xE0, 0x180)]
_ACCENTED = {
    plain: "".join(letter for letter in _LATIN if unicodedata.normalize("NFD", letter)[0] == plain)
    for plain in "aceinosuyz"
}


class Search(NamedTuple):
    text: str = ""
    region: str = ""  # the key of the district, state or country that the text names as a whole
    holiday_region: str = ""  # of a state that has no figures of its own


EVERYBODY = Search()


def matching_text(db: Connection, wanted: Search) -> ColumnElement[bool]:
    key = name_key(wanted.text)
    by_address = [
        select(addresses.c.organization_id).where(addresses.c.address_key.contains(key, autoescape=True))
        for addresses in (recipients, overview_recipients)
    ]
    # As a subquery this reads an index. As a plain condition it would read every organization's whole row.
    places: list[ColumnElement[bool]] = [organizations.c.regions.in_(_stored_regions(db, wanted))]
    places += [organizations.c.holiday_region == wanted.holiday_region] if wanted.holiday_region else []
    by_place = (select(organizations.c.id).where(place).correlate(None) for place in places)
    return _by_name(key) | organizations.c.id.in_(union_all(*by_address, *by_place))


def _by_name(key: str) -> ColumnElement[bool]:
    """Match a part of the name, in which a plain letter also stands for its accented forms."""
    exact = "".join(f"[{letter}{_ACCENTED[letter]}]" if letter in _ACCENTED else re.escape(letter) for letter in key)
    # LIKE is much quicker than a regular expression in SQLite, so it discards most names first.
    rough = "".join("_" if letter in _ACCENTED or letter in "%\\" else letter for letter in key)
    return organizations.c.name_key.like(f"%{rough}%") & organizations.c.name_key.regexp_match(exact)


def _stored_regions(db: Connection, wanted: Search) -> list[str]:
    """Return the values of the column `regions` that lie in the wanted region, or in one that begins with the text."""
    beginning = fold(wanted.text)
    if not wanted.region and (len(beginning) < _SHORTEST_PLACE or beginning.isdigit()):
        return []

    def fits(key: str) -> bool:
        wider = (key, key[:2], GERMANY) if key.isdigit() else (key, country_of(key))
        has_such_a_name = any(name.startswith(beginning) for name in _spellings_of(key))
        return wanted.region in wider or (len(beginning) >= _SHORTEST_PLACE and has_such_a_name)

    stored = db.scalars(select(organizations.c.regions).distinct())
    return [regions for regions in stored if any(fits(key) for key, _ in regions_of(regions))]


@lru_cache(maxsize=4096)
def _spellings_of(key: str) -> set[str]:
    """Return the spellings of the names of a region, its state and its country, and of each word in them."""
    names = {key}
    if key in all_regions():
        regions = [all_regions()[each] for each in (key, key[:2], GERMANY) if each in all_regions()]
        names = {name for region in regions for name in (region.name, region.english)}
    elif (place := place_of(key)) and (country := place_of(country_of(key)) or place):
        names = {place.english, place.german, country.english, country.german}
    return {spelling for name in names for part in (name, *re.split("[ -]", name)) for spelling in spellings(part)}
