"""The advice that past weeks would have had, on today's revised figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from typing import Any, NamedTuple

from advisor.domain.figure import Figure
from advisor.domain.organization import Organization, profile_with
from advisor.domain.weeks import DAYS
from advisor.errors import InputError
from advisor.incidence.needs import refresh
from advisor.model.everyday.ladder import Ladder, ladders
from advisor.model.grid import Floats
from advisor.model.plan import Plan
from advisor.model.planning import plan_on_curve, with_steps
from advisor.model.profile import Profile
from advisor.model.risk import risk_curves
from advisor.service import Service

POLICIES = ("advice", "usual", "everybody", "half")
_RESULTS = (
    "incidence", "rho", "recommended_present", "limited_by", "productivity", "infections",
    "allowed_present", "parts", "incidence_range", "level", "sick_days", "sick_days_with_everybody", "departments",
    "announced_present", "usual_present", "days_on_site", "steps", "sick_days_usual", "sick_days_saved_range",
    "working_days_lost", "expected_sick_days",
)  # fmt: skip
_LONGEST = 30 * 366


class Result(NamedTuple):
    """Of one week under one policy."""

    infections: float
    productivity: float
    sick_days: float | None
    working_days_lost: float


@dataclass(frozen=True)
class Replay:
    weeks: list[dict[str, Any]]
    following: list[Result | None]  # the advice, in each of them
    totals: dict[str, dict[str, float | None]]  # by policy, over the weeks that have a figure


def replay(service: Service, organization: Organization, first: date, last: date) -> Replay:
    """Each week whose Monday lies from `first` to `last`, advised at its slot."""
    organization.require_undamaged()
    if not 0 <= (last - first).days <= _LONGEST:
        raise InputError("must not be before --from, nor more than 30 years after it", "--to")
    days_ahead = timedelta(days=-DAYS.index(organization.slot.send_day) % 7)
    mondays = [date.fromordinal(day) for day in range(first.toordinal(), last.toordinal() + 1) if day % 7 == 1]
    if not mondays:
        raise InputError("no week begins between --from and --to")
    refresh(service.fetching, [(organization.source, organization.regions, monday - days_ahead) for monday in mondays])

    figures = service.figures()
    found = [figures.best(organization.source, organization.regions, monday - days_ahead, monday) for monday in mondays]
    plans = list(_plans(organization, found))
    results = [_by_policy(plan) if plan else {} for plan in plans]
    weeks = []
    for monday, figure, plan in zip(mondays, found, plans, strict=True):
        numbers = (plan.results() if plan else {}) | figure.estimate_as_dict()
        week = {"week_start": monday.isoformat(), "state": "advice" if plan else "no_data", **figure.as_dict()}
        weeks.append(week | {name: numbers.get(name) for name in _RESULTS})
    totals = {policy: _totals([each[policy] for each in results if each]) for policy in POLICIES}
    return Replay(weeks, [each.get("advice") for each in results], totals)


def _plans(organization: Organization, weeks: list[Figure]) -> Iterator[Plan | None]:
    @cache
    def prepared(beta: float) -> tuple[Profile, Floats, list[Ladder]]:
        profile = profile_with(organization.profile, beta)
        return profile, risk_curves([profile])[0], ladders([profile]) if profile.steps else []

    plan: Plan | None = None
    for figure in weeks:
        steps_before = plan.steps.count.taken if plan and plan.steps else 0
        plan = None
        if figure.current:
            profile, curves, ladder = prepared(figure.beta)
            plan = plan_on_curve(profile, figure.for_method(profile.model), curves)
            if ladder:
                (plan,) = with_steps([plan], ladder, [steps_before])
        yield plan


def _by_policy(plan: Plan) -> dict[str, Result]:
    profile, found = plan.profile, {}
    staffing = (plan.announced_present, profile.usual_present, profile.employees, profile.employees // 2)
    for policy, point in zip(POLICIES, map(plan.at, staffing), strict=True):
        days = plan.sick_days(point.present), plan.working_days_lost(point.present)
        found[policy] = Result(point.infections, point.productivity, *days)
    if plan.steps:
        ours = plan.numbers()
        found["advice"] = Result(ours.infections, ours.productivity, ours.sick_days, ours.working_days_lost)
    return found


def _totals(weeks: list[Result]) -> dict[str, float | None]:
    if not weeks:
        return {"weeks": 0, **dict.fromkeys(Result._fields)}
    sick_days = [each.sick_days for each in weeks if each.sick_days is not None]
    return {
        "weeks": len(weeks),
        "infections": sum(each.infections for each in weeks),
        "productivity": sum(each.productivity for each in weeks) / len(weeks),
        "sick_days": sum(sick_days) if sick_days else None,
        "working_days_lost": sum(each.working_days_lost for each in weeks),
    }
