"""Which columns of an own table hold what: as the settings say, or by their obvious names."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from fetchers.errors import BadValue
from fetchers.options import TableOptions
from fetchers.tables import dates
from fetchers.tables.columns import find_column
from fetchers.tables.numbers import is_number
from fetchers.tables.reader import Table
from fetchers.tables.text import Cell, column_letters, fold, key_of, text_of

MEASURES = ("incidence", "cases", "total")
_WEEK_STARTS = "weekstart weekstarting weekbeginning weekcommencing wochenbeginn wochenanfang"
_WEEKS = "week woche kw kalenderwoche meldewoche isoweek yearweek weeknumber mmwrweek epiweek"
_SEASONS = ("season", "saison")
_MONTHS, _DAYS = ("month", "monat"), ("day", "tag")
_LONGEST_GAP_MARK = 4  # characters, as in NULL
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
    values: list[int]  # one column, or one for each day or region; none where each row is a case
    date: int | None  # None where the days are the headers of `values`
    region: int | None
    filters: dict[int, Sequence[str]]  # the values to keep
    population: int | None = None
    week_starting: bool = False
    regions_across: bool = False  # the regions are the headers of `values`
    month: int | None = None  # where `date` holds only the day's number
    weeks: str | None = None  # iso or mmwr, where the dates may be weeks' numbers
    year: int | None = None
    undated: Sequence[int] = ()  # columns with figures but no date above them
    revision: int | None = None  # of the rows for one date and region, only the latest revision counts
    witnesses: tuple[int, int] | None = None  # the cases and population beside an incidence, which show its unit

    def describe(self, header: list[Cell]) -> dict[str, str]:
        places = {"date": self.date, "year": self.year, "region": self.region, "population": self.population}
        places |= {"month": self.month, "revision": self.revision}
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
        if self.regions_across:
            return said | {"region": "the headers", self.measure: f"{len(self.values)} columns, one for each region"}
        return said | {self.measure: text_of(header[self.values[0]]) if self.values else "one for each row"}


def is_column_name(cell: Cell, options: TableOptions) -> bool:
    named = [*(getattr(options, f"{role}_column") for role in _OBVIOUS), options.revision_column, *options.filter]
    folded = fold(cell)
    obvious = any(folded in names for names in _OBVIOUS.values())
    return obvious or folded in map(fold, filter(None, named))


class _Columns:
    """Finds a table's columns by their role: as the settings name them, or else by an obvious header."""

    def __init__(self, table: Table, options: TableOptions) -> None:
        self.header, self._options = table.header, options
        self.filters: dict[int, Sequence[str]] = {
            find_column(self.header, name): [value] if isinstance(value, str) else value
            for name, value in options.filter.items()
        }
        roles = ("date", "year", "region", "population", "revision")
        self.named = {find_column(self.header, name) for role in roles if (name := getattr(options, f"{role}_column"))}

    def of(self, role: str) -> int | None:
        name: str | None = getattr(self._options, f"{role}_column")
        if name is not None:
            return find_column(self.header, name) if name else None
        found = [at for at in self.called(_OBVIOUS[role]) if at not in self.named]
        if len(found) > 1:
            names = " or ".join(f'"{text_of(self.header[at])}"' for at in found)
            raise BadValue(f"set {role}_column: it could be {names}")
        return found[0] if found else None

    def called(self, names: Collection[str]) -> list[int]:
        return [at for at, cell in enumerate(self.header) if fold(cell) in names]


def find_layout(table: Table, options: TableOptions) -> Layout:
    columns = _Columns(table, options)
    days = [at for at, cell in enumerate(table.header) if dates.is_date(cell)]
    if len(days) > 1 and not options.date_column:
        layout = _with_dates_across(table, columns, options, days)
    else:
        layout = _with_parts_of_the_date(_with_dates_down(table, columns, options), table, columns, options)
    if layout.measure != "incidence" and options.population is None:
        if layout.regions_across or (population := columns.of("population")) is None:
            raise BadValue("set population or population_column: counts of cases need one to become an incidence")
        layout = replace(layout, population=population)
    starts = layout.date in columns.called(_WEEK_STARTS.split()) and options.period is None
    revision = find_column(table.header, options.revision_column) if options.revision_column else None
    return replace(layout, week_starting=starts or options.period == "week_starting", revision=revision)


