"""Weeks that are given by number, as the days on which they end."""

import re
from datetime import date, timedelta

from fetchers.tables.dates import week_of
from fetchers.tables.text import Cell, key_of

_SIX_DIGITS = re.compile(r"((?:19|20)\d\d)[-/. ]?(\d\d)")
_BARE = re.compile(r"(?:k?w ?)?(\d{1,2})\.?", re.IGNORECASE)


def end_of(week: Cell, year: Cell, mmwr: bool) -> Cell:
    """The date, where the cells name a week. Anything else is returned as it is, to be read or refused as a date."""
    text = key_of(week)
    if match := _SIX_DIGITS.fullmatch(text):
        named = int(match[1]), int(match[2])
    elif (match := _BARE.fullmatch(text)) and re.fullmatch(r"(19|20)\d\d", key_of(year)):
        named = int(key_of(year)), int(match[1])
    elif (found := week_of(week)) is not None:
        named = found
    else:
        return week
    first, next_first = (_first_week_ends(named[0] + step, mmwr) for step in (0, 1))
    end = first + timedelta(weeks=named[1] - 1)
    return end if first <= end < next_first else f"week {named[1]} of {named[0]}"


def is_bare(week: Cell) -> bool:
    return _BARE.fullmatch(key_of(week)) is not None


def _first_week_ends(year: int, mmwr: bool) -> date:
    """In both systems it holds 4 January. An MMWR week ends on Saturday, and an ISO week on Sunday."""
    fourth = date(min(max(year, 1), 9990), 1, 4)
    return fourth + timedelta(days=((5 if mmwr else 6) - fourth.weekday()) % 7)
