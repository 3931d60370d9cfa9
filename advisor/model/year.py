"""What a profile would have been told in each of many weeks, all at once."""

from collections.abc import Sequence
from dataclasses import dataclass

from advisor.model.grid import Floats
from advisor.model.plan import Plan
from advisor.model.planning import Incidence, plan_on_curve
from advisor.model.profile import Profile


@dataclass(frozen=True)
class Year:
    announced: list[int]  # for each week
    restricted: int  # the weeks in which fewer could come than the site's own bounds allow
    cost: float  # of illness, when following the advice: sick days under `endemic`, else infections
    cost_with_everybody: float
    working_days_lost: float


def year_of(profile: Profile, curves: Floats, incidences: Sequence[Incidence]) -> Year:
    plans = [plan_on_curve(profile, each, curves) for each in incidences]
    announced = [each.announced_present for each in plans]
    full = profile.most_present
    return Year(
        announced,
        sum(each < full for each in announced),
        sum(map(_cost, plans, announced)),
        sum(_cost(each, full) for each in plans),
        sum(each.working_days_lost(each.announced_present) - each.working_days_lost(full) for each in plans),
    )


def _cost(plan: Plan, present: int) -> float:
    sick_days = plan.sick_days(present)
    return plan.at(present).infections if sick_days is None else sick_days
