"""Maps an outcome to the flat names that JSON and the database use. Those names never change, but our classes may.

The text below a field of `Results` or `Report` describes it in the API.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from pydantic_core import to_jsonable_python

from advisor.model.everyday.diseases import Level
from advisor.model.outcome import DepartmentNumbers, Effect, Lever, Limit, OtherMethod, Outcome, StepState

if TYPE_CHECKING:
    from advisor.model.front import Front

# Each flat name, and the path to its value in an outcome. Each kind of advice has only some of them.
_PLACES = {
    "employees": "attendance.employees",
    "recommended_present": "attendance.recommended_present",
    "allowed_present": "attendance.allowed_present",
    "announced_present": "attendance.announced_present",
    "limited_by": "attendance.limited_by",
    "usual_present": "attendance.usual_present",
    "usual_days": "attendance.usual_days",
    "days_on_site": "attendance.days_on_site",
    "working_days_lost": "attendance.working_days_lost",
    "fewest_present": "attendance.fewest_present",
    "most_present": "attendance.most_present",
    "compared_with": "attendance.compared_with",
    "departments": "attendance.departments",
    "incidence": "illness.incidence",
    "staff_incidence": "illness.staff_incidence",
    "rho": "illness.rho",
    "disease_weights": "illness.weights",
    "parts": "illness.parts",
    "level": "illness.level",
    "level_number": "illness.level_number",
    "bounds": "front.bounds",
    "background_present": "front.background_present",
    "productivity": "front.productivity",
    "risk_ratio": "front.risk_ratio",
    "infections": "front.infections",
    "assumed": "assumed",
    "concerns": "concerns",
    "sick_days": "sick_days.as_recommended",
    "sick_days_usual": "sick_days.in_usual_week",
    "sick_days_with_everybody": "sick_days.with_everybody",
    "expected_sick_days": "sick_days.expected",
    "announced": "restriction.announced",
    "illness_spared": "restriction.illness_spared",
    "days_lost_at_home": "restriction.days_lost_at_home",
    "over_risk_budget": "restriction.over_risk_budget",
    "steady_range": "restriction.steady_range",
    "levers": "restriction.levers",
    "measures": "restriction.measures",
    "other_method": "other_method",
    "highlight": "highlight",
    "over_sick_day_limit": "over_sick_day_limit",
    "steps": "steps",
    "steps_needed": "steps_needed",
    "steps_are_enough": "steps_are_enough",
    "sick_days_saved_range": "sick_days_saved_range",
    "outlook": "outlook",
    "steps_coming": "steps_coming",
    "more_steps_coming": "more_steps_coming",
    "costliest_step": "costliest_step",
    "costliest_step_balance": "costliest_step_balance",
    "sick_days_saved_a_year": "sick_days_saved_a_year",
    "level_only": "level_only",
}
_IN_DAYS = ("sick_days", "sick_days_usual", "sick_days_with_everybody", "sick_days_saved_range", "working_days_lost")


@dataclass(frozen=True)
class OutlookWeek:
    week_start: str
    """Its Monday."""
    level: Level
    level_number: float
    people_off: float | None
    """With respiratory illness, on an average day."""
    people_off_at_most: int | None
    """More than that at once would be unusual."""


@dataclass(frozen=True, kw_only=True)
class Results:
    """The numbers of one plan."""

    employees: int
    """The head count."""
    incidence: float
    """New cases per 100,000 in 7 days, after the multiplier."""
    staff_incidence: float
    """The same, adjusted for the staff's vaccination."""
    rho: float
    """The chance that somebody is infected outside work in a week."""
    background_present: int
    """The most people for whom work is no riskier than everyday life."""
    recommended_present: int
    """The most productive number within the limits."""
    productivity: float
    """At the recommendation; 1 is everybody healthy and on site."""
    risk_ratio: float
    """The risk at work over the background risk."""
    infections: float
    """In a week."""
    limited_by: Limit
    """What set the number; docs/model.md explains each value."""
    allowed_present: int
    """The most that the limits allow."""
    parts: Mapping[str, float] | None
    """The incidence by disease."""
    incidence_range: tuple[float, float] | None = None
    """An estimate's likely lowest and highest value."""
    level: Level | None
    """The week's respiratory illness against recent years."""
    sick_days: float | None
    """In a week, from illness caught at work."""
    sick_days_with_everybody: float | None
    """As sick_days, with a full site and without any step."""
    departments: tuple[DepartmentNumbers, ...] | None
    """The numbers of each."""
    announced_present: int
    """The number that people are told."""
    usual_present: int
    """On site in an ordinary week."""
    usual_days: float
    """The days that a person is on site in an ordinary week; with departments, their mean."""
    days_on_site: float
    """The same in the advised week."""
    sick_days_usual: float | None
    """As sick_days, for the usual week without any step."""
    working_days_lost: float | None
    """In a week, by following the advice in place of the usual week."""
    net_working_days_lost: float | None = None
    """The same, less the work that fewer infections save. Negative if the advice gets more done; null with steps."""
    expected_sick_days: float | None
    """In a week, from all respiratory illness, wherever it was caught."""
    steps: tuple[StepState, ...] | None = None
    """In the site's order, without those that are passed over."""
    sick_days_saved_range: tuple[float, float] | None = None
    """With all steps taken at their weakest, and at their strongest."""
    level_number: float | None = None
    """The number that the level follows from: high is from 7.5, and very high from 9."""
    outlook: tuple[OutlookWeek, ...] | None = None
    """For a site with steps: the advised week and the five after it. Later weeks are less sure."""
    steps_coming: str | None = None
    """If no steps are taken now, the Monday of the first later week that may well need some."""


