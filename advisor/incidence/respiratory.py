"""The source `respiratory`: an estimate for the advised week, from the stored figures of three feeds."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from advisor.domain.figure import Estimate, Figure, Holidays, PartsOfAWeek
from advisor.domain.organization import Regions
from advisor.incidence.school_holidays import NATION, calendar_end, lift
from advisor.model.everyday.outlook import RANGE, WEEKS_IN_OUTLOOK, Outlook, split, split_later
from advisor.model.units import PER
from advisor.store.observations import Timeline

PART_MAX_AGE = 35  # days, after which influenza or the wastewater no longer say what is going around


class Survey:
    """All weeks of the GrippeWeb survey."""

    def __init__(self, history: Timeline) -> None:
        self._history = history
        self._in_term_time: Sequence[float] | None = None

    def total(self, newest: tuple[int, float], sunday: int, states: Regions = ()) -> float | None:
        """Return a week's estimated total.

        With `states`, Germany's school holidays are replaced by those of these states.
        """
        days, values = self._history.days, self._history.incidences
        if not states:
            return Outlook().total(days, values, newest, sunday)
        if self._in_term_time is None:
            self._in_term_time = list(map(_without_holidays, days, values))
        total = Outlook().total(days, self._in_term_time, (newest[0], _without_holidays(*newest)), sunday)
        return total and total * math.exp(lift(states, sunday))


def _without_holidays(sunday: int, value: float) -> float:
    return value / math.exp(lift(NATION, sunday))


def estimated(
    figure: Figure, survey: Survey, influenza: Figure, covid: Figure, week_start: date, states: Regions = ()
) -> Figure:
    """Return the estimate from `figure`, which has the survey's newest week.

    School holidays are ignored without `states`, and after the end of their calendar.
    """
    if not (figure.current and figure.day and figure.reported is not None):
        return figure
    if states and not _calendar_covers(week_start):
        states = ()
    newest, sunday = figure.day.toordinal(), week_start.toordinal() + 6
    total = survey.total((newest, figure.reported), sunday, states)
    if total is None:
        return replace(figure, current=False)
    total = min(total, PER)
    known = {
        name: part.reported if part.current else None for name, part in (("influenza", influenza), ("covid", covid))
    }
    holidays = None
    if states:
        holidays = Holidays(states, lift(states, sunday), lift(states, newest), lift(NATION, newest))
    estimate = Estimate(
        weeks_ahead=max(sunday - newest, 0) // 7,
        parts=tuple(split(total, known["influenza"], known["covid"], week_start.month).items()),
        likely_within=RANGE,
        missing=tuple(name for name, value in known.items() if value is None),
        assumed=True,
        holidays=holidays,
    )
    return replace(figure, reported=total, estimate=estimate)


def later_weeks(figure: Figure, survey: Survey, surveyed: float, week_start: date) -> tuple[PartsOfAWeek, ...]:
    """Return the estimates for the weeks after that of `figure`. `surveyed` is the survey's newest week."""
    assert figure.day and figure.estimate
    weeks, advised_week = [], dict(figure.estimate.parts)
    for later in range(1, WEEKS_IN_OUTLOOK):
        monday = week_start + timedelta(weeks=later)
        states = figure.holidays.states if figure.holidays and _calendar_covers(monday) else ()
        total = survey.total((figure.day.toordinal(), surveyed), monday.toordinal() + 6, states)
        if total is None:
            break
        weeks.append(tuple(split_later(min(total, PER), advised_week, later, monday.month).items()))
    return tuple(weeks)


def _calendar_covers(monday: date) -> bool:
    return monday + timedelta(days=4) <= calendar_end()
