"""The Robert Koch-Institut's weekly files by state: influenza and RSV."""

from datetime import date

import numpy as np

from fetchers import regions
from fetchers.daily import Calendar
from fetchers.errors import Implausible
from fetchers.published import read_published
from fetchers.release import Counts, Release, Request, Series
from fetchers.tables.columns import Floats, Ints, Skipped

_WEEK, _REGION, _CASES, _INCIDENCE = "Meldewoche", "Region_Id", "Fallzahl", "Inzidenz"


def read(request: Request) -> Release:
    file = read_published(request, [_WEEK, _REGION, "Altersgruppe"], [], [_CASES], _INCIDENCE)
    keys = [regions.GERMANY, *regions.states()]
    places = file.region_rows(_REGION, keys, ignored=("", "na", "u", "17"))
    days = file.texts[_WEEK].days(file.skipped, request.end_of_week, request.options.date_order)
    rows = file.all_ages() & ~np.isnan(places + days)
    counted, rates = file.number(_CASES, rows), file.number(_INCIDENCE, rows, incidence=True)
    rates[np.isnan(counted)] = np.nan
    if len(rates) and not file.ends_in_newline and rows[-1]:
        _drop_if_cut_in_number(file.lines, places, counted, rates, file.skipped)

    calendar = Calendar.of(np.where(rows, places, np.nan), days, len(keys), file.skipped)
    cases, incidence = calendar.spread(counted), calendar.spread(rates)
    calendar.note_conflicts(rates, incidence, file.lines, file.skipped)
    absent = ~calendar.taken[1:]

    # The file leaves out a state's week without cases. That is a zero only where the others add up to Germany.
    unaccounted = cases[0] - np.nansum(cases[1:], axis=0)
    incidence[1:][absent & (unaccounted == 0)] = 0
    week_before = unaccounted[-8] if len(unaccounted) > 7 else np.nan
    short = unaccounted[-1] > 0 and week_before == 0 and absent[:, -1].any()
    if short and not file.skipped.count and not request.force:
        raise Implausible(f"it is cut short: in its last week the states lack {unaccounted[-1]:.0f} of Germany's cases")

    first = calendar.first_day
    weeks = np.flatnonzero(~np.isnan(cases[0])).tolist()
    return Release(
        {
            key: Series.of(key, first, incidence[at], counts=_counts(cases[at], incidence[at]))
            for at, key in enumerate(keys)
        },
        "weekly",
        calendar.last_day,
        totals={date.fromordinal(first + day).isoformat(): float(cases[0, day]) for day in weeks},
        weekly=True,
        skipped=file.skipped,
        understood={"date": _WEEK, "region": _REGION, "incidence": _INCIDENCE},
    )


def _counts(cases: Floats, incidence: Floats) -> Counts | None:
    """Return the cases and the population, which is derived from the week with most cases, where rounding matters
    least.
    """
    at = int(np.nan_to_num(cases).argmax())
    return Counts(float(incidence[at] / cases[at])) if cases[at] > 0 and incidence[at] > 0 else None


def _drop_if_cut_in_number(lines: Ints, places: Floats, counted: Floats, rates: Floats, skipped: Skipped) -> None:
    """Drop the last row if its incidence does not fit its cases, which shows that the file was cut inside a number."""
    earlier = np.flatnonzero((places[:-1] == places[-1]) & (rates[:-1] > 0) & (counted[:-1] > 0))
    if len(earlier):
        largest = earlier[np.argmax(counted[earlier])]
        expected = counted[-1] * rates[largest] / counted[largest]
        if abs(rates[-1] - expected) > 0.5 * expected + 0.01:
            rates[-1] = np.nan
            skipped.add(f"row {lines[-1]}: {_INCIDENCE} does not fit {_CASES}; is the file cut short?")
