"""From a profile's curves and an incidence to the Pareto front and the recommendation."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from advisor.model.diseases import DISEASES, Parts, checked_parts, level_of
from advisor.model.domain import INCIDENCE, PER
from advisor.model.grid import Floats
from advisor.model.plan import ROUNDING, WORKING_DAYS, Plan
from advisor.model.profile import Profile
from advisor.model.risk import risk_curves

Incidence = float | Parts
WEEKS_LOST = np.array([each.sick_days / WORKING_DAYS for each in DISEASES.values()])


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
        risk, loss = np.dot(weights, spread), np.dot(weights * WEEKS_LOST, spread)
    else:
        risk, loss, exposure = curves[0], curves[0], profile.exposure
    staff = min(total * exposure, PER)
    chance, fewest, most = staff / PER, profile.fewest_present, profile.most_present

    output = output_curve(profile, curves)
    productivity = output[fewest : most + 1] * (1 - np.minimum(chance * loss[fewest : most + 1], 1.0))  # Eq. 1
    better = np.empty(len(productivity), dtype=np.bool_)
    better[0] = True
    np.greater(productivity[1:], np.maximum.accumulate(productivity)[:-1], out=better[1:])
    front = better.nonzero()[0] + fewest

    budget = min(max(staff, profile.risk_floor), ceiling(profile))
    by_risk = _last_within(risk, budget / staff if staff else math.inf)
    by_sick_days = _last_within(loss, bearable_loss(profile) / staff if staff else math.inf)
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


def output_curve(profile: Profile, curves: Floats) -> Floats:
    """o + prod·(1 − o) for each number present, in a form that is exactly constant when prod is 1."""
    home = profile.group_home_productivity
    if len(home) == 1:
        return home[0] + (1 - home[0]) / profile.employees * np.arange(profile.employees + 1)
    gains = (1 - np.array(home))[curves[-1].astype(np.intp)]
    gains[0] = np.dot(home, [each.employees for each in profile.departments])  # everybody at home
    output: Floats = gains.cumsum() / profile.employees
    return output


def bearable_loss(profile: Profile) -> float:
    """`sick_day_limit` in the unit of the staff's incidence times the loss curve."""
    if profile.method != "endemic" or profile.sick_day_limit is None:
        return math.inf
    return profile.sick_day_limit / 100 / WORKING_DAYS * PER


def ceiling(profile: Profile) -> float:
    return math.inf if profile.risk_ceiling is None else profile.risk_ceiling


def _last_within(risk: Floats, limit: float) -> int:
    return int(risk.searchsorted(limit * ROUNDING, "right")) - 1
