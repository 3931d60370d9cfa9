"""Reads closed days as people type them: dates and spans, with or without years.

An entry is cut at each possible separator, and both halves must be read whole. It is accepted only if all cuts that
work give the same days.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time
from itertools import pairwise, product
from typing import NamedTuple

from advisor.domain.closed_days import LEAP_YEAR, ClosedDays, Closure
from advisor.errors import InputError
from fetchers.errors import BadValue
from fetchers.tables.dates import EARLIEST, MONTHS, day_of
from fetchers.tables.text import Cell, fold, text_of

_LONGEST = 2000  # characters, enough for 80 spans
_LONGEST_ENTRY = 100
_NOTHING = ("none", "keine", "no", "nein", "-", "")
_WEEKDAY = r"mon?|montag|monday|di|dienstag|tues?|tuesday|mi|mittwoch|wed|wednesday|do|donnerstag|thu|thurs|thursday"
_WEEKDAY += r"|fri?|freitag|friday|sat?|samstag|saturday|so|sonntag|sun|sunday"
_WEEKDAY_STARTS = (("mo",), ("di", "tu"), ("mi", "we"), ("do", "th"), ("fr",), ("sa",), ("so", "su"))
_COMMA_AFTER_WEEKDAY = re.compile(rf"\b({_WEEKDAY})\.?,", re.IGNORECASE)
_EVERY_YEAR = re.compile(r",? (?:every year|each year|jedes jahr|jährlich)\b", re.IGNORECASE)
_BETWEEN_ENTRIES = re.compile(r",(?! ?\d{4}(?![./\d]|-\d\d-|-?w))", re.IGNORECASE)  # not that of "Dec 24, 2026"
_AND = re.compile(r",? (?:und|and|sowie) | ?& ?|(?<=\.\d\d\.) ?/ ?(?=\d\d?\.\d)", re.IGNORECASE)
_DAYS_OF_ONE_MONTH = re.compile(
    r"(?:^|(?<=, ))(?P<days>(?:\d\d?\. ?[/,] ?)+\d\d?)\. ?(?P<month>\d\d?\.(?:\d{4}|\d\d)?\*?)(?=,|$)"
)
_UNTIL = re.compile(r" (?:bis zum|bis|to|until|till|through|thru) | ?(?:[-–—…]|\.\.(?!\.)|\.\.\.) ?|(?<=-\d\d)/")

_DAY, _MONTH, _NAME = r"(?P<d>\d\d?)(?:st|nd|rd|th)?", r"(?P<m>\d\d?)", r"(?P<m>[a-zä]{3,9})\.?"
_YEAR, _ANY_YEAR = r"(?P<y>\d{4})", r"(?P<y>\d{4}|\d\d)"
# Two digits after a month's name and a day are never a year, because "Dec 24-31" is a span.
_FORMS = (
    rf"{_YEAR}[-./]{_MONTH}[-./]{_DAY}(?:[ t]00:00(?::00)?)?",
    rf"{_MONTH}-{_DAY}",
    rf"{_DAY}\. ?{_MONTH}(?:\.(?: ?{_ANY_YEAR})?)?",
    rf"{_DAY}\.? ?(?:of )?{_NAME}(?:,? {_ANY_YEAR})?",
    rf"{_DAY}-{_NAME}(?:-{_ANY_YEAR})?",
    rf"{_NAME} ?{_DAY}(?:(?:, ?| ){_YEAR})?",
    rf"{_DAY}\.?(?:(?:, ?| ){_YEAR})?",
)
_DAY_FIRST = (rf"{_DAY}/{_MONTH}(?:/{_ANY_YEAR})?", rf"{_DAY}-{_MONTH}-{_YEAR}")
_MONTH_FIRST = (rf"{_MONTH}/{_DAY}(?:/{_ANY_YEAR})?", rf"{_MONTH}-{_DAY}-{_YEAR}")
_WEEK = r"(?:[kc]?w|woche|week)"
# A week's year has four digits, because "KW 30/31" means two weeks.
_WEEK_FORMS = (
    rf"{_YEAR}[-/_ ]*{_WEEK} ?(?P<w>\d\d?)",
    rf"(?:{_WEEK} ?)?(?P<w>\d\d?)(?:[-/._, ]+{_YEAR})?",
    rf"(?P<w>\d\d?)\.? ?{_WEEK}(?:[-/., ]*{_YEAR})?",
)


class _End(NamedTuple):
    """One end of a span as it was typed. It may leave its month or year to the other end."""

    day: int
    month: int | None
    year: int | None
    weekday: str = ""


def read_closed_days(cell: Cell) -> ClosedDays:
    if isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    text = cell if isinstance(cell, str) else text_of(cell)
    if len(text) > _LONGEST:
        raise InputError("is longer than the limit of %(limit)s characters", "closed_days", limit=_LONGEST)
    if isinstance(cell, float) and not cell.is_integer():  # a spreadsheet has made 24.1 of 24.10
        raise _unreadable(text)
    return tuple(dict.fromkeys(closure for line in re.split(r"[;\n]", text) for closure in _closures(line)))


def _closures(line: str) -> list[Closure]:
    """Read the entries of one line, which commas separate."""
    text = _COMMA_AFTER_WEEKDAY.sub(r"\1", _EVERY_YEAR.sub("*", " ".join(line.split())))
    text = _DAYS_OF_ONE_MONTH.sub(_with_their_month, _AND.sub(", ", text))
    entries = [entry.strip() for entry in _BETWEEN_ENTRIES.split(text) if entry.strip().lower() not in _NOTHING]
    closures = [_closure(entry.removesuffix("*")) for entry in entries]
    if any(entry.endswith("*") and not closure.is_yearly for entry, closure in zip(entries, closures, strict=True)):
        raise _unreadable(line.strip())
    for (entry, closure), (next_entry, next_closure) in pairwise(zip(entries, closures, strict=True)):
        year_may_be_shared = not next_closure.is_yearly and not re.match(r"\d{4}", next_entry)
        if closure.is_yearly and not entry.endswith("*") and year_may_be_shared:
            raise InputError(
                '"%(value)s" has no year, but the next date has one. Give it a year too, or end it with a semicolon',
                "closed_days",
                value=entry[:60],
            )
    return closures


def _with_their_month(found: re.Match[str]) -> str:
    """Write out a list such as "24./31.12.". Days that do not ascend may be of two months, and stay unread."""
    days = re.findall(r"\d+", found["days"])
    if sorted(days, key=int) != days:
        return found[0]
    return ", ".join(f"{day}.{found['month']}" for day in days)


def _closure(entry: str) -> Closure:
    if len(entry) > _LONGEST_ENTRY:
        raise _unreadable(entry)
    text = re.sub(r"^(?:from|vom|von|am) ", "", entry.lower())
    if text.isdigit():  # a spreadsheet's serial number, or 20261224
        with suppress(BadValue):
            return Closure.of(day_of(text).isoformat())
    halves = [(text[: cut.start()], text[cut.end() :]) for cut in _UNTIL.finditer(text)]
    if re.search(rf"(?<![a-z]){_WEEK}(?![a-z])", text):
        found = set(_weeks(text, text)) or {span for pair in halves for span in _weeks(*pair)}
        if not found and not re.search(r"\d{4}", text):
            raise InputError('"%(value)s" is a week, and needs its year with four digits', "closed_days", value=entry)
    else:
        found = set(_days(text, text)) or {span for pair in halves for span in _days(*pair)}
    in_order = {span for span in found if span.is_yearly or span.first <= span.last}
    if len(in_order) == 1:
        return in_order.pop()
    if in_order:
        raise InputError('"%(value)s" can have the day or the month first', "closed_days", value=entry[:60])
    if found:
        raise InputError('"%(value)s" ends before it begins', "closed_days", value=entry[:60])
    raise _unreadable(entry)


def _days(first: str, last: str) -> Iterator[Closure]:
    """Yield each span that these two ends can mean. Both ends must have day and month in the same order."""
    if re.match(r"\d{4}", first) and not re.match(r"\d{4}", last):  # "2026-12-24..01-01" mixes two notations
        return
    for forms in ((*_FORMS, *_DAY_FIRST), (*_FORMS, *_MONTH_FIRST)):
        for start, end in product(_ends(first, forms), _ends(last, forms)):
            is_three_numbers = "-" in first + last and not (start.month and end.month)  # 12-24-26 may be one date
            if not is_three_numbers:
                with suppress(ValueError):
                    yield _span(start, end)


def _ends(text: str, forms: tuple[str, ...]) -> Iterator[_End]:
    weekday = re.match(rf"({_WEEKDAY})\.? ", text)
    for form in forms:
        if match := re.fullmatch(form, text[weekday.end() if weekday else 0 :]):
            typed_month, year = match.groupdict().get("m") or "", match.groupdict().get("y")
            month = int(typed_month) if typed_month.isdigit() else MONTHS.get(fold(typed_month))
            if month or not typed_month:
                full_year = int(year) + 2000 * (len(year) == 2) if year else None
                yield _End(int(match["d"]), month, full_year, weekday[1][:2] if weekday else "")


def _span(start: _End, end: _End) -> Closure:
    """Complete each end from the other one. Raise ValueError if that gives no dates."""
    first_month, last_month = start.month or end.month, end.month or start.month
    if not (first_month and last_month):
        raise ValueError("no month")
    if start.day > end.day and not (start.month and end.month):
        if start.month or not end.year:
            raise ValueError("ends before it begins")
        first_month = (last_month - 2) % 12 + 1  # as in "28.-03.01.2027"
    crosses_new_year = first_month > last_month
    first_year = start.year or (end.year and end.year - crosses_new_year)
    last_year = end.year or (start.year and start.year + crosses_new_year)
    first = date(first_year or LEAP_YEAR, first_month, start.day)
    last = date(last_year or LEAP_YEAR, last_month, end.day)
    for typed, day in ((start, first), (end, last)):
        if day < EARLIEST or (typed.weekday and not (first_year and typed.weekday in _WEEKDAY_STARTS[day.weekday()])):
            raise ValueError("no such day")
    return Closure(str(first), str(last)) if first_year else Closure(f"{first:%m-%d}", f"{last:%m-%d}")


def _weeks(first: str, last: str) -> Iterator[Closure]:
    """Yield each span from the Monday of the first week to the Sunday of the last."""
    starts, ends = ([match for form in _WEEK_FORMS if (match := re.fullmatch(form, text))] for text in (first, last))
    for start, end in product(starts, ends):
        first_week, last_week = int(start["w"]), int(end["w"])
        if end["y"] or start["y"]:
            first_year = int(start["y"] or int(end["y"]) - (first_week > last_week))
            last_year = int(end["y"] or first_year + (first_week > last_week))
            with suppress(ValueError):
                monday = date.fromisocalendar(first_year, first_week, 1)
                if monday >= EARLIEST:
                    yield Closure(str(monday), str(date.fromisocalendar(last_year, last_week, 7)))


def _unreadable(entry: str) -> InputError:
    return InputError(
        '"%(value)s" is no day or span such as 2027-05-07, 2026-12-24..2027-01-01 or, for each year, 12-24..01-01',
        "closed_days",
        value=entry[:60],
    )
