"""SurvStat, the Robert Koch-Institut's query service: weekly cases of a notifiable disease in each district.

Each request covers one year. A release therefore holds only the years that are not stored yet or can still change,
and its `StoredYears` tells the next fetch which those are.
"""

import zlib
from dataclasses import asdict, dataclass, replace
from datetime import date, timedelta
from functools import cache

import numpy as np

from fetchers import regions
from fetchers.errors import BadValue, Implausible, Unchanged, counted
from fetchers.feeds import SURVSTAT_PATHOGENS
from fetchers.feeds.survstat_soap import table_in, year_query
from fetchers.feeds.survstat_year import YearOfCases, cases_in, populations
from fetchers.release import PER, Counts, Release, Request, Series
from fetchers.tables.columns import Floats, Ints, Skipped

_FIRST_YEAR = 2001  # of the service's records
_HISTORY = timedelta(weeks=156)  # a level compares a week with this much history
_LATE_REPORTS = timedelta(weeks=8)  # a year is final once the figures reach this far into the next one
_CASES_OF_A_WAVE = 500  # in a week. From so many, no real week has fallen below 44% of the one before
_STEEPEST_FALL = 0.25


@dataclass(frozen=True)
class StoredYears:
    """What earlier fetches have stored. Days are ordinals."""

    first_year: int = 9999
    final_year: int = 0  # the years from `first_year` to this one are not asked for again
    first_case: int = date.max.toordinal()  # the Sunday of the earliest week with a case
    running_week: int = 0  # the Sunday of the last week that was seen before it had ended
    running_cases: float = 0  # Germany's cases in that week at that time
    checksum: int = 0  # of the cases after `final_year`


def read(request: Request) -> Release:
    pathogen = request.options.pathogen or ""
    layout = f"survstat {pathogen}"
    before = request.before if request.before.get("layout") == layout else {}
    stored = StoredYears(**before.get("progress", {}))
    last_finished = _last_finished_sunday(request, before.get("last_day", 0))
    first_year = min(_first_year_for(min(request.since, date.fromordinal(last_finished))), stored.first_year)
    skipped = Skipped()
    *earlier, this_year = range(first_year, _year_of(last_finished) + 1)
    missing = [year for year in earlier if request.force or not stored.first_year <= year <= stored.final_year]
    years = {year: _fetch_year(request, pathogen, year, skipped) for year in (*missing, this_year)}

    sundays = np.concatenate([year.sundays for year in years.values()])
    cases = np.concatenate([year.cases for year in years.values()])
    national = dict(zip(sundays.tolist(), np.nansum(cases, axis=1).tolist(), strict=True))
    if not (with_cases := [sunday for sunday, count in national.items() if count]):
        raise _no_cases(pathogen, skipped, has_worked=bool(before))
    last_day = _last_complete_sunday(with_cases[-1], national, last_finished, stored)
    final_year = _year_of(last_day - _LATE_REPORTS.days) - 1
    progress = replace(
        stored,
        first_year=first_year,
        final_year=final_year,
        first_case=min(with_cases[0], stored.first_case),
        checksum=zlib.crc32(cases[(sundays > _last_sunday_of(final_year)) & (sundays <= with_cases[-1])].tobytes()),
    )
    if running_cases := national.get(last_finished + 7):
        progress = replace(progress, running_week=last_finished + 7, running_cases=running_cases)
    if not request.force:
        if (progress, last_day) == (stored, before.get("last_day")):
            raise Unchanged
        _refuse_empty_year(years, progress.first_case, last_day)

    # Empty cells before the first case are not zeros: the disease may not have been notifiable yet.
    known = (sundays >= progress.first_case) & (sundays <= last_day)
    listed = years[_year_of(with_cases[-1])].districts
    absent = sorted(set(regions.reporting_districts()) - set(listed))
    return Release(
        _incidences(sundays[known], cases[known]),
        layout,
        last_day,
        listed,
        totals={date.fromordinal(sunday).isoformat(): national[sunday] for sunday in sundays[known].tolist()},
        sums=_sums(),
        weekly=True,
        rescaled=not before,
        skipped=skipped,
        notes=[f"it lacks {counted(len(absent), 'district')}, such as {absent[0]}"] if absent else [],
        understood={"pathogen": pathogen, "date": "each week's Sunday", "incidence": "cases per 100,000 inhabitants"},
        unfinished_day=last_day if _looks_unfinished(last_day, national) else 0,
        serves_from=(date.fromisocalendar(first_year, 1, 1) + _HISTORY).toordinal() if first_year > _FIRST_YEAR else 0,
        progress=asdict(progress),
    )


