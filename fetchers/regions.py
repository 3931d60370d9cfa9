"""Germany's districts and states, by official key or by name.

The populations in regions.tsv are those of the Robert Koch-Institut's workbook of incidences of 2022-02-08.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fetchers.errors import BadValue, closest
from fetchers.tables.text import Cell, exact, fold, key_of, spellings

ONLY_REGION = "all"  # of an own table without a region column
GERMANY = "00"
BERLIN = "11000"
# Districts that have left another one since the populations were counted: each one's name, and that other's key.
SPLIT_OFF = {"06415": ("Hanau", "06435")}
_CITY_STATES = {"02": "02000", "11": BERLIN}  # the same place under two keys
_TITLES = {
    "city": ("Stadt", "SK", "Stadtkreis", "kreisfreie Stadt", "Landeshauptstadt", "city", "city of"),
    "district": ("Landkreis", "LK", "Kreis", "Land", "district", "district of"),
    "state": ("Land", "Bundesland", "Freistaat", "state", "state of"),
    "borough": ("SK", "Bezirk"),
    "country": (),
}
_QUALIFIER = re.compile(r" (?:am|im|an der|in der) .*| \(.*")
_SHORTENED = {" an der ": " a.d.", " in der ": " i.d.", " am ": " a.", " im ": " i.", "Oberpfalz": "OPf."}


class UnknownRegion(BadValue):
    pass


@dataclass(frozen=True)
class Region:
    key: str
    kind: str
    name: str
    english: str = ""
    also: str = ""
    population: int = 0  # only of the reporting districts

    def label(self, language: str = "en") -> str:
        """Return the name, with its title if a city and a district or state share it."""
        if len(_keys_by_name()[fold(self.name)]) > 1:
            return f"{_TITLES[self.kind][0]} {self.name}"
        return self.english if self.english and language != "de" else self.name


@cache
def all_regions() -> dict[str, Region]:
    lines = Path(__file__).with_name("regions.tsv").read_text(encoding="utf-8").splitlines()[1:]
    return {region.key: region for region in map(_region_of, lines)}


def _region_of(line: str) -> Region:
    key, kind, name, english, also, population = (line + "\t" * 3).split("\t")[:6]
    return Region(key, kind, name, english, also, int(population or 0))


def reporting_districts() -> list[str]:
    """Return the keys that the district file reports under: Berlin's boroughs, not Berlin."""
    return [key for key in all_regions() if len(key) == 5 and key != BERLIN]


def states() -> list[str]:
    return [key for key, region in all_regions().items() if region.kind == "state"]


def twin(key: str) -> str | None:
    """Return the other key of Berlin or Hamburg."""
    return _CITY_STATES.get(key) or (key[:2] if key in _CITY_STATES.values() else None)


@cache
def _keys_by_number() -> dict[str, str]:
    return {fold(key): key for key in all_regions()}


def official_key(cell: Cell) -> str | None:
    """Return the official key in a cell, even if a spreadsheet has treated it as a number."""
    return _keys_by_number().get(fold(cell))


def _names(region: Region) -> set[str]:
    short = region.name
    for long, abbreviation in _SHORTENED.items():
        short = short.replace(long, abbreviation)
    names = {region.name, short, region.english, *region.also.split("|")} - {""}
    # "Brandenburg" alone is the state, not Brandenburg an der Havel.
    return names if region.key == "12051" else names | {_QUALIFIER.sub("", region.name)}


@cache
def _keys_by_name() -> dict[str, set[str]]:
    index = defaultdict(set)
    for region in all_regions().values():
        titles = [fold(title) for title in _TITLES[region.kind]]
        for name in {spelling for known in _names(region) for spelling in spellings(known)}:
            if region.key not in _CITY_STATES:
                index[name].add(region.key)
            for title in titles:
                index[title + name].add(region.key)
                index[name + title].add(region.key)
    return dict(index)


def mistyped(text: str) -> str | None:
    """Return the name that differs by one missing, extra or swapped letter.

    A replaced letter is another place: Homburg.
    """
    names = {fold(region.name): region.name for region in all_regions().values()}
    meant, typed = closest(fold(text), names, 0.85) or "", fold(text)
    return names.get(meant) if abs(len(meant) - len(typed)) == 1 or sorted(meant) == sorted(typed) else None


def all_called(name: str) -> list[Region]:
    return [all_regions()[key] for key in sorted(_keys_by_name().get(fold(name), ()))]


def search(text: str) -> list[Region]:
    wanted = fold(text)
    if key_of(text).isdigit():
        exact = official_key(text)
        return [region for key, region in all_regions().items() if key == exact or key.startswith(key_of(text))]
    exact_keys = _keys_by_name().get(wanted, set())
    return [
        region
        for region in all_regions().values()
        if region.key in exact_keys
        or any(wanted in spelling for name in _names(region) for spelling in spellings(name))
    ]


def table_key(name: Cell, look_alikes: Collection[str]) -> str:
    """Return the key of an own table's region. It keeps its accents if another name differs only in them."""
    folded = fold(name)
    return exact(name) if folded in look_alikes else folded


def find_among(text: str, names: Mapping[str, str]) -> str:
    """Return the key of the own table's region that `text` means. `names` maps the keys to the table's names."""
    if key := next((key for key in (exact(text), fold(text)) if key in names), None):
        return key
    found = [key for key, name in names.items() if fold(text) in spellings(name)]
    if not found and (official := known_key(text)):
        found = [key for key, name in names.items() if known_key(name) == official]
    if len(found) == 1:
        return found[0]
    alike = found or [key for key, name in names.items() if fold(text) in map(fold, re.split(r"[\s,()]+", name))]
    meant = _keys_by_name().get(fold(text), set())
    if len(alike := alike or [key for key, name in names.items() if known_key(name) in meant]) > 1:
        raise _ambiguous(text, [f'"{names[key]}"' for key in alike[:10]])
    raise _unknown(text, [names[key] for key in alike] or list(names.values()))


def known_key(text: str) -> str | None:
    """Return the official key, if a key or name means exactly one region."""
    keys = _keys_by_name().get(fold(text), set())
    return official_key(text) or (next(iter(keys)) if len(keys) == 1 else None)


def _ambiguous(text: str, choices: list[str]) -> BadValue:
    return BadValue(
        '"%(value)s" is ambiguous; use %(one)s or %(other)s', value=text, one=", ".join(choices[:-1]), other=choices[-1]
    )


def _perhaps(text: str, meant: str) -> BadValue:
    return UnknownRegion('"%(value)s" is unknown; did you mean "%(meant)s"?', value=text[:60], meant=meant)


def _unknown(text: str, names: list[str]) -> BadValue:
    if meant := closest(text, names) or closest(text.title(), names):
        return _perhaps(text, meant)
    return UnknownRegion(
        '"%(value)s" is unknown; use a name or key such as "%(meant)s"', value=text[:60], meant=names[-1]
    )
