"""Which columns of an own table hold what: as the settings say, or by their obvious names."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from fetchers.errors import BadValue
from fetchers.options import TableOptions
from fetchers.tables import dates
from fetchers.tables.columns import find_column
from fetchers.tables.numbers import is_number
from fetchers.tables.reader import Table
from fetchers.tables.text import Cell, column_letters, fold, text_of

MEASURES = ("incidence", "cases", "total")
_WEEK_STARTS = "weekstart weekstarting weekbeginning weekcommencing wochenbeginn wochenanfang"
_WEEKS = "week woche kw kalenderwoche meldewoche isoweek yearweek weeknumber mmwrweek epiweek"
_SEASONS = ("season", "saison")
_OBVIOUS = {
    role: set(names.split())
    for role, names in {
        "date": "date datum day tag data fecha temporal meldedatum berichtsdatum reportdate datereported "
        f"weekending weekend wochenende {_WEEKS} {_WEEK_STARTS}",
        "year": "year jahr meldejahr isoyear mmwryear epiyear",
        "incidence": "incidence inzidenz incvalue 7dayincidence incidence7d incidence7day 7tageinzidenz inzidenz7tage",
        "cases": "cases newcases dailycases casesnew faelle falle neuefaelle faelleneu neuinfektionen",
        "total": "total totalcases cumulative cumulativecases casestotal faellegesamt gesamtfaelle kumuliert",
        "population": "population einwohner einwohnerzahl bevoelkerung bevolkerung",
        "region": "region regionid district landkreis landkreisid lk kreis bundesland canton kanton county "
        "state country location ort standort",
    }.items()
}


@dataclass(frozen=True)
class Layout:
    """Which column of a table holds what."""

    measure: str
    values: list[int]  # one column, or one for each day; none where each row is a case
    date: int | None  # None where the days are the headers of `values`
    region: int | None
    population: int | None
    filters: dict[int, Sequence[str]]  # the values to keep
    week_starting: bool
    weeks: str | None = None  # iso or mmwr, where the dates may be weeks' numbers
    year: int | None = None
    undated: Sequence[int] = ()  # columns with figures but no date above them
    revision: int | None = None  # of the rows for one date and region, only the latest revision counts
    witnesses: tuple[int, int] | None = None  # the cases and population beside an incidence, which show its unit

    def describe(self, header: list[Cell]) -> dict[str, str]:
        places = {"date": self.date, "year": self.year, "region": self.region, "population": self.population}
        places["revision"] = self.revision
        said = {
            role: text_of(header[place]) or f"column {column_letters(place)}"
            for role, place in places.items()
            if place is not None
        }
        if self.date is None:
            return said | {
                "date": "the headers",
                self.measure: f"{len(self.values)} columns, one for each date",
            }
        return said | {self.measure: text_of(header[self.values[0]]) if self.values else "one for each row"}


def is_column_name(cell: Cell, options: TableOptions) -> bool:
    named = [*(getattr(options, f"{role}_column") for role in _OBVIOUS), options.revision_column, *options.filter]
    folded = fold(cell)
    obvious = any(folded in names for names in _OBVIOUS.values())
    return obvious or folded in map(fold, filter(None, named))


def find_layout(table: Table, options: TableOptions) -> Layout:
    header = table.header
    filters = {
        find_column(header, name): [value] if isinstance(value, str) else value
        for name, value in options.filter.items()
    }
    named = {
        find_column(header, name)
        for role in ("date", "year", "region", "population", "revision")
        if (name := getattr(options, f"{role}_column"))
    }

    def place(role: str) -> int | None:
        name: str | None = getattr(options, f"{role}_column")
        if name is not None:
            return find_column(header, name) if name else None
        found = [at for at, cell in enumerate(header) if fold(cell) in _OBVIOUS[role] and at not in named]
        if len(found) > 1:
            names = " or ".join(f'"{text_of(header[at])}"' for at in found)
            raise BadValue(f"set {role}_column: it could be {names}")
        return found[0] if found else None

    days = [at for at, cell in enumerate(header) if dates.is_date(cell)]
    stated = options.values or next((measure for measure in MEASURES if getattr(options, f"{measure}_column")), None)
    region = place("region")
    if len(days) > 1 and not options.date_column:
        date, measure = None, stated or _measure_from_title(table.title)
        if region is None and options.region_column is None:
            region = _first_label(table, [at for at in range(days[0]) if at not in filters])
    elif options.cases_column == "" and options.repeated and (date := place("date")) is not None:
        measure, days = "cases", []
    else:
        if (date := place("date")) is None:
            raise BadValue(f"set date_column: none is obvious among {_names(header)}")
        found = {measure: at for measure in ([stated] if stated else MEASURES) if (at := place(measure)) is not None}
        if not found:
            raise BadValue(
                f"set incidence_column, cases_column or total_column: none is obvious among {_names(header)}"
            )
        measure = next(iter(found))
        days = [found[measure]]

    population = None
    if measure != "incidence" and options.population is None and (population := place("population")) is None:
        raise BadValue("set population or population_column: counts of cases need one to become an incidence")
    starts = date is not None and fold(header[date]) in _WEEK_STARTS.split()
    starts = options.period == "week_starting" or (starts and options.period is None)
    revision = find_column(header, options.revision_column) if options.revision_column else None
    layout = Layout(measure, days, date, region, population, filters, starts, revision=revision)
    if date is None:
        return replace(layout, weeks=options.weeks, undated=_undated(table, days[0]))
    if measure == "incidence":
        with suppress(BadValue):  # they are not needed, so no doubt about them stops the table
            if (cases := place("cases")) is not None and (people := place("population")) is not None:
                layout = replace(layout, witnesses=(cases, people))
    name = fold(header[date])
    if not (options.weeks or options.year_column or name in _WEEKS.split()):
        return layout
    if name == "epiweek" and not options.weeks:
        raise BadValue('set weeks = "iso" (Monday to Sunday) or "mmwr" (Sunday to Saturday): an epiweek can be either')
    if (year := place("year")) is None and options.year_column is None:
        year = next((at for at, cell in enumerate(header) if fold(cell) in _SEASONS), None)
    return replace(layout, weeks=options.weeks or ("mmwr" if name == "mmwrweek" else "iso"), year=year)


def check_alignment(table: Table, layout: Layout) -> None:
    """Refuse a text file whose rows are all shorter than its header, if a needed column could have slipped.

    Rows may leave out empty cells at their end. But if the surplus name is elsewhere, each later column is read from
    its neighbour, and only a different type of cell rules that out. Call this after all rows have been read.
    """
    if table.sheet or layout.date is None or table.longest_row >= table.width:
        return
    filled = max((at + 1 for cells in table.sample for at, cell in enumerate(cells) if text_of(cell)), default=0)
    surplus = min(len(table.header) - filled, table.width - table.longest_row)

    def types(place: int) -> set[tuple[bool, bool]]:
        cells = [cells[place] for cells in table.sample if text_of(cells[filled - 1])]
        return {(dates.is_date(cell), is_number(cell)) for cell in cells}

    if any(0 < surplus <= place and types(place) == types(place - surplus) for place in (layout.date, *layout.values)):
        raise BadValue(
            f"its header in row {table.line} has {len(table.header)} names, but its rows have only {filled} values, "
            "so it is unclear which column is which; remove the surplus name, or give each row all its cells"
        )


def _first_label(table: Table, places: list[int]) -> int | None:
    """Return the first label column with a header.

    Failing that, one with names below an empty header, or any filled one.
    """
    filled = [at for at in places if any(text_of(cells[at]) for cells in table.sample)]
    named = [at for at in filled if not all(is_number(cells[at]) for cells in table.sample)]
    return next(iter([*(at for at in places if text_of(table.header[at])), *named, *filled]), None)


def _undated(table: Table, first: int) -> list[int]:
    headed = {at for at, cell in enumerate(table.header) if text_of(cell)}
    filled = {at for cells in table.sample if table.fits(cells) for at, cell in enumerate(cells) if is_number(cell)}
    return sorted(at for at in filled - headed if at > first)


def _measure_from_title(title: str) -> str:
    if re.search("in[cz]iden", title, re.IGNORECASE):
        return "incidence"
    raise BadValue('it has one column for each date; say what they hold with values = "incidence", "cases" or "total"')


def _names(header: list[Cell]) -> str:
    return ", ".join(text_of(cell)[:40] for cell in header[:20]) or "its columns"
