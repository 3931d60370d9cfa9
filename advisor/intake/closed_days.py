"""Reads closed days as people type them: dates and spans, with or without years."""

import re
from datetime import date, timedelta

from advisor.domain.closed_days import LEAP_YEAR, ClosedDays, Closure
from advisor.errors import InputError
from fetchers.errors import AmbiguousDate, BadValue
from fetchers.tables.dates import day_of, is_date, week_of
from fetchers.tables.spans import UNTIL, spans_in
from fetchers.tables.text import Cell, text_of

_LONGEST = 2000  # characters, enough for 80 spans
_BETWEEN_ENTRIES = re.compile(r"[;\n]|,(?! ?\d{4}(?![-./\d]))")  # not the comma of "Dec 24, 2026"
_DOTS = re.compile(r" ?(?:\.{2,}|…) ?")
_NOTHING = ("none", "keine", "no", "nein", "-", "")


def read_closed_days(cell: Cell) -> ClosedDays:
    text = cell if isinstance(cell, str) else text_of(cell)
    if len(text) > _LONGEST:
        raise InputError("is longer than the limit of %(limit)s characters", "closed_days", limit=_LONGEST)
    if isinstance(cell, float) and not cell.is_integer():  # a spreadsheet has made 24.1 of 24.10
        raise _unreadable(text)
    entries = [" ".join(entry.split()) for entry in _BETWEEN_ENTRIES.split(text)]
    return tuple(dict.fromkeys(_closure(entry) for entry in entries if entry.lower() not in _NOTHING))


def _closure(entry: str) -> Closure:
    text = _DOTS.sub(" to ", entry)
    ends = UNTIL.split(text)
    try:
        if len(ends) > 2:
            raise _unreadable(entry)
        if not any(_has_year(end) for end in ends):
            return Closure(_day_of_each_year(ends[0]), _day_of_each_year(ends[-1]))
        first, last = spans_in([text], None)[0] or (day_of(ends[0]), day_of(ends[-1]))
    except AmbiguousDate:
        raise InputError('"%(value)s" can have the day or the month first', "closed_days", value=entry[:60]) from None
    except BadValue:
        raise _unreadable(entry) from None
    if first > last:
        raise InputError('"%(value)s" ends before it begins', "closed_days", value=entry[:60])
    if week_of(ends[0]):  # it stands for its Sunday
        first -= timedelta(days=6)
    return Closure(first.isoformat(), last.isoformat())


def _has_year(text: str) -> bool:
    """Return whether a date has a year. A spreadsheet's serial number has one too."""
    return bool(re.search(r"\d{4}", text)) or (is_date(text) and len(re.findall(r"\d+|[^\W\d]{3,}", text)) > 2)


def _day_of_each_year(text: str) -> str:
    """Read a date without a year, such as 12-24, 24.12., 12/24 or 24 Dec."""
    day: date
    if re.fullmatch(r"\d\d?-\d\d?", text):
        day = day_of(f"{LEAP_YEAR}-{text}")
    else:
        numbers = re.fullmatch(r"\d\d?([./]) ?\d\d?\.?", text)
        day = day_of(f"{text.rstrip('.')}{numbers[1] if numbers else ' '}{LEAP_YEAR}")
    return f"{day:%m-%d}"


def _unreadable(entry: str) -> InputError:
    return InputError(
        '"%(value)s" is no day or span such as 2027-05-07, 2026-12-24..2027-01-01 or, for each year, 12-24..01-01',
        "closed_days",
        value=entry[:60],
    )
