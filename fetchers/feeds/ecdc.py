"""The ECDC's weekly rates of doctors' consultations. places.tsv says which of a country's series is read."""

import numpy as np

from fetchers.daily import Calendar
from fetchers.errors import BadValue, Implausible
from fetchers.places import all_places
from fetchers.published import read_published
from fetchers.release import Release, Request, Series

_COUNTRY, _WEEK, _RATE, _AGE, _VALUE = "countryname", "yearweek", "indicator", "age", "value"


def read(request: Request) -> Release:
    file = read_published(request, [_COUNTRY, _WEEK, _RATE, _AGE], [], [], _VALUE)
    countries = [place for place in all_places().values() if place.series]
    places = file.place_rows(_COUNTRY, [country.key for country in countries])
    rows = np.zeros(len(places), np.bool_)
    for at, country in enumerate(countries):
        illness, age = country.series.split()
        rows |= (places == at) & file.texts[_RATE].equals(f"{illness}consultationrate") & file.texts[_AGE].equals(age)
    if not rows.any():
        raise BadValue(f"it has no row with the {_RATE} and {_AGE} that are read for its country")
    days = np.full(len(rows), np.nan)
    days[rows] = file.texts[_WEEK].where(rows).days(file.skipped, request.end_of_week, request.options.date_order)
    rates = file.number(_VALUE, rows, incidence=True)
    file.drop_last_if_cut(rates)

    calendar = Calendar.of(places, days, len(countries), file.skipped)
    weekly = calendar.spread(rates)
    calendar.note_conflicts(rates, weekly, file.lines, file.skipped)
    # The file holds each country's whole history, so a country that pauses in summer is still listed.
    listed = {at: country for at, country in enumerate(countries) if calendar.taken[at].any()}
    if not request.force:
        _refuse_if_cut([country.english for country in listed.values()], [country.english for country in countries])
    return Release(
        {
            country.region_key: Series.of(country.region_key, calendar.first_day, weekly[at])
            for at, country in listed.items()
        },
        "ecdc",
        calendar.last_day,
        [country.key for country in listed.values()],
        weekly=True,
        skipped=file.skipped,
        understood={"date": _WEEK, "region": _COUNTRY, "figure": _VALUE},
    )


def _refuse_if_cut(listed: list[str], covered: list[str]) -> None:
    """Refuse a file that has only the first countries of the alphabet. This check needs no earlier release."""
    if 1 < len(listed) < len(covered) and sorted(listed) == sorted(covered)[: len(listed)]:
        raise Implausible(f"it is cut short: it ends at {max(listed)}, with {len(listed)} of {len(covered)} countries")