@dataclass(frozen=True, kw_only=True)
class Report(Results):
    """All that the JSON of a plan or an advice has from the model, except the front."""

    levers: tuple[Lever, ...]
    """The changes that would let more people in."""
    other_method: OtherMethod | None
    """Given only where it differs by more than a tenth of the staff."""
    measures: tuple[Effect, ...]
    """Best first."""
    warnings: tuple[str, ...]
    """What is probably wrong in the profile."""


def flat(outcome: Outcome) -> dict[str, Any]:
    """Return all values of an outcome under their flat names."""
    outcome_type: type = type(outcome)
    return {name: read(outcome) for name, read in _readers(outcome_type).items()}


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """Reverse `flat`: return nested dicts in the shape of an outcome. A value that is None is left out."""
    tree: dict[str, Any] = {}
    for name, place in _PLACES.items():
        if (value := values.get(name)) is not None:
            part, _, attribute = place.rpartition(".")
            (tree.setdefault(part, {}) if part else tree)[attribute] = value
    return tree


def report_of(outcome: Outcome, front: "Front", mondays: Sequence[str] = ()) -> Report:
    """Return an outcome's report.

    Fields of other kinds of advice are None or empty. `mondays` date the outlook's weeks.
    """
    values = {"levers": (), "measures": (), **flat(outcome)}
    if values.get("level_only"):
        values |= dict.fromkeys(_IN_DAYS)
    if outcome.steps_taken is None:
        announced, usual = outcome.attendance.announced_present, outcome.attendance.usual_present
        values["net_working_days_lost"] = front.net_working_days_lost(announced, against=usual)
    weeks = zip(mondays, values.get("outlook", ()), strict=False)
    values["outlook"] = tuple(OutlookWeek(monday, **vars(week)) for monday, week in weeks) or None
    coming = values.get("steps_coming")
    values["steps_coming"] = mondays[coming.in_weeks] if coming and mondays else None
    values["departments"] = outcome.attendance.departments or None
    values["warnings"] = tuple(str(concern.error) for concern in outcome.concerns)
    published: dict[str, Any] = {field.name: values.get(field.name) for field in fields(Report)}
    return Report(**published)


def results_of(outcome: Outcome, front: "Front") -> Results:
    report = report_of(outcome, front)
    return Results(**{field.name: getattr(report, field.name) for field in fields(Results)})


def as_json(value: Any) -> Any:
    """Convert a value to plain dicts, lists and strings."""
    return to_jsonable_python(value)


@cache
def _readers(outcome_type: type) -> dict[str, Callable[[Outcome], Any]]:
    parts = {field.name for field in fields(outcome_type)}
    return {name: attrgetter(place) for name, place in _PLACES.items() if place.partition(".")[0] in parts}
