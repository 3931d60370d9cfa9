"""An own table as one entry for each region and date, whichever way it is laid out."""

import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fetchers.errors import BadValue
from fetchers.own.layout import Layout
from fetchers.own.revisions import is_latest, revision_order
from fetchers.own.stamps import as_days
from fetchers.regions import ONLY_REGION
from fetchers.release import PER, Request
from fetchers.tables.columns import Column, Floats, Ints, Skipped, read_columns
from fetchers.tables.numbers import decimal_mark, mark_of_whole_numbers
from fetchers.tables.reader import Table
from fetchers.tables.text import Cell, fold, key_of, spellings, text_of

_MOST_PEOPLE = 1e10


@dataclass
class LongForm:
    lines: Ints
    places: Floats
    names: dict[str, str]
    days: Floats
    values: Floats
    people: Floats
    numbered_weeks: bool
    notes: list[str]
    cases: Floats | None = None  # where they stand beside an incidence


def read_long_form(table: Table, layout: Layout, request: Request, skipped: Skipped) -> LongForm:
    options = request.options
    columns, notes = _filtered(table, layout, skipped)
    lines = next(iter(columns.values())).lines
    if layout.date is None:
        places_of_days = np.arange(len(layout.values))
        stamps = Column("header", [table.header[at] for at in layout.values], places_of_days, 0 * places_of_days)
        usable = np.logical_or.reduce([~columns[at].equals("") for at in layout.values])
        skipped.add_rows(lines, ~usable, lambda _: "it has no figures")
    else:
        stamps = columns[layout.date]
    stamps, in_weeks = as_days(stamps, None if layout.year is None else columns[layout.year], layout, options)
    days = stamps.days(skipped, request.today, options.date_order)
    if layout.date is not None:
        usable = ~np.isnan(days)
        days = days[usable]
    columns = {at: column.where(usable) for at, column in columns.items()}
    lines = lines[usable]

    places, names = _regions(None if layout.region is None else columns[layout.region], len(lines), skipped)
    cells = [cell for at in layout.values for cell in columns[at].cells]
    cases = None
    if layout.measure == "incidence":
        people, most = np.full(len(lines), np.nan), float(options.per or PER)
        mark = options.decimal or decimal_mark(cells)
        if layout.witnesses:
            with suppress(BadValue):
                cases, people = (
                    columns[at].numbers(Skipped(), _MOST_PEOPLE, options.decimal, whole=True) for at in layout.witnesses
                )
    else:
        own = None if layout.population is None else columns[layout.population]
        # People and cases are whole numbers, so either column can show that "1,100" is no fraction.
        shared = options.decimal or mark_of_whole_numbers([*cells, *(own.cells if own else ())])
        most, mark = _MOST_PEOPLE, options.decimal or decimal_mark(cells) or shared
        if own:
            people = own.numbers(skipped, most, options.decimal or mark_of_whole_numbers(own.cells) or shared, True)
        else:
            people = _stated_people(options.population, places, names, skipped)
    least = -most if layout.measure == "cases" else 0  # a correction
    found = [columns[at].numbers(skipped, most, mark, least=least) for at in layout.values]
    values = np.concatenate(found) if found else np.ones(len(lines))
    if layout.date is None:
        days = days.repeat(len(lines))
        lines, places, people = (np.tile(column, len(layout.values)) for column in (lines, places, people))
    if layout.revision is not None:
        revisions = np.resize(revision_order(columns[layout.revision], options, skipped), len(values))
        values[np.isnan(revisions)] = np.nan
        days[~is_latest(revisions, places, days)] = np.nan
    return LongForm(lines, places, names, days, values, people, in_weeks, notes, cases)


def _filtered(table: Table, layout: Layout, skipped: Skipped) -> tuple[dict[int, Column], list[str]]:
    """Return the filtered columns, and a note on each filter value that no row has, because it may be misspelt."""
    others = [place for place in (layout.date, layout.year, layout.region, layout.population) if place is not None]
    others += layout.witnesses or ()
    others += [] if layout.revision is None else [layout.revision]
    loose = layout.date is None or table.sheet is not None
    columns = read_columns(table, [*layout.values, *layout.filters, *others], skipped, loose)
    notes = []
    for place, wanted in layout.filters.items():
        matches = {value: columns[place].equals(value) for value in wanted}
        if absent := [f'"{value}"' for value, rows in matches.items() if not rows.any()]:
            held = ", ".join(text_of(cell) for cell in columns[place].cells[:10])
            notes.append(f"filter: no row has {columns[place].name} = {' or '.join(absent)}; there are {held}")
        if len(absent) == len(matches):
            raise BadValue(notes[-1])
        keep = np.logical_or.reduce(list(matches.values()))
        columns = {at: column.where(keep) for at, column in columns.items()}
    return columns, notes


def _stated_people(
    stated: float | Mapping[str, int] | None, places: Floats, names: dict[str, str], skipped: Skipped
) -> Floats:
    if not isinstance(stated, Mapping):
        if len(names) > 1:
            example = ", ".join(f'"{name}" = …' for name in list(names.values())[:2])
            raise BadValue(
                f"one population cannot serve {len(names):,} regions; set population_column, "
                f"population = {{ {example} }}, or a filter that keeps one"
            )
        return np.full(len(places), stated or np.nan)
    by_spelling = {spelling: people for name, people in stated.items() for spelling in spellings(name)}
    known = [
        next((by_spelling[spelling] for spelling in spellings(name) if spelling in by_spelling), np.nan)
        for name in names.values()
    ]
    for name in (name for name, people in zip(names.values(), known, strict=True) if np.isnan(people)):
        skipped.add(f'region "{name}": population has no entry for it')
    people: Floats = np.array([*known, np.nan])[np.nan_to_num(places, nan=-1).astype(int)]
    return people


def _regions(column: Column | None, count: int, skipped: Skipped) -> tuple[Floats, dict[str, str]]:
    """Return each row's region index, and each region's key and name in the table."""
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
