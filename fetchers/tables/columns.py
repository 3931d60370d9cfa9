"""Reads whole columns of a table. Each distinct cell is parsed once, in the format that the whole column reveals."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from fetchers.errors import Ambiguous, BadValue, Missing, closest
from fetchers.tables import dates, limits, numbers
from fetchers.tables.reader import Table
from fetchers.tables.text import Cell, exact, fold, text_of

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
_LISTED = 200
_NO_VALUE = ("", "NA", "NaN", "nan", "null", "NULL")  # as programs write a missing value


@dataclass
class Skipped:
    """The rows that were left out: how many, and why for the first of them."""

    count: int = 0
    reasons: list[str] = field(default_factory=list)
    missing: int = 0  # of the count: the rows that have no value, as opposed to one that cannot be used

    def add(self, reason: str) -> None:
        self.count += 1
        if len(self.reasons) < _LISTED:
            self.reasons.append(reason)

    def add_rows(self, lines: Ints, rows: Mask, reason: Callable[[int], str]) -> None:
        indexes = np.flatnonzero(rows)
        listed = indexes[: max(_LISTED - len(self.reasons), 0)].tolist()
        self.reasons += [f"row {lines[index]}: {reason(index)}" for index in listed]
        self.count += len(indexes)


@dataclass
class Column:
    """A column with each distinct cell stored once. Row i holds `cells[codes[i]]`."""

    name: str
    cells: Sequence[Cell]
    codes: NDArray[np.integer]
    lines: Ints

    def where(self, rows: Mask) -> "Column":
        used, codes = np.unique(self.codes[rows], return_inverse=True)
        return Column(self.name, [self.cells[code] for code in used.tolist()], codes, self.lines[rows])

    def read(self, parse: Callable[[Cell], float], skipped: Skipped) -> Floats:
        """Return each row's value, or NaN with a note in `skipped`. An ambiguous cell makes the whole table fail."""
        values, faults, gaps = np.full(len(self.cells), np.nan), {}, []
        for code, cell in enumerate(self.cells):
            try:
                values[code] = parse(cell)
            except Ambiguous as error:
                place = f"row {self.lines[np.argmax(self.codes == code)]}, {self.name}"
                raise type(error)("%(place)s: %(reason)s", place=place, reason=str(error)) from None
            except BadValue as error:
                faults[code] = str(error)
                gaps += [code] if isinstance(error, Missing) or text_of(cell) in _NO_VALUE else []
        result: Floats = values[self.codes]
        if faults:
            bad = np.isin(self.codes, list(faults))
            skipped.add_rows(self.lines, bad, lambda row: f"{self.name} {faults[int(self.codes[row])]}")
            skipped.missing += int(np.isin(self.codes, gaps).sum())
        return result

    def numbers(
        self, skipped: Skipped, most: float, mark: str | None = None, whole: bool = False, least: float = 0
    ) -> Floats:
        mark = mark or (numbers.mark_of_whole_numbers if whole else numbers.decimal_mark)(self.cells)

        def parse(cell: Cell) -> float:
            value = numbers.number(cell, mark, lambda v: v <= most and (not whole or v.is_integer()))
            if not least <= value <= most or (isinstance(cell, str) and "%" in cell):
                raise BadValue("%(value)s is impossible", value=text_of(cell))
            return value

        return self.read(parse, skipped)

    def days(self, skipped: Skipped, today: date, order: str | None = None) -> Floats:
        """Return the dates as ordinals."""
        order = order or dates.date_order(self.cells)

        def parse(cell: Cell) -> float:
            day = dates.day_of(cell, order)
            if day > today:
                raise Missing("%(value)s is in the future", value=text_of(cell))
            return day.toordinal()

        return self.read(parse, skipped)

    def without_percent_signs(self) -> "Column":
        cells = [text_of(cell).removesuffix("%").rstrip() if isinstance(cell, str) else cell for cell in self.cells]
        return replace(self, cells=cells)

    def equals(self, value: Cell) -> Mask:
        """Return a mask of the rows with this value, ignoring case. Punctuation counts: "00+" is not "00".

        Accents are ignored only if no cell has the value exactly.
        """

        def signs(cell: Cell) -> str:
            return "".join(sign for sign in text_of(cell) if sign in "+<>")

        wanted = (fold(value), signs(value))
        alike = {code: exact(cell) for code, cell in enumerate(self.cells) if (fold(cell), signs(cell)) == wanted}
        if exact(value) not in alike.values() and len(set(alike.values())) > 1:
            names = " or ".join(f'"{text_of(self.cells[code])}"' for code in alike)
            raise BadValue(f'"{text_of(value)}" in {self.name} can mean {names}')
        codes = [code for code, name in alike.items() if name == exact(value)] or list(alike)
        rows: Mask = np.isin(np.arange(len(self.cells)), codes)[self.codes]
        return rows


class ColumnMissing(BadValue):
    def __init__(self, name: str, others: list[str]) -> None:
        self.meant = closest(name, others)
        has = f'; is it "{self.meant}"?' if self.meant else f"; it has {', '.join(others[:12]) or 'none'}"
        super().__init__('the column "%(name)s" is missing%(has)s', name=name, has=has)


def find_column(header: Sequence[Cell], name: str) -> int:
    found = [index for index, cell in enumerate(header) if fold(cell) == fold(name)]
    found = [index for index in found if exact(header[index]) == exact(name)] or found
    if len(found) > 1:
        raise BadValue('it has more than one column "%(name)s"', name=name)
    if not found:
        raise ColumnMissing(name, [text_of(cell)[:40] for cell in header if text_of(cell)])
    return found[0]


def read_columns(table: Table, indexes: Iterable[int], skipped: Skipped, loose: bool = False) -> dict[int, Column]:
    """Keep only these columns, each distinct cell once, so that memory follows what is needed.

    If `loose`, a row may have cells under no header, provided that the others cannot have slipped.
    """
    kept: list[tuple[int, dict[Cell, int], array[int]]] = [(index, {}, array("i")) for index in set(indexes)]
    lines = array("q")
    for line, cells in table.rows:
        if table.surplus(cells) and not (loose and table.fits(cells)):
            skipped.add(f"row {line}: it has more cells than the header; is a separator or comma not quoted?")
            continue
        lines.append(line)
        for index, distinct, codes in kept:
            codes.append(distinct.setdefault(cells[index], len(distinct)))
        if not len(lines) % 64 and (len(lines) > limits.MAX_FIGURES or len(lines) * len(kept) > 5 * limits.MAX_FIGURES):
            raise limits.too_many_rows(len(lines) - 64)
    numbers_of_rows = np.frombuffer(lines, dtype=np.int64)
    return {
        index: Column(text_of(table.header[index]), list(distinct), np.frombuffer(codes, np.intc), numbers_of_rows)
        for index, distinct, codes in kept
    }
