"""Numbers with either decimal mark, thousands separators or a percent sign."""

import math
import re
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal

from fetchers.errors import AmbiguousNumber, BadValue
from fetchers.tables.text import Cell, text_of

Plausible = Callable[[float], bool]
_PLAIN = str.maketrans(dict.fromkeys("\u00a0\u202f\u2009'’", " ") | {"−": "-"})
_PLAIN |= {ord(sign) + 0xFEE0: sign for sign in "0123456789.,%"}  # their full-width forms


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{separator}]\d{{3}})+|(?: \d{{3}})+)"
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d{{1,3}})?"
    return re.compile(rf"([+-]?(?:{grouped}(?:[{mark}]\d*)?|{plain})) *(%?)", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: str) -> dict[str, float]:
    """Return the value of `text` under each decimal mark that can read it."""
    found = {}
    text = text.translate(_PLAIN)
    for mark, pattern in _PATTERNS.items() if len(text) <= 40 else ():
        if match := pattern.fullmatch(text):
            digits = match[1].replace(" ", "").replace("," if mark == "." else ".", "").replace(",", ".")
            value = float(Decimal(digits) / 100) if match[2] else float(digits)
            if math.isfinite(value):
                found[mark] = value
    return found


def is_number(cell: Cell) -> bool:
    return bool(readings(text_of(cell)))


def decimal_mark(column: Iterable[Cell]) -> str | None:
    """Return the decimal mark that a column's cells reveal, if they agree on one."""
    marks: set[str] = set()
    for cell in column:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            found = readings(text_of(cell))
            if len(found) == 1:
                marks.update(found)
    return marks.pop() if len(marks) == 1 else None


def mark_of_whole_numbers(column: Collection[Cell]) -> str | None:
    """Infer the mark in a column of whole numbers: a "1.157", or a plain "250", shows that "1.000" is a thousand."""
    texts = [text_of(cell) for cell in column if isinstance(cell, str)]
    doubtful = [found for found in map(readings, texts) if len(set(found.values())) > 1]
    marks = {max(found, key=found.__getitem__) for found in doubtful}
    shown = any(map(str.isdecimal, texts)) or not all(min(found.values()).is_integer() for found in doubtful)
    return decimal_mark(column) or (marks.pop() if shown and len(marks) == 1 else None)


def number(cell: Cell, mark: str | None = None, plausible: Plausible | None = None) -> float:
    """Return a cell's value. If two readings differ, `mark` decides, or else the only `plausible` reading is taken."""
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300:
        return float(cell)
    text = text_of(cell)
    found = readings(text)
    if not found:
        raise BadValue('"%(value)s" is not a number', value=text[:60]) if text else BadValue("is empty")
    if mark in found:
        return found[mark]
    values = sorted(set(found.values()))
    if len(values) > 1 and plausible:
        values = [value for value in values if plausible(value)] or values[:1]
    if len(values) > 1:
        raise AmbiguousNumber(
            '"%(value)s" can mean %(large)s or a little over %(small)s; write %(large)s or %(padded)s',
            value=text,
            large=f"{values[1]:.10g}",
            small=math.floor(values[0]),
            padded=re.sub(r"(\d{3})( *%?)$", r"\g<1>0\2", text),
        )
    return values[0]
