"""An own table's dates as days, whether they are written as days, as numbered weeks or from one day to another."""

from dataclasses import replace

import numpy as np

from fetchers.errors import BadValue
from fetchers.options import TableOptions
from fetchers.own.layout import Layout
from fetchers.tables import dates, weeks
from fetchers.tables.columns import Column
from fetchers.tables.spans import Span, spans_in
from fetchers.tables.text import Cell, fold, key_of

_DAYS_OF_A_WEEK = (5, 6, 7)  # a working week is written from Monday to Friday


def as_days(stamps: Column, years: Column | None, layout: Layout, options: TableOptions) -> tuple[Column, bool]:
    """Return the column with each week or span replaced by the day that it counts for, and whether it held weeks."""
    if any(spans := spans_in(stamps.cells, options.date_order)):
        all_weeks = all(_length(span) in _DAYS_OF_A_WEEK for span in spans if span)
        of_cases = not layout.values or (options.missing_days == "zero" and not all_weeks)
        cells = [_day_of_span(span, of_cases) if span else cell for cell, span in zip(stamps.cells, spans, strict=True)]
        return replace(stamps, cells=cells), not of_cases and any(_length(span) > 1 for span in spans if span)
    if not (layout.weeks or any(map(dates.week_of, stamps.cells)) or weeks.are_weeks(stamps.cells)):
        return stamps, False
    ends = _week_ends(stamps, years, layout.weeks == "mmwr")
    return ends, not set(ends.cells) <= set(stamps.cells)


def joined_dates(years: Column, months: Column, days: Column) -> Column:
    """Return one column of dates from three. A month may be a number or a name."""
    parts, codes = np.unique(np.stack([years.codes, months.codes, days.codes]), axis=1, return_inverse=True)
    cells = []
    for year, month, day in parts.T.tolist():
        texts = [key_of(cell).rstrip(".") for cell in (years.cells[year], months.cells[month], days.cells[day])]
        texts[1] = str(dates.MONTHS.get(fold(texts[1]), texts[1]))
        cells.append(".".join(reversed(texts)) if any(texts) else "")
    return Column(f"{years.name}, {months.name} and {days.name}", cells, codes.ravel(), days.lines)


def _length(span: Span) -> int:
    return (span[1] - span[0]).days + 1


def _day_of_span(span: Span, of_a_case: bool) -> Cell:
    """Return the day that a span counts for: the first for a case, and the last for a week's figure."""
    first, last = span
    if of_a_case:
        return first
    return last if _length(span) in (1, *_DAYS_OF_A_WEEK) else f"{first} to {last}, which is no week"


def _week_ends(column: Column, years: Column | None, mmwr: bool) -> Column:
    if years is None:
        if column.cells and all(map(weeks.is_bare, column.cells)):
            raise BadValue(f'set year_column: the weeks in "{column.name}" have no year')
        return replace(column, cells=weeks.ends_of([(cell, None) for cell in column.cells], mmwr))
    pairs, first_rows, codes = np.unique(
        np.stack([column.codes, years.codes]), axis=1, return_index=True, return_inverse=True
    )
    in_order = first_rows.argsort()
    cells = [(column.cells[week], years.cells[year]) for week, year in pairs.T[in_order].tolist()]
    return replace(column, cells=weeks.ends_of(cells, mmwr), codes=in_order.argsort()[codes.ravel()])
