"""CDC's share of emergency visits that are for acute respiratory illness, in the United States and each state."""

from urllib.parse import parse_qs, urlsplit

import numpy as np

from fetchers.daily import Calendar
from fetchers.errors import BadValue
from fetchers.places import all_places
from fetchers.published import read_published
from fetchers.release import Counts, Release, Request, Series

_DATE, _ILLNESS, _PLACE, _SHARE = "date", "pathogen", "geography", "percent_visits"
_SERVERS_LIMITS = ("1000", "50000")  # rows: its default, and the most that its older interface gives
_LEAST_SHARE = 2  # percent. A day below it is a gap in reporting
_SMALLEST_STEP = Counts(one_case=0.01)  # of a share, which doubts take as one case
_SATURDAY = 6  # of an ordinal day, modulo 7


def read(request: Request) -> Release:
    file = read_published(request, [_DATE, _ILLNESS, _PLACE], [], [], _SHARE)
    asked_for = parse_qs(urlsplit(request.url).query).get("$limit", [])
    if str(len(file.lines)) in (*_SERVERS_LIMITS, *asked_for):
        raise BadValue(f"it is cut off: it has exactly {len(file.lines):,} rows. Raise $limit in its url")
    if not (rows := file.texts[_ILLNESS].equals("ARI")).any():
        raise BadValue(f'it has no row with {_ILLNESS} "ARI"')
    keys = [key for key, place in all_places().items() if place.source == "cdc"]
    places = np.where(rows, file.place_rows(_PLACE, keys), np.nan)
    days = file.texts[_DATE].days(file.skipped, request.today, request.options.date_order)
    shares = file.number(_SHARE, ~np.isnan(places), incidence=True)
    file.skipped.add_rows(file.lines, shares > 100, lambda row: f"{_SHARE} {shares[row]:g} is impossible")
    shares[(shares < _LEAST_SHARE) | (shares > 100)] = np.nan
    file.drop_last_if_cut(shares)

    calendar = Calendar.of(places, days, len(keys), file.skipped)
    daily = calendar.spread(shares)
    calendar.note_conflicts(shares, daily, file.lines, file.skipped)
    weekly = np.full(calendar.shape, np.nan)
    for end in range(6, calendar.shape[1]):
        if (calendar.first_day + end) % 7 == _SATURDAY:
            weekly[:, end] = daily[:, end - 6 : end + 1].mean(axis=1)
    series = {
        key: Series.of(key, calendar.first_day, weekly[at], counts=_SMALLEST_STEP)
        for at, key in enumerate(keys)
        if calendar.taken[at].any()
    }
    return Release(
        series,
        "cdc",
        calendar.last_day - (calendar.last_day - _SATURDAY) % 7,
        list(series),
        weekly=True,
        skipped=file.skipped,
        rows_read=int(np.count_nonzero(~np.isnan(daily))),
        understood={"date": _DATE, "region": _PLACE, "figure": f"{_SHARE} of ARI, from Sunday to Saturday"},
    )
