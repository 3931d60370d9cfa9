"""Which columns of an own table hold what: as the settings say, or by their obvious names."""

import re
from dataclasses import dataclass

from fetchers.errors import BadValue
from fetchers.options import TableOptions
from fetchers.tables import dates
from fetchers.tables.columns import find_column
from fetchers.tables.reader import Table
from fetchers.tables.text import Cell, fold, text_of

MEASURES = ("incidence", "cases", "total")
_WEEK_STARTS = "weekstart weekstarting weekbeginning weekcommencing wochenbeginn wochenanfang"
_OBVIOUS = {
    role: set(names.split())
    for role, names in {
        "date": "date datum day tag data fecha meldedatum berichtsdatum reportdate datereported week woche kw "
        f"kalenderwoche meldewoche isoweek yearweek weekending weekend wochenende {_WEEK_STARTS}",
        "incidence": "incidence inzidenz 7dayincidence incidence7d incidence7day 7tageinzidenz inzidenz7tage",
        "cases": "cases newcases dailycases casesnew faelle falle neuefaelle faelleneu neuinfektionen",
        "total": "total totalcases cumulative cumulativecases casestotal faellegesamt gesamtfaelle kumuliert",
        "population": "population einwohner einwohnerzahl bevoelkerung bevolkerung",
        "region": "region regionid district landkreis landkreisid lk kreis bundesland canton kanton county "
        "state country location ort standort",
    }.items()
}


@dataclass(frozen=True)
class Layout:
    """Places in the header."""

    measure: str
    values: list[int]  # one column, or one for each day
    date: int | None  # None where the days are the headers of `values`
    region: int | None
    population: int | None
    filters: dict[int, str]
    week_starting: bool

    def describe(self, header: list[Cell]) -> dict[str, str]:
        places = {"date": self.date, "region": self.region, "population": self.population}
        said = {role: text_of(header[place]) for role, place in places.items() if place is not None}
        if self.date is None:
            return said | {
                "date": "the headers",
                self.measure: f"{len(self.values)} columns, one for each date",
            }
        return said | {self.measure: text_of(header[self.values[0]])}


def is_column_name(cell: Cell, options: TableOptions) -> bool:
    named = [*(getattr(options, f"{role}_column") for role in _OBVIOUS), *options.filter]
    folded = fold(cell)
    obvious = any(folded in names for names in _OBVIOUS.values())
    return obvious or folded in map(fold, filter(None, named)) or dates.is_date(cell)


def find_layout(table: Table, options: TableOptions) -> Layout:
    header = table.header
    filters = {find_column(header, name): value for name, value in options.filter.items()}
    named = {
        find_column(header, name)
        for role in ("date", "region", "population")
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
    stated = options.values or next((each for each in MEASURES if getattr(options, f"{each}_column")), None)
    region = place("region")
    if len(days) > 1 and not options.date_column:
        date, measure = None, stated or _measure_from_title(table.title)
        if region is None and options.region_column is None:
            region = next((at for at in range(days[0]) if at not in filters and text_of(header[at])), None)
    else:
        if (date := place("date")) is None:
            raise BadValue(f"set date_column: none is obvious among {_names(header)}")
        found = {each: at for each in ([stated] if stated else MEASURES) if (at := place(each)) is not None}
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
    return Layout(measure, days, date, region, population, filters, starts)


def _measure_from_title(title: str) -> str:
    if re.search("in[cz]iden", title, re.IGNORECASE):
        return "incidence"
    raise BadValue('it has one column for each date; say what they hold with values = "incidence", "cases" or "total"')


def _names(header: list[Cell]) -> str:
    return ", ".join(text_of(cell)[:40] for cell in header[:20]) or "its columns"
