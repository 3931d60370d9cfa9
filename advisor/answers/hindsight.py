"""Finds the past weeks over which a site's own rule is compared with a limit on infections."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import islice
from typing import NamedTuple

from advisor.answers.last_year import SLOT_AHEAD
from advisor.domain.figure import YEAR_WEEKS, Figure
from advisor.domain.organization import Regions
from advisor.domain.weeks import WEEK
from advisor.incidence.lookup import FigureLookup
from advisor.model.curves import Curves
from advisor.model.deciding import decide
from advisor.model.hindsight import Hindsight
from advisor.model.profile import Profile

_FURTHEST_BACK = 5 * YEAR_WEEKS


class PastWeek(NamedTuple):
    monday: date
    figure: Figure  # the one that was known when the week was advised
    incidence_that_came: float


def incidence_that_came(figures: FigureLookup, known: Figure, regions: Regions, monday: date) -> float | None:
    """Return the incidence on the Sunday of an advised week, from the same source as the figure that was known."""
    figure = figures.of(known.fallback_for or known.source, known.source, regions, monday + WEEK, monday)
    return figure.incidence if figure.day == monday + timedelta(days=6) else None


def latest_weeks(figures: FigureLookup, source: str, regions: Regions, newest: date) -> list[PastWeek]:
    """Return the latest 52 weeks that have both figures, newest first. `newest` is the day of the newest figure."""

    def going_back() -> Iterator[PastWeek]:
        for back in range(_FURTHEST_BACK):
            monday = newest - timedelta(days=newest.weekday()) - back * WEEK
            known = figures.without_trend(source, regions, monday - SLOT_AHEAD, monday)
            if known.day is None:
                return
            if known.current and (came := incidence_that_came(figures, known, regions, monday)) is not None:
                yield PastWeek(monday, known, came)

    return list(islice(going_back(), YEAR_WEEKS))


def hindsight_of(profile: Profile, curves: Curves, weeks: list[PastWeek]) -> Hindsight:
    hindsight = Hindsight()
    for week in weeks:
        (decision,) = decide([week.figure.case_for(profile)], [curves])
        hindsight.add_week(decision, week.incidence_that_came)
    return hindsight
