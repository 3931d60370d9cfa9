"""An own table as one entry for each region and date, whichever way it is laid out."""

import unicodedata
from dataclasses import dataclass

import numpy as np

from fetchers.errors import BadValue
from fetchers.own.layout import Layout
from fetchers.regions import ONLY_REGION
from fetchers.release import PER, Request
from fetchers.tables import dates
from fetchers.tables.columns import Column, Floats, Ints, Skipped, read_columns
from fetchers.tables.numbers import decimal_mark
from fetchers.tables.reader import Table
from fetchers.tables.text import Cell, fold, key_of, text_of

_MOST_PEOPLE = 1e10


@dataclass
class LongForm:
    lines: Ints
    places: Floats
    names: dict[str, str]
    days: Floats
    values: Floats
    people: Floats
    iso_weeks: bool


def read_long_form(table: Table, layout: Layout, request: Request, skipped: Skipped) -> LongForm:
    options = request.options
    others = [place for place in (layout.date, layout.region, layout.population) if place is not None]
    columns = read_columns(table, [*layout.values, *layout.filters, *others], skipped)
    for place, wanted in layout.filters.items():
        keep = columns[place].equals(wanted)
        if not keep.any():
            held = ", ".join(text_of(cell) for cell in columns[place].cells[:10])
            raise BadValue(f'filter: no row has {columns[place].name} = "{wanted}"; there are {held}')
        columns = {at: column.where(keep) for at, column in columns.items()}

    lines = columns[layout.values[0]].lines
    if layout.date is None:
        stamps = Column(
            "header",
            [table.header[at] for at in layout.values],
            np.arange(len(layout.values)),
            np.zeros(len(layout.values), dtype=np.int64),
        )
        usable = np.zeros(len(lines), dtype=np.bool_)
        for at in layout.values:
            usable |= ~columns[at].equals("")
        days = stamps.days(skipped, request.today, options.date_order)
        skipped.add_rows(lines, ~usable, lambda _: "it has no figures")
    else:
        stamps = columns[layout.date]
        days = stamps.days(skipped, request.today, options.date_order)
        usable = ~np.isnan(days)
        days = days[usable]
    columns = {at: column.where(usable) for at, column in columns.items()}
    lines = lines[usable]

    places, names = _regions(None if layout.region is None else columns[layout.region], len(lines), skipped)
    people = np.full(len(lines), options.population or np.nan)
    if layout.population is not None:
        people = columns[layout.population].numbers(skipped, _MOST_PEOPLE, options.decimal, whole=True)
    most = PER if layout.measure == "incidence" else _MOST_PEOPLE
    mark = options.decimal or decimal_mark(cell for at in layout.values for cell in columns[at].cells)
    values = np.concatenate([columns[at].numbers(skipped, most, mark) for at in layout.values])
    if layout.date is None:
        days = days.repeat(len(lines))
        lines, places, people = (np.tile(each, len(layout.values)) for each in (lines, places, people))
    return LongForm(lines, places, names, days, values, people, any(map(dates.is_week, stamps.cells)))


def _regions(column: Column | None, count: int, skipped: Skipped) -> tuple[Floats, dict[str, str]]:
    """Each row's place, and for each place its key and the name that the table gives it."""
    if column is None:
        return np.zeros(count), {ONLY_REGION: ONLY_REGION}
    places: dict[str, int] = {}
    names: dict[str, str] = {}

    def place(cell: Cell) -> float:
        name = key_of(cell)
        if not name or len(name) > 100 or any(unicodedata.category(sign) in ("Cc", "Cs") for sign in name):
            raise BadValue("is empty or no region's name")
        names.setdefault(fold(name), name)
        return places.setdefault(fold(name), len(places))

    return column.read(place, skipped), names
