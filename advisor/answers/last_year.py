"""A profile's last 52 weeks: as it is, with each measure, and under other limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from advisor.domain.figure import YEAR_WEEKS, Figure
from advisor.domain.organization import Regions
from advisor.domain.weeks import WEEK, week_in_view
from advisor.model.curves import Curves
from advisor.model.everyday.diseases import Parts
from advisor.model.front import Front
from advisor.model.illness import Illness
from advisor.model.kinds.limit import LimitDecision
from advisor.model.kinds.restricting import RestrictingDecision
from advisor.model.kinds.wave import WaveDecision
from advisor.model.measures import changed, next_values
from advisor.model.methods import risk_curves
from advisor.model.profile import Profile
from advisor.model.year import Year, year_of
from advisor.service import Service

_KINDS: dict[str, type[RestrictingDecision]] = {"wave": WaveDecision, "limit": LimitDecision}
_LIMITS = (1.0, 1.5, 2.0, 3.0, None)
_FEWEST_WEEKS = 4
SLOT_AHEAD = timedelta(days=3)  # advice is made on the Friday before


@dataclass(frozen=True)
class LastYear:
    mondays: list[date]  # of the weeks that had a figure
    own: Year
    measures: list[tuple[str, float, Year]]  # a field, its value, and the year with that; least illness first
    limits: list[tuple[float | None, Year]]

    def saved(self, year: Year) -> float:
        """Return the illness that is saved, compared with the unchanged profile at its usual number on site."""
        return self.own.cost_with_everybody - year.cost


def last_weeks(service: Service, source: str, regions: Regions, steps: bool) -> dict[date, Figure | None] | None:
    """Return each Monday's figure as it is revised today, or None if too few weeks have a current figure."""
    figures, this_week = service.shared_figures(), week_in_view(service.clock.today())
    mondays = [this_week - back * WEEK for back in range(YEAR_WEEKS, 0, -1)]
    found = {monday: figures.without_trend(source, regions, monday - SLOT_AHEAD, monday, steps) for monday in mondays}
    if sum(figure.current for figure in found.values()) < _FEWEST_WEEKS:
        return None
    return {monday: figure if figure.current else None for monday, figure in found.items()}


def last_year(front: Front, recommended: int, all_weeks: Mapping[date, Parts | None]) -> LastYear:
    """Return the last year of a profile without steps, with the measures that apply to this week's recommendation."""
    profile, decision_type = front.profile, _KINDS[front.profile.kind]
    weeks = {monday: parts for monday, parts in all_weeks.items() if parts}
    by_exposure: dict[float, list[Illness]] = {}  # most measures and all limits leave the illness as it is

    def year(site: Profile, curves: Curves) -> Year:
        if site.exposure not in by_exposure:
            by_exposure[site.exposure] = [decision_type.illness_of(site, parts) for parts in weeks.values()]
        return year_of(decision_type, site, curves, by_exposure[site.exposure])

    values = next_values(decision_type.measures, profile, recommended)
    others = [changed(profile, measure.field, value, recommended) for measure, value in values.items()]
    their_curves = risk_curves(others, before_measures=[profile] * len(others))
    measures = [
        (measure.field, value, year(other, curves))
        for (measure, value), other, curves in zip(values.items(), others, their_curves, strict=True)
    ]
    limits = sorted({*_LIMITS, profile.sick_day_limit}, key=lambda limit: math.inf if limit is None else limit)
    return LastYear(
        list(weeks),
        year(profile, front.curves),
        sorted(measures, key=lambda measure: measure[2].cost),
        [
            (limit, year(profile.with_value("sick_day_limit", limit), front.curves))
            for limit in (limits if decision_type is LimitDecision else ())
        ],
    )
