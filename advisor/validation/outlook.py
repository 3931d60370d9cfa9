"""A backtest of the outlook on GrippeWeb's figures as they were first published, and of what was tried in its place."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from statistics import fmean
from typing import Any

from advisor.errors import InputError, ServiceError
from advisor.incidence.fetching import fetch_if_due
from advisor.incidence.respiratory import Survey
from advisor.incidence.school_holidays import NATION
from advisor.incidence.source_warnings import source_errors
from advisor.model.everyday.outlook import ILLNESSES_PER_INFLUENZA_CASE, RANGE, Outlook
from advisor.service import Service
from advisor.store import observations
from advisor.store.observations import Timeline
from advisor.validation.weeks_ahead import backtest_weeks_ahead
from fetchers.download import read_file
from fetchers.errors import BadValue, FeedError
from fetchers.feeds.grippeweb import AGE_SHARES
from fetchers.regions import GERMANY
from fetchers.release import PER
from fetchers.tables.columns import Skipped, find_column, read_columns
from fetchers.tables.reader import read_table
from fetchers.tables.text import fold

JUDGED_FROM = date(2025, 7, 1)  # a rival is chosen on the weeks before, and judged on the rest
_COLUMNS = ("published", "week", *(f"ARE_{age}" for age in AGE_SHARES))
_TO_SUNDAY = 9  # days from a Friday to the end of the advised week
_OLDEST = 28


@dataclass(frozen=True)
class _Friday:
    day: int
    newest: tuple[int, float]
    outcome: float


def backtest(service: Service, file: Path) -> dict[str, Any]:
    """Run the backtest. The seasons and the true values are today's revised figures, from the source `grippeweb`."""
    releases, skipped = _releases(file, service.clock.real_today())
    history, influenza = _national(service, "grippeweb"), _national(service, "influenza")
    outcomes, fridays = dict(zip(history.days, history.incidences, strict=True)), []
    for day in range(releases[0][0] + 1, releases[-1][0] + _OLDEST):
        _, week, value = max(release for release in releases if release[0] < day)
        testable = day % 7 == 5 and day - week <= _OLDEST and day + _TO_SUNDAY in outcomes
        if testable and Outlook().total(history.days, history.incidences, (week, value), day + _TO_SUNDAY):
            fridays.append(_Friday(day, (week, value), outcomes[day + _TO_SUNDAY]))
    if not fridays:
        raise InputError("none of its weeks has a later one in the source grippeweb", str(file))

    def errors(outlook: Outlook) -> dict[int, float]:
        totals = (
            outlook.total(history.days, history.incidences, friday.newest, friday.day + _TO_SUNDAY)
            for friday in fridays
        )
        return {
            friday.day: abs(math.log(total / friday.outcome))
            for friday, total in zip(fridays, totals, strict=True)
            if total
        }

    plain, survey = errors(Outlook()), Survey(history)
    with_holidays = [
        abs(math.log(total / friday.outcome))
        for friday in fridays
        if (total := survey.total(friday.newest, friday.day + _TO_SUNDAY, NATION))
    ]
    setting = service.settings.sources[service.settings.of_kind("respiratory")].school_holidays
    in_use = with_holidays if setting else list(plain.values())
    rivals = [Outlook(fading, reach) for fading in (0.6, 0.7, 0.75, 0.8, 0.9) for reach in (7, 10, 14, 21)]
    return {
        "fridays": len(fridays),
        "first": date.fromordinal(fridays[0].day).isoformat(),
        "error": fmean(in_use),
        "error_with_holidays": fmean(with_holidays),
        "error_without_holidays": fmean(plain.values()),
        "error_of_newest": fmean(abs(math.log(friday.newest[1] / friday.outcome)) for friday in fridays),
        "coverage": _coverage(in_use),
        "coverage_with_holidays": _coverage(with_holidays),
        "coverage_without_holidays": _coverage(plain.values()),
        "trials": [
            _trial(
                "the total", plain, {f"fading {rival.fading}, {rival.reach} days": errors(rival) for rival in rivals}
            ),
            _influenza_trial("influenza", influenza, lambda _now, _growth: True),
            _influenza_trial("influenza at a wave's start", influenza, lambda now, growth: now >= 1 and growth >= 1.5),
        ],
        "weeks_ahead": backtest_weeks_ahead(service, date.fromordinal(fridays[0].day)),
        "skipped": skipped.reasons,
    }