def _stated_measure(options: TableOptions) -> str | None:
    return options.values or next((measure for measure in MEASURES if getattr(options, f"{measure}_column")), None)


def _with_dates_across(table: Table, columns: _Columns, options: TableOptions, days: list[int]) -> Layout:
    region, measure = columns.of("region"), _stated_measure(options) or _measure_from_title(table.title)
    if region is None and options.region_column is None:
        region = _first_label(table, [at for at in range(days[0]) if at not in columns.filters])
    return Layout(measure, days, None, region, columns.filters, weeks=options.weeks, undated=_undated(table, days[0]))


def _with_dates_down(table: Table, columns: _Columns, options: TableOptions) -> Layout:
    region, stated = columns.of("region"), _stated_measure(options)
    if (date := columns.of("date")) is None:
        raise BadValue(f"set date_column: none is obvious among {_names(table.header)}")
    if options.cases_column == "" and options.repeated:
        return Layout("cases", [], date, region, columns.filters)
    found = {measure: at for measure in ([stated] if stated else MEASURES) if (at := columns.of(measure)) is not None}
    if not found and options.values and region is None and (regions := _columns_of_regions(table, columns, date)):
        return Layout(options.values, regions, date, None, columns.filters, regions_across=True)
    if not found:
        raise BadValue(
            f"set incidence_column, cases_column or total_column: none is obvious among {_names(table.header)}. "
            'If each region has a column, set values = "incidence", "cases" or "total"'
        )
    measure, witnesses = next(iter(found)), None
    with suppress(BadValue):  # they are not needed, so no doubt about them stops the table
        cases, people = (columns.of(role) if measure == "incidence" else None for role in ("cases", "population"))
        witnesses = None if cases is None or people is None else (cases, people)
    return Layout(measure, [found[measure]], date, region, columns.filters, witnesses=witnesses)


def _columns_of_regions(table: Table, columns: _Columns, date: int) -> list[int]:
    """Return the columns that have a header and no other role, except those that hold only words."""
    roles = {*_OBVIOUS["date"], *_OBVIOUS["year"], *_OBVIOUS["population"], *_MONTHS, *_SEASONS}
    taken = {date, *columns.named, *columns.filters, *columns.called(roles)}

    def holds_words(at: int) -> bool:
        texts = [text for cells in table.sample if len(text := text_of(cells[at])) > _LONGEST_GAP_MARK]
        return bool(texts) and not any(is_number(cells[at]) for cells in table.sample)

    return [at for at, cell in enumerate(table.header) if text_of(cell) and at not in taken and not holds_words(at)]


def _with_parts_of_the_date(layout: Layout, table: Table, columns: _Columns, options: TableOptions) -> Layout:
    """Add the columns that complete a date: a month and a year for a day's number, or a year for a week's."""
    assert layout.date is not None
    name, months = fold(table.header[layout.date]), columns.called(_MONTHS)
    days = [key_of(cells[layout.date]).rstrip(".") for cells in table.sample]
    has_days_of_a_month = name in _DAYS and len(months) == 1 and any(day.isdigit() and len(day) <= 2 for day in days)
    if has_days_of_a_month and (year := columns.of("year")) is not None:
        return replace(layout, month=months[0], year=year)
    if not (options.weeks or options.year_column or name in _WEEKS.split()):
        return layout
    if name == "epiweek" and not options.weeks:
        raise BadValue('set weeks = "iso" (Monday to Sunday) or "mmwr" (Sunday to Saturday): an epiweek can be either')
    if (year := columns.of("year")) is None and options.year_column is None:
        year = next(iter(columns.called(_SEASONS)), None)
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
