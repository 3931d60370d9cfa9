"""One year's reply from SurvStat, as a matrix of cases by week and district."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache

import numpy as np

from fetchers import regions
from fetchers.errors import BadValue
from fetchers.feeds.survstat_soap import ReplyTable
from fetchers.tables.columns import Floats, Ints, Skipped
from fetchers.tables.numbers import number

_TOTAL = "Gesamt"
_NO_DISTRICT = "?????"
_WEEK = re.compile(r"(\d{4})-K?W(\d\d?)")
_LAST_BRACKET = re.compile(r"\[([^\[\]]*)\]$")


@dataclass(frozen=True)
class YearOfCases:
    sundays: Ints  # the ordinal of each week's last day, ascending
    cases: Floats  # a row for each week, and a column for each reporting district. NaN where unknown
    districts: list[str]  # the keys that the reply has a column for


@cache
def populations() -> Floats:
    """Return the population of each reporting district, in the order of `regions.reporting_districts`."""
    return np.array([regions.all_regions()[key].population for key in regions.reporting_districts()], np.float64)


def cases_in(table: ReplyTable, year: int, skipped: Skipped) -> YearOfCases:
    """Read the cases of `year`. An empty cell becomes 0; the caller decides in which weeks that is a real zero."""
    keys = regions.reporting_districts()
    columns = _district_columns(table, {*keys, *regions.SPLIT_OFF}, year, skipped)
    weeks = _week_rows(table, year)
    sundays = sorted(weeks)
    count_of = {text: _count(text) for text in set().union(*weeks.values())}
    cells = np.array([[count_of[text] for text in weeks[sunday]] for sunday in sundays], np.float64)
    cells = cells.reshape(len(sundays), len(table.columns))

    cases = np.full((len(sundays), len(keys)), np.nan)
    is_listed = np.array([key in columns for key in keys])
    cases[:, is_listed] = cells[:, [columns[key] for key in keys if key in columns]]
    for key, (_, former) in regions.SPLIT_OFF.items():
        if key in columns:
            cases[:, keys.index(former)] += cells[:, columns[key]]
    for week, district in np.argwhere(is_listed & ~(cases <= populations())).tolist():
        text = weeks[sundays[week]][columns[keys[district]]] or ""
        where = f"{date.fromordinal(sundays[week]):%G-KW%V}, district {keys[district]}"
        skipped.add(f'{where}: "{text[:40]}" is not a possible number of cases')
        cases[week, district] = np.nan
    return YearOfCases(np.array(sundays, np.int64), cases, [key for key in columns if key not in regions.SPLIT_OFF])


def _district_columns(table: ReplyTable, known: set[str], year: int, skipped: Skipped) -> dict[str, int]:
    """Return each district's column index. Totals and cases without a district are left out."""
    columns = {}
    for index, (caption, member) in enumerate(table.columns):
        key = found[1] if (found := _LAST_BRACKET.search(member)) else ""
        if caption == _TOTAL or key == _NO_DISTRICT:
            continue
        if key in columns:
            raise BadValue(f"it has two columns for district {key}")
        if key in known:
            columns[key] = index
        elif any(cells[index] for _, cells in table.rows):
            skipped.add(f'{year}, column "{caption[:40]}": "{key[:20]}" is an unknown district')
    return columns


def _week_rows(table: ReplyTable, year: int) -> dict[int, list[str | None]]:
    """Return each week's cells by its Sunday. Any other row must be the total or empty, like a spare week 53."""
    weeks = {}
    for caption, cells in table.rows:
        sunday = _sunday_of(caption, year)
        if sunday in weeks:
            raise BadValue(f'it has the row "{caption}" twice')
        if sunday:
            weeks[sunday] = cells
        elif caption != _TOTAL and any(_count(text) != 0 for text in set(cells)):
            raise BadValue(f'the row "{caption[:40]}" has cases, but is no week of {year}')
    return weeks


def _sunday_of(caption: str, year: int) -> int | None:
    if (week := _WEEK.fullmatch(caption)) and int(week[1]) == year:
        with suppress(ValueError):
            return date.fromisocalendar(year, int(week[2]), 7).toordinal()
    return None


def _count(text: str | None) -> float:
    """Return the cases in a cell, or NaN if it holds no count. The reply is German, so "1.148" is 1148."""
    if not (text and text.strip()):
        return 0
    with suppress(BadValue):
        if (value := number(text, mark=",")) >= 0 and value.is_integer():
            return value
    return np.nan
