"""Dates in the spellings that tables have. A week stands for its Sunday, the last day that it covers."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from fetchers.errors import AmbiguousDate, BadValue
from fetchers.tables.text import Cell, fold, key_of, text_of

EARLIEST = date(1990, 1, 1)
_MONTH_NAMES = (
    "january januar jaenner jaen", "february februar", "march maerz marz maer mrz", "april", "may mai",
    "june juni", "july juli", "august", "september sept", "october oktober", "november", "december dezember",
)  # fmt: skip
MONTHS = {
    spelling: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for spelling in (name, name[:3])
}
_TIME = re.compile(r"(?:t|,? +)\d{1,2}:\d{2}(?::\d{2}(?:[.,]\d+)?)? *(?:[ap]m|uhr)? *(?:z|utc|gmt|[+-][\d:]+)?$")
_ZONE_OF_A_DATE = re.compile(r"(?<=^\d{4}-\d\d-\d\d)(?:z|[+-](?:0\d|1[0-4]):[0-5]\d)$")  # as XML Schema writes it
_WEEKDAY = re.compile(r"^(?:mo|di|mi|do|fr|sa|so|tu|we(?!ek)|th|su)[a-z]*\.?,? +")
_WORD_FOR_WEEK = r"(?:[kc]?w|woche|week)"
_WEEK = re.compile(
    rf"(?P<y>\d{{4}})[-/_, ]*{_WORD_FOR_WEEK} ?(?P<w>\d{{1,2}})"
    rf"|(?:{_WORD_FOR_WEEK} ?(?P<w2>\d{{1,2}})[-/._, ]+|(?P<w3>\d{{1,2}})\.? ?{_WORD_FOR_WEEK}[-/., ]*)"
    r"(?P<y2>\d{4}|\d\d)"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})|((?:19|20)\d\d)(\d\d)(\d\d)")
_ISO = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
_NAMED = re.compile(
    r"(?:(?P<d>\d{1,2})(?:st|nd|rd|th)?[-. ]*(?P<m>[a-zä]+)|(?P<m2>[a-zä]+)[-. ]+(?P<d2>\d{1,2})(?:st|nd|rd|th)?)"
    r"[-., ]+(?P<y>\d{4}|\d\d)"
)
_COUNTED = re.compile(r"\d{5}(?:[.,]\d+)?|\d{10}|\d{12,13}")


def _bare(cell: Cell) -> str:
    if isinstance(cell, str) and _YEAR_FIRST.fullmatch(cell):
        return cell
    return _WEEKDAY.sub("", _TIME.sub("", _ZONE_OF_A_DATE.sub("", key_of(cell)[:60].lower())))


def week_of(cell: Cell) -> tuple[int, int] | None:
    """Return the year and the week's number, if a cell is spelt like a week."""
    match = _WEEK.fullmatch(_bare(cell)) if isinstance(cell, str) else None
    return (_year(match["y"] or match["y2"]), int(match["w"] or match["w2"] or match["w3"])) if match else None


def is_date(cell: Cell) -> bool:
    """Return whether a cell is spelt like a date. A plain number does not count."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    text = _bare(cell)
    return not text.isdigit() and any(form.fullmatch(text) for form in (_WEEK, _YEAR_FIRST, _YEAR_LAST, _NAMED))


def date_order(column: Iterable[Cell]) -> str | None:
    """Return whether a column writes the day first ("dmy") or the month ("mdy"), if its cells reveal that."""
    day_first = month_first = 0
    for cell in column:
        if isinstance(cell, str) and (match := _YEAR_LAST.fullmatch(_bare(cell))):
            first, second = int(match[1]), int(match[3])
            day_first += first > 12 >= second
            month_first += second > 12 >= first
    if day_first > 5 * month_first:  # a stray cell the other way round is a bad row, not a doubt
        return "dmy"
    return "mdy" if month_first > 5 * day_first else None


def day_of(cell: Cell, order: str | None = None) -> date:
    """Return a cell's date. A timestamp counts for the day that is written in it."""
    try:
        day = cell.date() if isinstance(cell, datetime) else cell if isinstance(cell, date) else _read(cell, order)
    except AmbiguousDate:
        raise
    except (ValueError, KeyError, OverflowError):
        day = None
    if day is None or day < EARLIEST:
        text = text_of(cell)[:60]
        raise BadValue('"%(value)s" is not a date', value=text) if text else BadValue("is empty")
    return day


def _read(cell: Cell, order: str | None) -> date | None:
    if isinstance(cell, str) and _ISO.fullmatch(cell):
        return date.fromisoformat(cell)
    text = _bare(cell)
    if match := _YEAR_FIRST.fullmatch(text):
        return date(*(int(part) for part in match.groups() if part))
    if week := week_of(text):
        return date.fromisocalendar(*week, 7)
    if match := _NAMED.fullmatch(text):
        return date(_year(match["y"]), MONTHS[fold(match["m"] or match["m2"])], int(match["d"] or match["d2"]))
    if match := _YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        if order is None and match[2] != "." and first != second:
            if max(first, second) <= 12:
                raise AmbiguousDate('"%(value)s" can have the day or the month first', value=text)
            order = "mdy" if second > 12 else "dmy"
        return date(_year(match[4]), *((first, second) if order == "mdy" else (second, first)))
    return _counted(float(text.replace(",", "."))) if _COUNTED.fullmatch(text) else None


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) == 4 else 2000)


def _counted(count: float) -> date:
    """Return the date for a number, which is Excel's days, or seconds or milliseconds since 1970."""
    if count < 100_000:
        return date(1899, 12, 30) + timedelta(days=int(count))
    days, seconds = divmod(count if count < 1e10 else count / 1000, 86_400)
    # 21:00, 22:00 or 23:00 UTC sharp is how a European midnight is written in epoch time.
    return date(1970, 1, 1) + timedelta(days=days + (seconds >= 21 * 3600 and seconds % 3600 == 0))
