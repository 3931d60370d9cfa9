"""A profile's last 52 weeks: as it is, with each measure, and under other limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from advisor.domain.figure import YEAR_WEEKS
from advisor.domain.organization import Regions
from advisor.domain.weeks import WEEK, week_in_view
from advisor.model.everyday.diseases import Parts
from advisor.model.measures import changed, next_values
from advisor.model.plan import Plan
from advisor.model.risk import risk_curves
from advisor.model.year import Year, year_of
from advisor.service import Service

_LIMITS = (1.0, 1.5, 2.0, 3.0, None)
_FEWEST_WEEKS = 4
_SLOT_AHEAD = timedelta(days=3)  # advice is made on the Friday before


@dataclass(frozen=True)
class LastYear:
    mondays: list[date]  # of the weeks that had a figure
    own: Year
    measures: list[tuple[str, float, Year]]  # a field, its value, and the year with that; least illness first
    limits: list[tuple[float | None, Year]]

    def saved(self, year: Year) -> float:
        """Against the profile as it is, with its usual number on site."""
        return self.own.cost_with_everybody - year.cost


def last_weeks(service: Service, source: str, regions: Regions) -> dict[date, Parts | None] | None:
    """Each Monday's illness, on today's revised figures. None if too few weeks have a figure to say anything."""
    figures, this_week = service.shared_figures(), week_in_view(service.clock.today())
    mondays = [this_week - back * WEEK for back in range(YEAR_WEEKS, 0, -1)]
    found = {monday: figures.without_trend(source, regions, monday - _SLOT_AHEAD, monday) for monday in mondays}
    if sum(each.current for each in found.values()) < _FEWEST_WEEKS:
        return None
    return {monday: figure.parts if figure.current else None for monday, figure in found.items()}


def last_year(plan: Plan, all_weeks: Mapping[date, Parts | None]) -> LastYear:
    """For a profile without steps."""
    profile = plan.profile
    weeks = {monday: parts for monday, parts in all_weeks.items() if parts}
    incidences = list(weeks.values())
    steps = next_values(profile, plan.recommended_present)
    others = [changed(profile, name, value) for name, value in steps.items()]
    measures = [
        (name, value, year_of(other, curves, incidences))
        for (name, value), other, curves in zip(steps.items(), others, risk_curves(others), strict=True)
    ]
    limits = sorted({*_LIMITS, profile.sick_day_limit}, key=lambda each: math.inf if each is None else each)
    return LastYear(
        list(weeks),
        year_of(profile, plan.curves, incidences),
        sorted(measures, key=lambda each: each[2].cost),
        [
            (limit, year_of(profile.with_step("sick_day_limit", limit), plan.curves, incidences))
            for limit in (limits if profile.model.counts_sick_days else ())
        ],
    )
