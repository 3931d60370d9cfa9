"""From a profile's curves and an incidence to the Pareto front and the recommendation."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from advisor.model.diseases import DISEASES, Parts, checked_parts, level_of
from advisor.model.domain import INCIDENCE, PER
from advisor.model.grid import Floats, Ints
from advisor.model.plan import ROUNDING, WORKING_DAYS, Plan
from advisor.model.profile import Profile
from advisor.model.risk import risk_curves

Incidence = float | Parts
_WEEKS_LOST = np.array([each.sick_days / WORKING_DAYS for each in DISEASES.values()])


def plan(profile: Profile, incidence: Incidence) -> Plan:
    """The front and the recommendation at a 7-day incidence per 100,000, or at its parts by disease."""
    return plan_many([profile], [incidence])[0]


def plan_many(profiles: Sequence[Profile], incidences: Sequence[Incidence]) -> list[Plan]:
    """`plan` for each pair, several times faster than one by one."""
    curves = risk_curves(profiles)
    return [plan_on_curve(*each) for each in zip(profiles, incidences, curves, strict=True)]


def plan_on_curve(profile: Profile, incidence: Incidence, curves: Floats) -> Plan:
    """Algorithm 1, then the most productive point that is within the limits."""
    parts = level = None
    if isinstance(incidence, Mapping):
        parts = checked_parts(incidence)
        level = level_of(parts) if len(incidence) > 1 else None  # one disease alone says nothing of the season
        total = min(sum(parts.values()), PER)
    else:
        total = INCIDENCE.checked("incidence", incidence)
    if profile.method == "endemic":
        parts = parts or checked_parts({"other": total})
        weights, exposure = disease_weights(profile, parts)
        spread = curves[: len(DISEASES)]
        risk, loss = np.dot(weights, spread), np.dot(weights * _WEEKS_LOST, spread)
    else:
        risk, loss, exposure = curves[0], curves[0], profile.exposure
    staff = min(total * exposure, PER)
    chance, fewest, most = staff / PER, profile.fewest_present, profile.most_present

    output = _output(profile, curves)
    productivity = output[fewest : most + 1] * (1 - np.minimum(chance * loss[fewest : most + 1], 1.0))  # Eq. 1
    better = np.empty(len(productivity), dtype=np.bool_)
    better[0] = True
    np.greater(productivity[1:], np.maximum.accumulate(productivity)[:-1], out=better[1:])
    front = better.nonzero()[0] + fewest

    budget = min(max(staff, profile.risk_floor), _ceiling(profile))
    by_risk = _last_within(risk, budget / staff if staff else math.inf)
    by_sick_days = _last_within(loss, _bearable_loss(profile) / staff if staff else math.inf)
    affordable = min(by_risk, by_sick_days)
    recommended = int(front[max(int(front.searchsorted(affordable, "right")) - 1, 0)])

    if affordable < fewest:
        limit = "over_budget"
    elif recommended == profile.employees:
        limit = "nothing"
    elif recommended == most:
        limit = "max_occupancy"
    elif recommended == front[-1]:
        limit = "productivity"
    elif by_sick_days < by_risk:
        limit = "sick_day_limit"
    else:
        limit = "risk_floor" if staff < budget else "risk_ceiling" if staff > budget else "background"

    rho = -math.expm1(profile.employees * math.log1p(-chance)) if chance < 1 else 1.0
    return Plan(
        profile, total, staff, rho + 0.0, _last_within(risk, 1.0), recommended, limit, budget, risk, front,
        max(min(affordable, most), fewest), parts, level, curves, output, loss,
    )  # fmt: skip


def disease_weights(profile: Profile, parts: Parts) -> tuple[Floats, float]:
    """Each disease's share of the staff's illnesses, and their incidence over the region's."""
    exposure, total = profile.exposure, sum(parts.values())
    own = [parts[name] * (exposure if disease.has_vaccine else 1) for name, disease in DISEASES.items()]
    if not (staff := sum(own)):
        return np.array([float(name == "other") for name in DISEASES]), 0.0 if total else 1.0
    return np.array(own) / staff, staff / total


