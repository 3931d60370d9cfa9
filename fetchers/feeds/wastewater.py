"""AMELAG, the weekly load of SARS-CoV-2 in Germany's wastewater, as a rough incidence of COVID-19.

The publisher rescales the whole history from time to time. So each release is measured by its own mean of 2023,
and replaces the one before it whole.
"""

from datetime import date

import numpy as np

from fetchers.daily import Calendar
from fetchers.errors import BadValue
from fetchers.regions import GERMANY
from fetchers.release import PER, Release, Request, Series
from fetchers.renamed_columns import find_columns, names_in_file
from fetchers.tables.columns import Column, Mask, Skipped, read_columns
from fetchers.tables.reader import read_table
from fetchers.tables.text import fold

_DATE, _LOAD, _VIRUS, _NORMALISED = "datum", "viruslast", "typ", "normalisierung"
_INCIDENCE_IN_2023 = 900  # illnesses per 100,000 at that year's mean load; docs/everyday.md says where it is from
_YEAR = date(2023, 1, 1).toordinal(), date(2024, 1, 1).toordinal()
_FEWEST_WEEKS = 40
_MOST_LOAD = 1e9


def read(request: Request) -> Release:
    options, skipped = request.options, Skipped()
    in_file = names_in_file((_DATE, _LOAD, _VIRUS, _NORMALISED), options.columns)
    known = set(map(fold, in_file.values()))
    table = read_table(request.get(""), lambda cell: fold(cell) in known, encoding=options.encoding)
    places = find_columns(table.header, in_file, optional=(_VIRUS, _NORMALISED))
    last = len(table.header) - 1
    whole = read_columns(table, [*places.values(), last], skipped)
    columns = {name: whole[place] for name, place in places.items()}
    rows = _measured(columns)
    if len(rows) and rows[-1] and whole[last].equals("")[-1]:
        rows[-1] = False
        skipped.add(f"row {whole[last].lines[-1]}: it lacks its last cell; is the file cut short?")
    if not rows.any():
        raise BadValue(f"it has no {_LOAD} of SARS-CoV-2")

    days = columns[_DATE].where(rows).days(skipped, request.today, options.date_order)
    loads = columns[_LOAD].where(rows).numbers(skipped, _MOST_LOAD, options.decimal)
    calendar = Calendar.of(np.zeros(len(days)), days + -days % 7, 1, skipped)  # a Sunday's ordinal divides by 7
    line = calendar.spread(loads)
    calendar.note_conflicts(loads, line, columns[_LOAD].lines[rows], skipped)
    series = Series.of(GERMANY, calendar.first_day, line[0])

    yardstick = series.values[(series.days >= _YEAR[0]) & (series.days < _YEAR[1])]
    if len(yardstick) < _FEWEST_WEEKS or not yardstick.any():
        has = np.count_nonzero(yardstick)
        raise BadValue(f"its scale is unknown: that takes loads of {_FEWEST_WEEKS} weeks of 2023, and it has {has}")
    incidences = np.minimum(_INCIDENCE_IN_2023 * series.values / yardstick.mean(), PER)
    return Release(
        {GERMANY: Series(GERMANY, series.days, incidences)},
        "wastewater",
        calendar.last_day,
        weekly=True,
        rescaled=True,
        skipped=skipped,
        understood={
            "date": f"the Sunday after {_DATE}",
            "incidence": f"{_INCIDENCE_IN_2023} × {_LOAD} / its mean of 2023",
        },
    )


def _measured(columns: dict[str, Column]) -> Mask:
    """Return the rows with a load of SARS-CoV-2. Earlier layouts have no other virus, daily rows, or two scales."""
    rows = ~(columns[_LOAD].equals("NA") | columns[_LOAD].equals(""))
    if _VIRUS in columns:
        rows &= columns[_VIRUS].equals("SARS-CoV-2")
    if _NORMALISED in columns and (plain := rows & columns[_NORMALISED].equals("nein")).any():
        return plain
    return rows
