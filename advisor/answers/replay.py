"""The advice that past weeks would have had, on today's revised figures."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from typing import Any, NamedTuple

from advisor.answers.hindsight import incidence_that_came
from advisor.cycle.open_days import open_days
from advisor.domain.figure import Figure
from advisor.domain.organization import Organization, profile_with
from advisor.domain.season import Period, sum_of
from advisor.domain.weeks import DAYS
from advisor.errors import InputError
from advisor.incidence.needs import refresh
from advisor.model.curves import Curves
from advisor.model.deciding import decide
from advisor.model.front import Front
from advisor.model.hindsight import Hindsight
from advisor.model.kinds.decision import Decision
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
    working_days_lost: float | None  # by staying away
    net_working_days_lost: float | None  # the same, less the work that fewer infections save. None with steps


@dataclass(frozen=True)
class Replay:
    weeks: list[dict[str, Any]]
    following: list[Result | None]  # the result of following the advice in each week
    totals: dict[str, dict[str, float | None]]  # by policy, over the weeks that have a figure
    worth_comparing: list[str]  # the policies that this site could follow, each once
    employees: int
    hindsight: Hindsight | None  # only for a wave

    @property
    def exceeds_the_staff(self) -> bool:
        """Return whether a total has more infections than there are people, because the model has no immunity."""
        return any((self.totals[policy]["infections"] or 0) > self.employees for policy in self.worth_comparing)

    @property
    def gives_only_levels(self) -> bool:
        """Return whether the source gives only a level, so that there are no sick days or infections to add up."""
        return any(week["indicator"] for week in self.weeks)

    @property
    def has_steps(self) -> bool:
        return any(week["steps"] for week in self.weeks)

    def as_dict(self) -> dict[str, Any]:
        return {"weeks": self.weeks, "totals": self.totals, "same_cost": self.hindsight and self.hindsight.as_dict()}


class _Week(NamedTuple):
    """One replayed week. Only one that was advised has numbers and results."""

    state: str
    numbers: Mapping[str, Any] = {}
    by_policy: Mapping[str, Result] = {}
    steps_taken: int = 0


def replay(service: Service, organization: Organization, first: date, last: date) -> Replay:
    """Advise each week whose Monday lies from `first` to `last`, as at its slot."""
    organization.require_undamaged()
    mondays = _mondays(first, last)
    days_ahead = timedelta(days=-DAYS.index(organization.slot.send_day) % 7)
    refresh(service.fetching, [(organization.source, organization.regions, monday - days_ahead) for monday in mondays])

    @cache
    def prepared(beta: float) -> tuple[Profile, list[Curves]]:
        profile = profile_with(organization.profile, beta)
        return profile, risk_curves([profile])

    figures, regions, site = service.figures(), organization.regions, profile_with(organization.profile, beta=0)
    hindsight = Hindsight() if site.kind == "wave" else None
    rows, results, week = [], [], _Week("no_data")
    for monday in mondays:
        figure = figures.best(organization.source, regions, monday - days_ahead, monday, organization.has_steps)
        if not open_days(organization, monday, figure.country):
            week = _Week("closed")
        elif not figure.current:
            week = _Week("no_data")
        else:
            profile, curves = prepared(figure.beta)
            (decision,) = decide([figure.case_for(profile, week.steps_taken)], curves)
            week = _advised(decision)
            if hindsight and (came := incidence_that_came(figures, figure, regions, monday)) is not None:
                hindsight.add_week(decision, came)
        rows.append(_row(monday, week, figure))
        results.append(week.by_policy)
    totals = {policy: _totals([result[policy] for result in results if result]) for policy in POLICIES}
    is_another = {"usual": totals["usual"] != totals["everybody"], "half": 0 not in site.group_home_productivity}
    worth_comparing = [policy for policy in POLICIES if is_another.get(policy, True)]
    following = [result.get("advice") for result in results]
    return Replay(rows, following, totals, worth_comparing, site.employees, hindsight)


def _mondays(first: date, last: date) -> list[date]:
    if not 0 <= (last - first).days <= _LONGEST:
        raise InputError("must not be before --from, nor more than 30 years after it", "--to")
    if not (mondays := Period(first, last).mondays):
        raise InputError("no week begins between --from and --to")
    return mondays


def _advised(decision: Decision) -> _Week:
    front, outcome = decision.front, decision.outcome()
    numbers = as_json(results_of(outcome, front))
    return _Week("advice", numbers, _by_policy(front, outcome), len(outcome.steps_taken or ()))


def _row(monday: date, week: _Week, figure: Figure) -> dict[str, Any]:
    numbers = {**week.numbers, **figure.estimate_as_dict()}
    origin = {"week_start": monday.isoformat(), "state": week.state, **figure.as_dict()}
    return origin | {name: numbers.get(name) for name in _RESULTS}


def _by_policy(front: Front, outcome: Outcome) -> dict[str, Result]:
    attendance, ours = outcome.attendance, results_of(outcome, front)

    def with_so_many(present: int) -> Result:
        point, usual = front.at(present), attendance.compared_with
        return Result(
            point.infections,
            point.productivity,
            None if ours.sick_days is None else front.sick_days(present),
            None if ours.working_days_lost is None else front.working_days_lost(present, usual),
            None if ours.net_working_days_lost is None else front.net_working_days_lost(present, usual),
        )

    with_steps = Result(ours.infections, ours.productivity, ours.sick_days, ours.working_days_lost, None)
    return {
        "advice": with_so_many(attendance.announced_present) if outcome.steps_taken is None else with_steps,
        "usual": with_so_many(attendance.usual_present),
        "everybody": with_so_many(attendance.employees),
        "half": with_so_many(attendance.employees // 2),
    }


def _totals(weeks: list[Result]) -> dict[str, float | None]:
    """Add up each result over the weeks, but average the productivity. A result that no week has is None."""
    totals = {name: sum_of(getattr(week, name) for week in weeks) for name in Result._fields}
    if totals["productivity"] is not None:
        totals["productivity"] /= len(weeks)
    return {"weeks": len(weeks), **totals}
