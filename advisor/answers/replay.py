"""The advice that past weeks would have had, on today's revised figures."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from advisor.errors import InputError
from advisor.figures.choice import Figures
from advisor.figures.needs import refresh
from advisor.model.grid import Floats
from advisor.model.planning import plan_on_curve
from advisor.model.profile import Profile
from advisor.model.risk import risk_curves
from advisor.organization import Organization, profile_with
from advisor.service import Service
from advisor.weeks import DAYS

POLICIES = ("advice", "everybody", "half")
_LONGEST = 30 * 366


@dataclass(frozen=True)
class Replay:
    weeks: list[dict[str, Any]]
    totals: dict[str, dict[str, float | None]]  # by policy, over the weeks that have a figure


def replay(service: Service, organization: Organization, first: date, last: date) -> Replay:
    """Each week whose Monday lies from `first` to `last`, advised at its slot."""
    if not 0 <= (last - first).days <= _LONGEST:
        raise InputError("must not be before --from, nor more than 30 years after it", "--to")
    days_ahead = -DAYS.index(organization.slot.send_day) % 7
    mondays = [date.fromordinal(day) for day in range(first.toordinal(), last.toordinal() + 1) if day % 7 == 1]
    if not mondays:
        raise InputError("no week begins between --from and --to")
    slots = [date.fromordinal(monday.toordinal() - days_ahead) for monday in mondays]
    refresh(service, [(organization.source, organization.regions, day) for day in slots])

    figures, weeks = Figures(service), []
    curves: dict[Profile, Floats] = {}
    outcomes: dict[str, list[tuple[float, float]]] = {policy: [] for policy in POLICIES}
    for monday, slot in zip(mondays, slots, strict=True):
        figure = figures.best(organization.source, organization.regions, slot)
        week = {
            "week_start": monday.isoformat(),
            "state": "advice" if figure.current else "no_data",
            **figure.as_dict(),
        }
        week |= dict.fromkeys(["incidence", "rho", "recommended_present", "limited_by", "productivity", "infections"])
        if figure.current:
            profile = profile_with(organization.profile, figure.beta)
            if profile not in curves:
                curves[profile] = risk_curves([profile])[0]
            plan = plan_on_curve(profile, figure.incidence, curves[profile])
            week |= {name: getattr(plan, name) for name in ("incidence", "rho", "recommended_present", "limited_by")}
            week |= {"productivity": plan.recommended.productivity, "infections": plan.recommended.infections}
            staffing = (plan.recommended_present, profile.employees, profile.employees // 2)
            for policy, present in zip(POLICIES, staffing, strict=True):
                outcomes[policy].append((plan.at(present).infections, plan.at(present).productivity))
        weeks.append(week)
    return Replay(weeks, {policy: _totals(outcomes[policy]) for policy in POLICIES})


def _totals(outcomes: list[tuple[float, float]]) -> dict[str, float | None]:
    if not outcomes:
        return {"weeks": 0, "infections": None, "productivity": None}
    infections, productivity = map(sum, zip(*outcomes, strict=True))
    return {"weeks": len(outcomes), "infections": infections, "productivity": productivity / len(outcomes)}