def excess(plan: Plan, present: int) -> tuple[float, float]:
    """The risk over its budget and the sick days over their limit, as ratios. Up to 1 is within."""

    def ratio(curve: Floats, limit: float) -> float:
        used = plan.staff_incidence * float(curve[present])
        return used / limit if limit else math.inf if used else 0.0

    return ratio(plan.risk_curve, plan.budget), ratio(plan.loss_curve, _bearable_loss(plan.profile))


def steady_range(plan: Plan) -> tuple[float | None, float | None]:
    """The incidences below which more people may come, and above which fewer; None where there is none."""
    profile, chosen, exposure = plan.profile, plan.recommended_present, _exposure(plan)
    if min(profile.group_home_productivity) >= 1 or exposure == 0:
        return None, None
    present = np.arange(profile.fewest_present, profile.most_present + 1)
    loss, output, at = plan.loss_curve[present], plan.output_curve[present], chosen - profile.fewest_present
    allowed = _allowed_up_to(plan, present)
    with np.errstate(divide="ignore", invalid="ignore"):
        # The incidence at which each point's Eq. 1 meets the chosen one's.
        crossing = PER * np.abs((output - output[at]) / (output * loss - output[at] * loss[at]))
    lower = np.minimum(allowed, crossing)[at + 1 :][output[at + 1 :] > output[at]].max(initial=0.0)
    upper = crossing[:at].min(initial=allowed[at]) if at else math.inf
    more, fewer = float(lower) / exposure, float(upper) / exposure
    return (more if 0 < more < PER else None), (fewer if max(upper, fewer) < PER else None)


def full_house_up_to(plan: Plan) -> float | None:
    """The incidence, with the same mix of diseases, up to which the limits allow as many as the site holds."""
    (staff,), exposure = _allowed_up_to(plan, np.array([plan.profile.most_present])), _exposure(plan)
    return float(staff) / exposure if 0 < staff < PER * exposure else None


def _allowed_up_to(plan: Plan, present: Ints) -> Floats:
    """The staff's incidence up to which each of these occupancies is within the limits."""
    profile, risk = plan.profile, plan.risk_curve[present]
    with np.errstate(divide="ignore", invalid="ignore"):
        by_risk = np.where(risk <= ROUNDING, _ceiling(profile), profile.risk_floor) / risk
        allowed: Floats = np.minimum(by_risk, _bearable_loss(profile) / plan.loss_curve[present])
    allowed[risk == 0] = math.inf
    return allowed


def _exposure(plan: Plan) -> float:
    endemic = plan.parts and plan.profile.method == "endemic"
    return disease_weights(plan.profile, plan.parts or {})[1] if endemic else plan.profile.exposure


def _output(profile: Profile, curves: Floats) -> Floats:
    """o + prod·(1 − o) for each number present, in a form that is exactly constant when prod is 1."""
    home = profile.group_home_productivity
    if len(home) == 1:
        return home[0] + (1 - home[0]) / profile.employees * np.arange(profile.employees + 1)
    gains = (1 - np.array(home))[curves[-1].astype(np.intp)]
    gains[0] = np.dot(home, [each.employees for each in profile.departments])  # everybody at home
    output: Floats = gains.cumsum() / profile.employees
    return output


def _bearable_loss(profile: Profile) -> float:
    """`sick_day_limit` in the unit of the staff's incidence times the loss curve."""
    if profile.method != "endemic" or profile.sick_day_limit is None:
        return math.inf
    return profile.sick_day_limit / 100 / WORKING_DAYS * PER


def _ceiling(profile: Profile) -> float:
    return math.inf if profile.risk_ceiling is None else profile.risk_ceiling


def _last_within(risk: Floats, limit: float) -> int:
    return int(risk.searchsorted(limit * ROUNDING, "right")) - 1