def _coverage(errors: Iterable[float]) -> float:
    return fmean(error <= math.log(RANGE) for error in errors)


def _influenza_trial(part: str, history: Timeline, counts: Callable[[float, float], bool]) -> dict[str, Any]:
    """Compare keeping influenza's newest figure with extrapolating its growth. Revised figures flatter the second."""
    weeks = dict(zip(history.days, history.incidences, strict=True))
    known = [
        (day + 5, now, min(max(now / weeks[day - 7], 0.5), 2), weeks[day + 14])
        for day, now in weeks.items()
        if weeks.get(day - 7) and day + 14 in weeks
    ]

    def errors(power: float) -> dict[int, float]:
        return {
            friday: ILLNESSES_PER_INFLUENZA_CASE * abs(now * growth**power - outcome)
            for friday, now, growth, outcome in known
            if counts(now, growth)
        }

    return _trial(
        part, errors(0), {f"last week's growth to the power {factor}": errors(factor) for factor in (0.5, 1, 1.5, 2)}
    )


def _trial(part: str, ours: Mapping[int, float], rivals: Mapping[str, Mapping[int, float]]) -> dict[str, Any]:
    def halves(errors: Mapping[int, float]) -> list[float | None]:
        groups = [
            [error for day, error in errors.items() if (day >= JUDGED_FROM.toordinal()) == late] for late in (0, 1)
        ]
        return [fmean(group) if group else None for group in groups]

    best = min(rivals, key=lambda name: halves(rivals[name])[0] or math.inf)
    judged = sum(day >= JUDGED_FROM.toordinal() for day in ours)
    return {"part": part, "rival": best, "weeks_judged": judged, "ours": halves(ours), "theirs": halves(rivals[best])}


def _national(service: Service, kind: str) -> Timeline:
    fetch_if_due(service.fetching, name := service.settings.of_kind(kind))
    with service.database.read() as db:
        timeline = observations.timeline(db, name, GERMANY)
    if not timeline.days:
        raise ServiceError(next(iter(source_errors(service.fetching, name)), f"source {name} has no figures"))
    return timeline


def _releases(file: Path, today: date) -> tuple[list[tuple[int, int, float]], Skipped]:
    """Return each release's day, its newest week, and that week's figure."""
    skipped = Skipped()
    try:
        table = read_table(read_file(file), lambda cell: fold(cell) in map(fold, _COLUMNS), max_rows=10_000)
        places = [find_column(table.header, name) for name in _COLUMNS]
        columns = read_columns(table, places, skipped)
        if len(columns[places[0]].lines) > 10_000:
            raise BadValue("it has more than the limit of 10,000 rows")
        published, weeks = (columns[place].days(skipped, today) for place in places[:2])
        ages = [columns[place].numbers(skipped, PER, whole=True) for place in places[2:]]
    except (BadValue, FeedError) as error:
        raise InputError(str(error), str(file)) from None
    values = [
        sum(share * rate for share, rate in zip(AGE_SHARES.values(), row, strict=True))
        for row in zip(*ages, strict=True)
    ]
    rows = zip(published, weeks, values, strict=True)
    releases = sorted(
        (int(day), int(week), float(value)) for day, week, value in rows if day > 0 and week > 0 and value > 0
    )
    if not releases:
        raise InputError("; ".join(["it has no usable row", *skipped.reasons[:3]]), str(file))
    return releases, skipped
