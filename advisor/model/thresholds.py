"""How far a plan is from its limits, and the incidences at which its advice would change."""

import math

import numpy as np

from advisor.model.choice import bearable_loss, tolerated_incidence
from advisor.model.grid import Floats, Ints
from advisor.model.plan import Plan
from advisor.model.units import PER


def excess(plan: Plan, present: int) -> tuple[float, float]:
    """The risk over its budget and the sick days over their limit, as ratios. Up to 1 is within."""

    def ratio(curve: Floats, limit: float) -> float:
        used = plan.staff_incidence * float(curve[present])
        return used / limit if limit else math.inf if used else 0.0

    return ratio(plan.risk_curve, plan.budget), ratio(plan.loss_curve, bearable_loss(plan.profile))


def steady_range_to_tell(plan: Plan) -> tuple[float | None, float | None] | None:
    """That of the announced number. None where this moves with every change in the figures."""
    at_a_bound = plan.announced_present == plan.profile.employees or plan.limited_by in (
        "max_occupancy",
        "usual_week",
        "over_budget",
    )
    if plan.profile.model.counts_sick_days and not at_a_bound:
        return None
    if plan.announced_present == plan.recommended_present:
        return steady_range(plan)
    return (None, _full_house_up_to(plan)) if plan.announced_present == plan.bounds[1] else None


def steady_range(plan: Plan) -> tuple[float | None, float | None]:
    """The incidences below which more people may come, and above which fewer; None where there is none."""
    profile, chosen, exposure = plan.profile, plan.recommended_present, plan.mix.exposure
    if min(profile.group_home_productivity) >= 1 or exposure == 0:
        return None, None
    present = np.arange(plan.bounds[0], plan.bounds[1] + 1)
    loss, output, at = plan.loss_curve[present], plan.output_curve[present], chosen - plan.bounds[0]
    allowed = _tolerated(plan, present)
    with np.errstate(divide="ignore", invalid="ignore"):
        # The incidence at which each point's Eq. 1 meets the chosen one's.
        crossing = PER * np.abs((output - output[at]) / (output * loss - output[at] * loss[at]))
    lower = np.minimum(allowed, crossing)[at + 1 :][output[at + 1 :] > output[at]].max(initial=0.0)
    upper = crossing[:at].min(initial=allowed[at]) if at else math.inf
    more, fewer = float(lower) / exposure, float(upper) / exposure
    return (more if 0 < more < PER else None), (fewer if max(upper, fewer) < PER else None)


def _full_house_up_to(plan: Plan) -> float | None:
    """The incidence, with the same mix of diseases, up to which the limits allow as many as the site holds."""
    (staff,), exposure = _tolerated(plan, np.array([plan.bounds[1]])), plan.mix.exposure
    return float(staff) / exposure if 0 < staff < PER * exposure else None


def _tolerated(plan: Plan, present: Ints) -> Floats:
    return tolerated_incidence(plan.profile, plan.risk_curve[present], plan.loss_curve[present])
