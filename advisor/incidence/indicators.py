"""Turns a source's stored figures into a level for the advised week and those after it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

from advisor.domain.figure import YEAR_WEEKS, Figure, Indicator, PartsOfAWeek
from advisor.domain.weeks import WEEK, month_of
from advisor.model.everyday.indicator import History, parts_for, sunday_of
from advisor.model.everyday.outlook import WEEKS_IN_OUTLOOK
from advisor.store.observations import Timeline


def weekly_means(timelines: Sequence[Timeline], weights: Sequence[float], is_weekly: bool) -> dict[int, float]:
    """Return the weighted mean of each week that all regions have, by its last day. Daily sources use their Sundays."""
    regions = [dict(zip(timeline.days, timeline.incidences, strict=True)) for timeline in timelines]
    shares = [weight / sum(weights) for weight in weights]
    return {
        day: sum(share * region[day] for share, region in zip(shares, regions, strict=True))
        for day in regions[0]
        if (is_weekly or day == sunday_of(day)) and all(day in region for region in regions)
    }


def with_level(
    figure: Figure,
    weeks: Mapping[int, float],
    today: date,
    week_start: date,
    max_age: int,
    others_report: Callable[[], bool] = lambda: False,
) -> Figure:
    """Return `figure` with the level that follows from `weeks`. It counts as current only if there is a level."""
    assert figure.indicator
    now = today.toordinal()
    if not (last_day := max((day for day in weeks if sunday_of(day) < now), default=0)):
        return figure
    by_sunday = {sunday_of(day): value for day, value in weeks.items()}
    trend = tuple(by_sunday.get(sunday_of(last_day) - 7 * back) for back in reversed(range(YEAR_WEEKS)))
    history = History.of(by_sunday, now, month_of, others_report)
    scale = history.scale()
    indicator = replace(
        figure.indicator, weeks_missing=history.weeks_missing, too_even=not (scale or history.weeks_missing)
    )
    figure = replace(figure, day=date.fromordinal(last_day), reported=weeks[last_day], trend=trend, indicator=indicator)
    if scale is None or now - history.newest_week > max_age:
        return figure

    mondays = [week_start + later * WEEK for later in range(WEEKS_IN_OUTLOOK)]
    expected = [history.expected(monday.toordinal() + 6, scale) for monday in mondays]
    parts: list[PartsOfAWeek] = [
        tuple(parts_for(scale.level_number(value), monday.month).items())
        for monday, value in zip(mondays, expected, strict=True)
    ]
    indicator = Indicator(
        unit=indicator.unit,
        newest=history.weeks[history.newest_week],
        assumed=history.newest_week in history.assumed,
        expected=expected[0],
        expected_day=week_start + timedelta(days=6),
        high_from=scale.high,
        very_high_from=scale.very_high,
        years=round((now - min(history.recent)) / 365),
        parts=parts[0],
    )
    return replace(figure, current=True, indicator=indicator, later_weeks=tuple(parts[1:]))
