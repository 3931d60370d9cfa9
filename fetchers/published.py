"""Reads a file whose columns are fixed by its publisher: quickly as published, tolerantly once it was edited."""

import io
import re
import warnings
from collections.abc import Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from fetchers import regions
from fetchers.errors import BadValue
from fetchers.places import place_called
from fetchers.release import PER, Request
from fetchers.renamed_columns import find_columns, names_in_file
from fetchers.tables.columns import Column, Floats, Ints, Mask, Skipped, read_columns
from fetchers.tables.numbers import decimal_mark
from fetchers.tables.reader import read_table, unpacked
from fetchers.tables.text import Cell, fold, text_of

ALL_AGES = "00+"
_AGE = "Altersgruppe"
_MOST_PEOPLE = 1e9
_WORTH_A_THREAD = 2_000_000  # bytes
_PLAIN_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?([\w,\t-]+)\r?\n")


@dataclass
class Published:
    texts: dict[str, Column]
    numbers: Mapping[str, Floats | Column]
    lines: Ints
    skipped: Skipped
    ends_in_newline: bool
    decimal: str | None

    def all_ages(self) -> Mask:
        return self.texts[_AGE].equals(ALL_AGES) if _AGE in self.texts else np.ones(len(self.lines), np.bool_)

    def groups(self, name: str | None) -> Ints:
        """Return a number for each row, which is equal for rows of the same region and age group."""
        group = np.zeros(len(self.lines), dtype=np.int64)
        for column in (self.texts[column] for column in (name, _AGE) if column in self.texts):
            group = group * len(column.cells) + column.codes
        return group

    def number(self, name: str, rows: Mask, incidence: bool = False) -> Floats:
        """Return a column's values in these rows, and NaN elsewhere. A bad value becomes NaN, with a note."""
        column, most = self.numbers[name], PER if incidence else _MOST_PEOPLE
        if isinstance(column, Column):
            values = np.full(len(rows), np.nan)
            values[rows] = column.where(rows).numbers(self.skipped, most, self.decimal, whole=not incidence)
            return values
        if rows.all() and len(rows) and column.min() >= 0 and column.max() <= most:
            return column.astype(np.float64)
        good = (column >= 0) & (column <= most)
        self.skipped.add_rows(
            self.lines,
            rows & ~good,
            lambda row: f"{name} is empty" if np.isnan(column[row]) else f"{name} {column[row]:g} is impossible",
        )
        self.skipped.missing += int((rows & np.isnan(column)).sum())
        return np.where(rows & good, column, np.nan)

    def region_rows(self, name: str, keys: list[str], ignored: Collection[str] = ()) -> Floats:
        """Return each row's index in `keys`."""
        places = {key: place for place, key in enumerate(keys)}

        def parse(cell: Cell) -> float:
            if fold(cell) in ignored:
                return np.nan
            if (place := places.get(regions.official_key(cell) or "")) is None:
                raise BadValue('"%(value)s" is an unknown region', value=text_of(cell)[:60])
            return place

        return self.texts[name].read(parse, self.skipped)

    def place_rows(self, name: str, keys: list[str]) -> Floats:
        """Return each row's index in `keys`, from a country's or state's name. Other places are skipped silently."""
        numbers = {key: float(number) for number, key in enumerate(keys)}

        def parse(cell: Cell) -> float:
            place = place_called(text_of(cell))
            return numbers.get(place.key, np.nan) if place else np.nan

        found = self.texts[name].read(parse, self.skipped)
        if np.isnan(found).all():
            raise BadValue(f"it has no row whose {name} is a place that it covers")
        return found

    def drop_last_if_cut(self, values: Floats) -> None:
        """Drop the last row of a text file without a final line break, because it may end inside a number."""
        if len(values) and not (self.ends_in_newline or np.isnan(values[-1])):
            values[-1] = np.nan
            self.skipped.add(f"row {self.lines[-1]}: no line break follows it; is the file cut short?")


