"""Dates from one day to another, such as a week or the days of a sick note."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from fetchers.errors import Ambiguous, BadValue
from fetchers.tables import dates
from fetchers.tables.text import Cell, text_of

Span = tuple[date, date]
UNTIL = re.compile(
    r" (?:-|bis zum|bis|to|until) | ?[–—] ?"
    r"|(?:(?<=\.)|(?<=[./]\d\d)|(?<=[./]\d{4})) ?- ?(?=\d+[./])"  # a hyphen between dates that have none
    r"|(?<=-\d\d)/",  # ISO 8601
    re.IGNORECASE,
)
_WITHOUT_YEAR = re.compile(r"(\d{1,2})\.(?:(\d{1,2})\.?)?")


def spans_in(cells: Sequence[Cell], order: str | None) -> list[Span | None]:
    halves = [UNTIL.split(text_of(cell)[:80].removeprefix("vom ")) if isinstance(cell, str) else [] for cell in cells]
    if all(len(pair) != 2 for pair in halves):
        return [None] * len(cells)
    order = order or dates.date_order(half for halve in halves for half in halve)
    return [_span(halve[0], halve[1], order) if len(halve) == 2 else None for halve in halves]


def _span(start: str, end: str, order: str | None) -> Span | None:
    try:
        last = dates.day_of(end, order)
        short = _WITHOUT_YEAR.fullmatch(start)
        first = _before(last, int(short[1]), int(short[2] or 0)) if short else dates.day_of(start, order)
    except Ambiguous:
        raise
    except BadValue:
        return None
    return (first, last) if first and first <= last else None


def _before(last: date, day: int, month: int) -> date | None:
    """Complete the first day of a span such as "28.12. - 03.01.2021" or "14.-20.12.2020"."""
    month = month or (last.month if day <= last.day else (last.month - 2) % 12 + 1)
    with suppress(ValueError):
        return date(last.year - (month > last.month), month, day)
    return None
