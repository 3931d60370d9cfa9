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
from advisor.model.deciding import decide
from advisor.model.front import Front
from advisor.model.grid import Floats
from advisor.model.methods import risk_curves
from advisor.model.outcome import Outcome
from advisor.model.profile import Profile
from advisor.model.published import as_json, results_of
from advisor.service import Service

POLICIES = ("advice", "usual", "everybody", "half")
_RESULTS = (
    "incidence", "rho", "recommended_present", "limited_by", "productivity", "infections",
    "allowed_present", "parts", "incidence_range", "level", "sick_days", "sick_days_with_everybody", "departments",
    "announced_present", "usual_present", "days_on_site", "steps", "sick_days_usual", "sick_days_saved_range",
    "working_days_lost", "expected_sick_days", "level_number", "indicator",
)  # fmt: skip
_LONGEST = 30 * 366


class Result(NamedTuple):
    """The result of one week under one policy."""

    infections: float
    productivity: float
    sick_days: float | None
    working_days_lost: float | None


@dataclass(frozen=True)
class Replay:
    weeks: list[dict[str, Any]]
    following: list[Result | None]  # the result of following the advice in each week
    totals: dict[str, dict[str, float | None]]  # by policy, over the weeks that have a figure
    worth_comparing: list[str]  # the policies that this site could follow, each once


def replay(service: Service, organization: Organization, first: date, last: date) -> Replay:
    """Advise each week whose Monday lies from `first` to `last`, as at its slot."""
    organization.require_undamaged()
    if not 0 <= (last - first).days <= _LONGEST:
        raise InputError("must not be before --from, nor more than 30 years after it", "--to")
    days_ahead = timedelta(days=-DAYS.index(organization.slot.send_day) % 7)
    mondays = [date.fromordinal(day) for day in range(first.toordinal(), last.toordinal() + 1) if day % 7 == 1]
    if not mondays:
        raise InputError("no week begins between --from and --to")
    refresh(service.fetching, [(organization.source, organization.regions, monday - days_ahead) for monday in mondays])

    figures = service.figures()
    source, regions = organization.source, organization.regions
    found = [figures.best(source, regions, monday - days_ahead, monday, organization.has_steps) for monday in mondays]
    weeks, results = [], list[dict[str, Result]]()
    for monday, figure, (front, outcome) in zip(mondays, found, _decided(organization, found), strict=True):
        results.append(_by_policy(front, outcome) if front and outcome else {})
        numbers = (as_json(results_of(outcome, front)) if front and outcome else {}) | figure.estimate_as_dict()
        week = {"week_start": monday.isoformat(), "state": "advice" if outcome else "no_data", **figure.as_dict()}
        weeks.append(week | {name: numbers.get(name) for name in _RESULTS})
    totals = {policy: _totals([week[policy] for week in results if week]) for policy in POLICIES}
    all_can_be_home = 0 not in profile_with(organization.profile, beta=0).group_home_productivity
    is_another = {"usual": totals["usual"] != totals["everybody"], "half": all_can_be_home}
    worth_comparing = [policy for policy in POLICIES if is_another.get(policy, True)]
    return Replay(weeks, [week.get("advice") for week in results], totals, worth_comparing)


def _decided(organization: Organization, weeks: list[Figure]) -> Iterator[tuple[Front, Outcome] | tuple[None, None]]:
    @cache
    def prepared(beta: float) -> tuple[Profile, list[Floats]]:
        profile = profile_with(organization.profile, beta)
        return profile, risk_curves([profile])

    steps_before = 0
    for figure in weeks:
        if not figure.current:
            steps_before = 0
            yield None, None
            continue
        profile, curves = prepared(figure.beta)
        (decision,) = decide([figure.case_for(profile, steps_before)], curves)
        outcome = decision.outcome()
        steps_before = len(outcome.steps_taken or ())
        yield decision.front, outcome


def _by_policy(front: Front, outcome: Outcome) -> dict[str, Result]:
    attendance, ours = outcome.attendance, results_of(outcome, front)

    def with_so_many(present: int) -> Result:
        point, sick_days = front.at(present), None if ours.sick_days is None else front.sick_days(present)
        days_lost = front.working_days_lost(present, against=attendance.compared_with)
        return Result(
            point.infections, point.productivity, sick_days, None if ours.working_days_lost is None else days_lost
        )

    with_steps = Result(ours.infections, ours.productivity, ours.sick_days, ours.working_days_lost)
    return {
        "advice": with_so_many(attendance.announced_present) if outcome.steps_taken is None else with_steps,
        "usual": with_so_many(attendance.usual_present),
        "everybody": with_so_many(attendance.employees),
        "half": with_so_many(attendance.employees // 2),
    }


def _totals(weeks: list[Result]) -> dict[str, float | None]:
    if not weeks:
        return {"weeks": 0, **dict.fromkeys(Result._fields)}
    sick_days = [week.sick_days for week in weeks if week.sick_days is not None]
    days_lost = [week.working_days_lost for week in weeks if week.working_days_lost is not None]
    return {
        "weeks": len(weeks),
        "infections": sum(week.infections for week in weeks),
        "productivity": sum(week.productivity for week in weeks) / len(weeks),
        "sick_days": sum(sick_days) if sick_days else None,
        "working_days_lost": sum(days_lost) if days_lost else None,
    }
