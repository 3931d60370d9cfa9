"""An own table as one entry for each region and date, whichever way it is laid out."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fetchers.errors import BadValue
from fetchers.options import TableOptions
from fetchers.own.layout import Layout
from fetchers.own.revisions import is_latest, revision_order
from fetchers.own.stamps import as_days, joined_dates
from fetchers.regions import ONLY_REGION, table_key
from fetchers.release import PER, Request
from fetchers.tables.columns import Column, Floats, Ints, Mask, Skipped, read_columns
from fetchers.tables.numbers import decimal_mark, mark_of_whole_numbers
from fetchers.tables.reader import Table
from fetchers.tables.text import Cell, exact, fold, key_of, spellings, text_of

_MOST_PEOPLE = 1e10
_MOST_OF_A_UNIT = 1e30


@dataclass
class LongForm:
    lines: Ints
    places: Floats
    names: dict[str, str]
    look_alikes: list[str]  # see `table_key`
    days: Floats
    values: Floats
    people: Floats
    numbered_weeks: bool
    notes: list[str]
    cases: Floats | None = None  # where they stand beside an incidence


def read_long_form(table: Table, layout: Layout, request: Request, skipped: Skipped) -> LongForm:
    options = request.options
    columns, notes = _filtered(table, layout, skipped)
    days, usable, in_weeks = _days(table, layout, columns, request, skipped)
    columns = {at: column.where(usable) for at, column in columns.items()}
    if options.unit:
        columns |= {at: columns[at].without_percent_signs() for at in layout.values}
    lines, count = next(iter(columns.values())).lines, max(len(layout.values), 1)
    labels = None if layout.region is None else columns[layout.region]
    if layout.regions_across:
        headers = [table.header[at] for at in layout.values]
        labels = Column("header", headers, np.arange(count).repeat(len(lines)), np.tile(lines, count))
    look_alikes = _look_alikes(labels, request)
    places, names = _regions(labels, len(lines), look_alikes, skipped)
    values, people, cases = _numbers(layout, columns, options, skipped)
    if layout.measure != "incidence" and layout.population is None:
        people = _stated_people(options.population, places, names, skipped)
    # A table with several columns of values becomes one column, with the others' rows below the first's.
    days = days.repeat(len(lines)) if layout.date is None else np.tile(days, count)
    lines = np.resize(lines, len(values))
    places, people = np.resize(places, len(values)), np.resize(people, len(values))
    if layout.revision is not None:
        revisions = np.resize(revision_order(columns[layout.revision], options, skipped), len(values))
        values[np.isnan(revisions)] = np.nan
        days[~is_latest(revisions, places, days)] = np.nan
    return LongForm(lines, places, names, look_alikes, days, values, people, in_weeks, notes, cases)


def _days(
    table: Table, layout: Layout, columns: dict[int, Column], request: Request, skipped: Skipped
) -> tuple[Floats, Mask, bool]:
    """Return the days of the usable rows or of the headers, a mask of those rows, and whether the days are weeks."""
    if layout.date is None:
        places = np.arange(len(layout.values))
        stamps = Column("header", [table.header[at] for at in layout.values], places, 0 * places)
        usable = np.logical_or.reduce([~columns[at].equals("") for at in layout.values])
        skipped.add_rows(next(iter(columns.values())).lines, ~usable, lambda _: "it has no figures")
        skipped.missing += int((~usable).sum())
    else:
        stamps = columns[layout.date]
    years = None if layout.year is None else columns[layout.year]
    if layout.month is not None and years:
        stamps, years = joined_dates(years, columns[layout.month], stamps), None
    stamps, in_weeks = as_days(stamps, years, layout, request.options)
    days = stamps.days(skipped, request.today, request.options.date_order)
    if layout.date is not None:
        usable = ~np.isnan(days)
        days = days[usable]
    return days, usable, in_weeks


def _numbers(
    layout: Layout, columns: dict[int, Column], options: TableOptions, skipped: Skipped
) -> tuple[Floats, Floats, Floats | None]:
    """Return the values, and each row's population and cases where the table has them."""
    cells, rows = [cell for at in layout.values for cell in columns[at].cells], len(next(iter(columns.values())).lines)
    people, cases = np.full(rows, np.nan), None
    if layout.measure == "incidence":
        most = _MOST_OF_A_UNIT if options.unit else float(options.per or PER)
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
    least = -most if layout.measure == "cases" else 0  # a correction
    found = [columns[at].numbers(skipped, most, mark, least=least) for at in layout.values]
    return np.concatenate(found) if found else np.ones(rows), people, cases


def _filtered(table: Table, layout: Layout, skipped: Skipped) -> tuple[dict[int, Column], list[str]]:
    """Return the filtered columns, and a note on each filter value that no row has, because it may be misspelt."""
    parts = (layout.date, layout.month, layout.year, layout.region, layout.population)
    others = [place for place in parts if place is not None]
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
    by_name, in_table = {exact(name): people for name, people in stated.items()}, set(map(exact, names.values()))
    loose = {
        spelling: by_name[exact(name)] for name in stated if exact(name) not in in_table for spelling in spellings(name)
    }
    known = [
        by_name.get(exact(name)) or next((loose[spelling] for spelling in spellings(name) if spelling in loose), np.nan)
        for name in names.values()
    ]
    for name in (name for name, people in zip(names.values(), known, strict=True) if np.isnan(people)):
        skipped.add(f'region "{name}": population has no entry for it')
        skipped.missing += 1
    people: Floats = np.array([*known, np.nan])[np.nan_to_num(places, nan=-1).astype(int)]
    return people


def _look_alikes(column: Column | None, request: Request) -> list[str]:
    """Return the folded names that stand for several regions. They stay apart even when one has left the table."""
    names = {exact(cell): fold(cell) for cell in column.cells} if column else {}
    earlier = request.before.get("progress", {}).get("look_alikes", ())
    return sorted({*earlier, *(folded for folded, count in Counter(names.values()).items() if count > 1)})


def _regions(
    column: Column | None, count: int, look_alikes: Collection[str], skipped: Skipped
) -> tuple[Floats, dict[str, str]]:
    """Return each row's region index, and each region's key and name in the table."""
    if column is None:
        return np.zeros(count), {ONLY_REGION: ONLY_REGION}
    places: dict[str, int] = {}
    names: dict[str, str] = {}

    def place(cell: Cell) -> float:
        name = key_of(cell)
        if not name or len(name) > 100 or any(unicodedata.category(sign) in ("Cc", "Cs") for sign in name):
            raise BadValue("is empty or no region's name")
        key = table_key(name, look_alikes)
        names.setdefault(key, name)
        return places.setdefault(key, len(places))

    return column.read(place, skipped), names