def _last_finished_sunday(request: Request, last_stored: int) -> int:
    """Return the Sunday before today. Stored weeks stay finished when a command runs under an earlier date."""
    yesterday = min(request.as_of, request.today).toordinal() - 1
    yesterday = min(max(yesterday, last_stored), request.today.toordinal() - 1)
    return max(yesterday - yesterday % 7, _last_sunday_of(_FIRST_YEAR))  # a Sunday's ordinal divides by 7


def _last_complete_sunday(
    newest_with_a_case: int, national: dict[int, float], finished: int, stored: StoredYears
) -> int:
    """Return the newest week that counts. A week whose cases have not changed since it was running is incomplete."""
    is_frozen = (newest_with_a_case, national[newest_with_a_case]) == (stored.running_week, stored.running_cases)
    return min(newest_with_a_case - 7 * is_frozen, finished)


def _looks_unfinished(sunday: int, national: dict[int, float]) -> bool:
    """Return whether Germany's cases have fallen further in one week than they do in a wave."""
    before = national.get(sunday - 7, 0)
    return before >= _CASES_OF_A_WAVE and national.get(sunday, 0) < _STEEPEST_FALL * before


def _first_year_for(day: date) -> int:
    """Return the earliest year that advice on this day needs."""
    return max(_year_of(day.toordinal() - _HISTORY.days), _FIRST_YEAR)


def _year_of(day: int) -> int:
    return date.fromordinal(max(day, 1)).isocalendar().year


def _last_sunday_of(year: int) -> int:
    return date.fromisocalendar(year + 1, 1, 1).toordinal() - 1


def _fetch_year(request: Request, pathogen: str, year: int, skipped: Skipped) -> YearOfCases:
    try:
        reply = request.query(year_query(request.url, pathogen, year), f"{year}.xml")
        return cases_in(table_in(reply), year, skipped)
    except BadValue as error:
        raise BadValue(f'the reply for "{pathogen}" in {year}: {error}') from None


def _no_cases(pathogen: str, skipped: Skipped, has_worked: bool) -> BadValue:
    examples = ", ".join(f'"{name}"' for name in SURVSTAT_PATHOGENS)
    hint = [] if has_worked else [f"the setting pathogen must be SurvStat's German name, such as {examples}"]
    return BadValue("; ".join([f'it has no case of "{pathogen}" in any district', *(skipped.reasons[:3] or hint)]))


def _refuse_empty_year(years: dict[int, YearOfCases], first_case: int, last_day: int) -> None:
    for year, found in years.items():
        if _year_of(first_case) < year < _year_of(last_day) and not np.nansum(found.cases):
            raise Implausible(f"it has no case in {year}, although it has some before and after")


@cache
def _sums() -> dict[str, list[str]]:
    """Return the districts that make up Germany and each state."""
    districts = regions.reporting_districts()
    by_state = {state: [key for key in districts if key.startswith(state)] for state in regions.states()}
    return {regions.GERMANY: districts, **by_state, regions.BERLIN: by_state[regions.BERLIN[:2]]}


def _incidences(sundays: Ints, cases: Floats) -> dict[str, Series]:
    """Return the series of every district and sum. A sum has no figure in a week in which one of its parts has none."""
    column_of = {key: column for column, key in enumerate(regions.reporting_districts())}
    parts = [[column_of[part] for part in parts] for parts in _sums().values()]
    cases = np.vstack([cases.T, *(cases[:, columns].sum(axis=1) for columns in parts)])
    one_case = PER / np.array([*populations(), *(populations()[columns].sum() for columns in parts)])
    incidences = np.round(cases * one_case[:, np.newaxis], 1)
    days, is_known = sundays.astype(np.int32), ~np.isnan(incidences)
    return {
        key: Series(key, days[is_known[row]], incidences[row, is_known[row]], counts=Counts(float(one_case[row])))
        for row, key in enumerate([*column_of, *_sums()])
    }
