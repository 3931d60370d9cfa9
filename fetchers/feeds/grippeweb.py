"""GrippeWeb, the Robert Koch-Institut's weekly survey: acute respiratory illness in Germany at ages 15 to 59."""

import numpy as np

from fetchers.daily import Calendar
from fetchers.errors import BadValue
from fetchers.published import read_published
from fetchers.regions import GERMANY
from fetchers.release import PER, Release, Request, Series

_WEEK, _ILLNESS, _AGE, _REGION, _INCIDENCE = "Kalenderwoche", "Erkrankung", "Altersgruppe", "Region", "Inzidenz"
AGE_SHARES = {"15-34": 0.41, "35-59": 0.59}  # of Germany's people of these ages


def read(request: Request) -> Release:
    file = read_published(request, [_WEEK, _ILLNESS, _AGE, _REGION], [], [_INCIDENCE], _INCIDENCE)
    ages = np.full(len(file.lines), np.nan)
    wanted = file.texts[_ILLNESS].equals("ARE") & file.texts[_REGION].equals("Bundesweit")
    for place, age in enumerate(AGE_SHARES):
        if not (rows := wanted & file.texts[_AGE].equals(age)).any():
            raise BadValue(f'it has no row with {_ILLNESS} "ARE", {_REGION} "Bundesweit" and {_AGE} "{age}"')
        ages[rows] = place
    rows = ~np.isnan(ages)
    days = np.full(len(rows), np.nan)
    days[rows] = file.texts[_WEEK].where(rows).days(file.skipped, request.end_of_week, request.options.date_order)
    rates = file.number(_INCIDENCE, rows)  # whole numbers, so "5.606" is thousands
    impossible = (rates == 0) | (rates > PER)  # somebody is always ill
    file.skipped.add_rows(file.lines, impossible, lambda row: f"{_INCIDENCE} {rates[row]:g} is impossible")
    rates[impossible] = np.nan
    if (
        rows[-1]
        and not file.ends_in_newline
        and not rates[-1] > 0.3 * np.nanmin(rates[ages == ages[-1]][-9:-1], initial=np.inf)
    ):
        rates[-1] = np.nan
        file.skipped.add(f"row {file.lines[-1]}: {_INCIDENCE} lacks a digit; is the file cut short?")

    calendar = Calendar.of(ages, days, len(AGE_SHARES), file.skipped)
    by_age = calendar.spread(rates)
    calendar.note_conflicts(rates, by_age, file.lines, file.skipped)
    return Release(
        {GERMANY: Series.of(GERMANY, calendar.first_day, np.array(list(AGE_SHARES.values())) @ by_age)},
        "grippeweb",
        calendar.last_day,
        weekly=True,
        skipped=file.skipped,
        understood={"date": _WEEK, "incidence": f"{_INCIDENCE} of ARE, Bundesweit, ages {' and '.join(AGE_SHARES)}"},
    )
