"""Weeks that are given by number, as the days on which they end."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, timedelta

from fetchers.errors import BadValue
from fetchers.tables.dates import week_of
from fetchers.tables.text import Cell, key_of

Week = tuple[int, int]  # the year and the number
_YEAR = r"(?P<y>(?:19|20)\d\d)"
_WITHOUT_A_WORD = [
    re.compile(_YEAR + r"(?P<w>\d\d)"),
    re.compile(_YEAR + r"(?:[-/_ ]|\.(?=\d\d)) ?(?P<w>\d{1,2})"),  # 2021.1 can be what a spreadsheet left of 2021.10
    re.compile(r"(?P<w>\d{1,2})[-/._ ] ?" + _YEAR),
]
_BARE = re.compile(r"(?:k?w|woche|week)? ?(\d{1,2})\.?(?: ?kw)?", re.IGNORECASE)
_SEASON = re.compile(_YEAR + r" ?[-/–_] ?(?:19|20)?(?P<next>\d\d)")
_SPRING, _AUTUMN = 20, 40  # publishers begin their seasons anywhere between these weeks


def are_weeks(cells: Sequence[Cell]) -> bool:
    """Return whether a column holds weeks, judging by its cells alone. 2021-13 shows that 2021-01 is no month."""
    found = [week for cell in cells if (week := _numbers(cell))]
    if len(found) <= len(cells) / 2:
        return False
    if all(number <= 12 for _, number in found):
        raise BadValue(
            '"%(value)s" could be a month, which gives no 7-day figure. If it is a week, set weeks = "iso"',
            value=key_of(next(filter(_numbers, cells))),
        )
    return True


def is_bare(week: Cell) -> bool:
    return _BARE.fullmatch(key_of(week)) is not None


def ends_of(cells: Sequence[tuple[Cell, Cell]], mmwr: bool) -> list[Cell]:
    """Return the last day for each pair of a week and a year or season, in the table's order.

    A cell that names no week is returned unchanged, or as the error, to be read or refused as a date.
    """
    in_seasons: dict[int, dict[int, int]] = defaultdict(dict)  # each week's place in its season's rows
    for week, year in cells:
        if (first := _season(year)) and (bare := _BARE.fullmatch(key_of(week))):
            in_seasons[first].setdefault(int(bare[1]), len(in_seasons[first]))
    named = [_named(week, year, in_seasons) for week, year in cells]
    listed = {week for week in named if isinstance(week, tuple)}
    ends: list[Cell] = []
    for dated in named:
        if isinstance(dated, tuple):
            ends.append(_end(_in_its_own_year(dated, listed, mmwr), mmwr) or f"week {dated[1]} of {dated[0]}")
        elif isinstance(dated, date) and dated.day == 1 and listed:
            ends.append(f"{dated:%m/%Y}, which the spreadsheet took for a month")
        else:
            ends.append(dated)
    return ends


def _numbers(cell: Cell) -> Week | None:
    match = next(filter(None, (form.fullmatch(key_of(cell)) for form in _WITHOUT_A_WORD)), None)
    return (int(match["y"]), int(match["w"])) if match else None


def _named(week: Cell, year: Cell, in_seasons: Mapping[int, Mapping[int, int]]) -> Week | Cell:
    if not (bare := _BARE.fullmatch(key_of(week))):
        return _numbers(week) or week_of(week) or week
    number = int(bare[1])
    if first := _season(year):
        found = _year_in_season(first, number, in_seasons[first])
        return (found, number) if found else f"week {number} of {key_of(year)}, which could be in either year"
    return (int(key_of(year)), number) if re.fullmatch(_YEAR, key_of(year)) else week


def _season(cell: Cell) -> int | None:
    """Return a season's first year, such as 2020 for 2020/21."""
    match = _SEASON.fullmatch(key_of(cell))
    return int(match["y"]) if match and (int(match["y"]) + 1) % 100 == int(match["next"]) else None


def _year_in_season(first: int, number: int, places: Mapping[int, int]) -> int | None:
    """Return the year of a season's week.

    A summer week joins the autumn or spring that its rows reach without a gap.
    """
    if not _SPRING < number < _AUTUMN:
        return first + (number <= _SPRING)
    if all(_SPRING < place < _AUTUMN for place in places):  # the season has only just begun
        return first
    to_spring, to_autumn = (
        other in places and abs(places[other] - places[number]) == abs(other - number) for other in (_SPRING, _AUTUMN)
    )
    return None if to_spring == to_autumn else first + to_spring


def _in_its_own_year(week: Week, listed: Collection[Week], mmwr: bool) -> Week:
    """Correct the year of a week around New Year from its neighbours. Spreadsheets file it under the calendar year."""
    year, number = week
    last_years_end = _end((year - 1, number), mmwr)
    if last_years_end and last_years_end.year == year:
        follows_its_year = (year, number - 1) in listed
        follows_last_year = (year - 1, number - 1) in listed
        if _end(week, mmwr) is None:
            return (year - 1, number) if follows_last_year or not follows_its_year else week
        return (year - 1, number) if follows_last_year and not follows_its_year else week
    begins_in_december = _first_week_ends(year + 1, mmwr).day < 7
    if number == 1 and begins_in_december and (year, 52) in listed and (year, 2) not in listed:
        return year + 1, 1
    return week


def _end(week: Week, mmwr: bool) -> date | None:
    year, number = week
    end = _first_week_ends(year, mmwr) + timedelta(weeks=number - 1)
    return end if number >= 1 and end < _first_week_ends(year + 1, mmwr) else None


def _first_week_ends(year: int, mmwr: bool) -> date:
    """Return the last day of week 1, which holds 4 January.

    An MMWR week ends on Saturday, and an ISO week on Sunday.
    """
    fourth = date(min(max(year, 1), 9990), 1, 4)
    return fourth + timedelta(days=((5 if mmwr else 6) - fourth.weekday()) % 7)