def read_published(
    request: Request, texts: list[str], optional: list[str], counts: list[str], incidence: str
) -> Published:
    data, skipped = unpacked(request.get("")), Skipped()
    optional = optional if _AGE in texts else [*optional, _AGE]
    whole = data.endswith((b"\n", b"\r", b"\n\0", b"]", b'"')) or data.startswith(
        b"PK"
    )  # or it is JSON, quoted, or a workbook
    decimal = request.options.decimal
    in_file = names_in_file([*texts, *counts, incidence, *optional], request.options.columns)
    old_names = {new: old for old, new in in_file.items() if new != old}
    if decimal != "," and (frame := _as_published(data, old_names, texts, optional, counts, incidence)) is not None:
        lines = np.arange(2, len(frame) + 2)
        return Published(
            {name: _column(name, frame[name], lines) for name in (*texts, *optional) if name in frame},
            {name: frame[name].to_numpy() for name in (*counts, incidence)},
            lines,
            skipped,
            whole,
            decimal,
        )

    known = set(map(fold, in_file.values()))
    table = read_table(data, lambda cell: fold(cell) in known, encoding=request.options.encoding)
    places = find_columns(table.header, in_file, optional)
    read = read_columns(table, places.values(), skipped)
    columns = {name: read[place] for name, place in places.items()}
    decimal = decimal or decimal_mark(cell for name in (*counts, incidence) for cell in columns[name].cells)
    return Published(columns, columns, columns[incidence].lines, skipped, whole, decimal)


def _as_published(
    data: bytes, old_names: Mapping[str, str], texts: list[str], optional: list[str], counts: list[str], incidence: str
) -> pd.DataFrame | None:
    """Parse the file with pandas' C parser. Return None if anything in it needs the tolerant reader."""
    if data.startswith(b'"'):  # a separator or line break between quotes then gives an odd row, and so None
        data = data.replace(b'"', b"")
    header = _PLAIN_HEADER.match(data)
    if header is None or b'"' in data:
        return None
    separator = "\t" if b"\t" in header[1] else ","
    names = header[1].decode().split(separator)
    if not old_names.keys() <= set(names):
        return None
    names = [old_names.get(name, name) for name in names]
    misspelt = {fold(name) for name in optional} & {fold(name) for name in names if name not in optional}
    if misspelt or len(set(names)) < len(names) or not {*texts, *counts, incidence} <= set(names):
        return None
    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):  # checked below
            labels = [name for name in names if name not in (*counts, incidence)]
            frame = _parsed(data, header.end(), names, separator, labels)
    except (ValueError, TypeError):
        return None
    if any(frame[name].isna().any() for name in texts):
        return None
    # A count that came out as a float may have been "1.157", or empty.
    exact = all(frame[name].dtype.kind == "i" for name in counts) and frame[incidence].dtype.kind in "if"
    return frame if exact else None


def _parsed(data: bytes, start: int, names: list[str], separator: str, labels: list[str]) -> pd.DataFrame:
    """Parse a file. A large one is parsed in two halves at once, since the parser releases the GIL."""
    middle = data.find(b"\n", len(data) // 2, -1) + 1 if len(data) > _WORTH_A_THREAD else 0

    def parse(first: int, end: int) -> pd.DataFrame:
        stream = io.BytesIO(data if end == len(data) else data[:end])
        stream.seek(first)
        dtypes = dict.fromkeys(labels, "category")
        frame = pd.read_csv(stream, sep=separator, names=names, dtype=dtypes, skip_blank_lines=False)
        if not isinstance(frame.index, pd.RangeIndex):
            raise ValueError("its rows have more cells than its header")
        return frame

    if not middle:
        return parse(start, len(data))
    with ThreadPoolExecutor(2) as pool:
        halves = list(pool.map(parse, (start, middle), (middle, len(data))))
    joined = {
        name: union_categoricals([half[name] for half in halves])
        if name in labels
        else np.concatenate([half[name] for half in halves])
        for name in names
    }
    return pd.DataFrame(joined, copy=False)


def _column(name: str, values: "pd.Series[str]", lines: Ints) -> Column:
    cells = [*values.cat.categories, None]
    codes = values.cat.codes.to_numpy()
    return Column(name, cells, np.where(codes < 0, len(cells) - 1, codes), lines)
