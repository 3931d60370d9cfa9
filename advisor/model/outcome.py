"""What was decided for one site and week. It is stored whole, and every output only words it or draws it.

The text below a field describes it in the API.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from typing import Any, Literal

from advisor.errors import InputError
from advisor.model.everyday.diseases import Level
from advisor.model.methods import DiseaseWeights

Limit = Literal[
    "over_budget", "nothing", "max_occupancy", "productivity", "sick_day_limit",
    "risk_floor", "background", "risk_ceiling", "usual_week", "steps",
]  # fmt: skip
CONCERNS = {
    "contacts_for_size": "at your size, this means up to %(count)s a day. Give a number, such as 15",
    "many_contacts": "is far more close contacts than people have in a day; 5 to 25 are usual",
    "high_beta": "is far above the 1% that everyday illness was calibrated with",
    "unused_by_method": "has no effect under the method %(method)s",
    "needs_departments": "has no effect without at least two departments",
    "unused_with_steps": "has no effect with steps",
    "needs_steps": "has no effect without steps",
    "no_parts": "need figures of all respiratory illness, as the source respiratory has them. "
    "With others, they begin too late or never",
}


@dataclass(frozen=True)
class Point:
    """One occupancy and what follows from it."""

    present: int
    occupancy: float
    productivity: float
    risk_ratio: float
    infections: float


@dataclass(frozen=True)
class DepartmentNumbers:
    name: str
    employees: int
    present: int
    allowed_present: int
    announced_present: int
    usual_present: int
    usual_days: float
    days_on_site: float


@dataclass(frozen=True)
class StepState:
    name: str
    taken: bool


@dataclass(frozen=True)
class Lever:
    """With `field` set to `value`, the recommendation would be `present`."""

    field: str
    value: int | float
    present: int


@dataclass(frozen=True)
class Effect:
    """With `field` set to `value`, people would be told `present`."""

    field: str
    value: int | float
    present: int
    within_limit: bool = True
    risk_reduction: float | None = None
    """The share of infections that it prevents at the announced number."""
    sick_days_saved: float | None = None
    """In a week, with the site as full as its bounds allow; over budget, at its minimum."""


@dataclass(frozen=True)
class OtherMethod:
    method: str
    recommended_present: int


@dataclass(frozen=True, kw_only=True)
class Results:
    """The numbers of one plan."""

    employees: int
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
    allowed_present: int
    """The most that the limits allow."""
    parts: Mapping[str, float] | None
    """The incidence by disease."""
    incidence_range: tuple[float, float] | None = None
    """An estimate's likely lowest and highest value."""
    level: Level | None
    sick_days: float | None
    """In a week, from illness caught at work."""
    sick_days_with_everybody: float | None
    departments: tuple[DepartmentNumbers, ...] | None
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
    working_days_lost: float
    """In a week, by following the advice in place of the usual week."""
    expected_sick_days: float | None
    """In a week, from all respiratory illness, wherever it was caught."""
    steps: tuple[StepState, ...] | None = None
    """In the site's order, without those that are passed over."""
    sick_days_saved_range: tuple[float, float] | None = None
    """With all steps taken at their weakest, and at their strongest."""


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


@dataclass(frozen=True)
class Concern:
    """A warning about a field, kept so that it can be worded in any language."""

    kind: str  # a key of CONCERNS
    field: str
    values: Mapping[str, int | str]

    @property
    def error(self) -> InputError:
        return InputError(CONCERNS[self.kind], self.field, **self.values)


@dataclass(frozen=True)
class Assumed:
    """What the model has made of some of the profile's values."""

    contacts: float  # a day
    has_tests: bool
    usual_air: bool


@dataclass(frozen=True)
class Highlight:
    """The one measure that is named first, and why."""

    reason: Literal["brings_within_limit", "lets_everybody_in", "helps_most"]
    effect: Effect


@dataclass(frozen=True, kw_only=True)
class Outcome(Report):
    """With all that the sentences and the chart of the front need besides."""

    announced: Point
    bounds: tuple[int, int]  # the fewest and the most that could have been advised
    fewest_present: int  # by the profile's own bounds
    most_present: int
    compared_with: int  # on site: everybody, or the usual number where that has days at home
    illness_spared: float  # in a week, against that: sick days where they are counted, else infections
    days_lost_at_home: float  # likewise; negative if more gets done at home
    budget: float
    over_risk_budget: float  # the risk over its budget; up to 1 is within
    over_sick_day_limit: float  # likewise
    steady_range: tuple[float | None, float | None] | None  # the incidences between which the number stays
    assumed: Assumed
    concerns: tuple[Concern, ...]
    highlight: Highlight | None
    mix: DiseaseWeights
    front: tuple[tuple[int, int], ...]  # the first and the last number present of each stretch of the Pareto front
    steps_needed: int = 0  # the rest of those taken are kept through a dip
    steps_are_enough: bool = True

    @cached_property
    def steps_taken(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.steps or () if each.taken)

    @property
    def counts_sick_days(self) -> bool:
        return self.sick_days is not None

    @property
    def over_budget(self) -> bool:
        return self.limited_by == "over_budget"

    @property
    def everybody(self) -> bool:
        """Whether all may come."""
        return self.announced_present == self.employees and not self.over_budget


def as_json(value: Any, kind: type | None = None) -> Any:
    """Plain dicts, lists and texts. With a `kind`, only the fields of that base class."""
    if value is None or isinstance(value, float | int | str):
        return value
    if is_dataclass(value):
        return {each.name: as_json(getattr(value, each.name)) for each in fields(kind or value)}
    if isinstance(value, tuple):
        return [as_json(each) for each in value]
    return dict(value) if isinstance(value, Mapping) else value.isoformat()


def steps_taken(week: Mapping[str, Any]) -> str | None:
    """From a week's JSON, written as the field `steps` is."""
    return (
        None if week["steps"] is None else ",".join(each["name"] for each in week["steps"] if each["taken"]) or "none"
    )
