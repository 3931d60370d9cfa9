"""What was decided for one site and week: a few values that all kinds of advice share, and a type for each kind."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from advisor.model.everyday.diseases import Level
from advisor.model.everyday.steps import worth_doing
from advisor.model.illness import Illness
from advisor.model.profile_warnings import Concern

Limit = Literal[
    "over_budget", "nothing", "max_occupancy", "productivity", "sick_day_limit",
    "risk_floor", "background", "risk_ceiling", "usual_week", "steps", "infection_limit",
]  # fmt: skip


@dataclass(frozen=True)
class Point:
    """One number of people on site, with its productivity and infections."""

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
    """A change that raises the recommendation: with `field` set to `value`, it would be `present`."""

    field: str
    value: int | float
    present: int


@dataclass(frozen=True)
class Effect:
    """The effect of a measure: with `field` set to `value`, the announced number would be `present`."""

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


@dataclass(frozen=True)
class Highlight:
    """The one measure that is named first, and why."""

    reason: Literal["brings_within_limit", "lets_everybody_in", "helps_most"]
    effect: Effect


@dataclass(frozen=True, kw_only=True)
class Attendance:
    """How many people are on site."""

    employees: int
    recommended_present: int  # the most productive number within the limits
    allowed_present: int  # the most that the limits allow
    announced_present: int  # the number that people are told
    limited_by: Limit
    usual_present: int
    usual_days: float  # on site for each person, in an ordinary week
    days_on_site: float  # the same in the advised week
    working_days_lost: float  # against the usual week
    fewest_present: int  # by the profile's own bounds
    most_present: int
    compared_with: int  # the number on site that gains and costs are compared with
    departments: tuple[DepartmentNumbers, ...] = ()

    @property
    def over_budget(self) -> bool:
        """Return whether even the site's minimum is over the limits."""
        return self.limited_by == "over_budget"

    @property
    def everybody(self) -> bool:
        """Return whether everybody may come."""
        return self.announced_present == self.employees and not self.over_budget


@dataclass(frozen=True, kw_only=True)
class FrontSummary:
    """The summary of a front in an outcome. The curves are stored separately, because many weeks share them."""

    bounds: tuple[int, int]  # the fewest and the most that could have been advised
    background_present: int
    productivity: float  # at the recommendation, like the next two
    risk_ratio: float
    infections: float


@dataclass(frozen=True)
class Assumed:
    """Values that the model derived from the profile."""

    contacts: float  # a day
    has_tests: bool
    usual_air: bool


@dataclass(frozen=True, kw_only=True)
class SickDays:
    """A week's sick days. All but `expected` count only illness that is caught at work."""

    as_recommended: float
    in_usual_week: float  # without any step
    with_everybody: float
    expected: float | None = None  # wherever it is caught. The first releases did not work it out


@dataclass(frozen=True)
class WeekAhead:
    level: Level
    level_number: float
    people_off: float | None  # with respiratory illness, on an average day
    people_off_at_most: int | None  # on all but one day in twenty


@dataclass(frozen=True)
class StepsComing:
    in_weeks: int  # after the advised one
    count: int  # of the site's steps, which it should get ready


@dataclass(frozen=True)
class StepBalance:
    """What one step adds to the cost and the saving of the steps before it, in a week."""

    position: int  # among the steps taken, from 0
    working_days_lost: float
    sick_days_saved: float


@dataclass(frozen=True, kw_only=True)
class Restriction:
    """The benefit and cost of keeping people at home, and the site's alternatives."""

    announced: Point
    illness_spared: float  # against `compared_with`: infections in a wave, sick days under a limit
    days_lost_at_home: float  # likewise; negative if more gets done at home
    over_risk_budget: float  # the risk over its budget; up to 1 is within
    steady_range: tuple[float | None, float | None] | None = None  # the incidences between which the number stays
    levers: tuple[Lever, ...] = ()  # the measures that raise the recommendation, most first
    measures: tuple[Effect, ...] = ()  # best first


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The model's result for one site and week. Each kind of advice has a subclass."""

    attendance: Attendance
    illness: Illness
    front: FrontSummary
    assumed: Assumed
    concerns: tuple[Concern, ...] = ()

    @property
    def steps_taken(self) -> tuple[str, ...] | None:
        """Return the steps that are taken, or None for a site that has no steps."""
        return None

    @property
    def over_limit(self) -> bool:
        """Return whether the site misses its aim although it follows the advice."""
        return self.attendance.over_budget

    @property
    def this_week(self) -> WeekAhead | None:
        """Return the first week of the outlook, if there is one."""
        return None

    @property
    def steps_save_little(self) -> bool:
        """Return whether the site has steps that would save less than one sick day a year."""
        return False

    @property
    def method_gap(self) -> int:
        """Return 1 if the refined method would advise many more people, -1 if many fewer, and otherwise 0."""
        return 0


@dataclass(frozen=True, kw_only=True)
class WaveOutcome(Outcome):
    restriction: Restriction
    other_method: OtherMethod | None = None  # only where it advises a very different number
    highlight: Highlight | None = None

    @property
    def method_gap(self) -> int:
        if not (self.other_method and self.other_method.method == "refined"):
            return 0
        refined = self.other_method.recommended_present
        return int(refined > self.attendance.announced_present) - int(refined < self.attendance.recommended_present)


@dataclass(frozen=True, kw_only=True)
class LimitOutcome(Outcome):
    restriction: Restriction
    sick_days: SickDays
    over_sick_day_limit: float  # the sick days over their limit; up to 1 is within

    @property
    def all_needed(self) -> bool:
        """Return whether the site is over its risk budget but can spare nobody."""
        return self.attendance.over_budget and self.attendance.announced_present == self.attendance.usual_present

    @property
    def over_limit(self) -> bool:
        """Return whether a limit is exceeded. For a site that can spare nobody, only a limit that it chose counts."""
        return self.over_sick_day_limit > 1 if self.all_needed else self.attendance.over_budget


@dataclass(frozen=True, kw_only=True)
class StepsOutcome(Outcome):
    steps: tuple[StepState, ...] = ()  # in the site's order, without those that are passed over
    steps_needed: int  # the other steps taken are kept through a short dip
    steps_are_enough: bool
    sick_days: SickDays
    sick_days_saved_range: tuple[float, float]  # with the steps at their weakest, and at their strongest
    outlook: tuple[WeekAhead, ...] = ()  # the advised week and those after it, where the figure has an outlook
    steps_coming: StepsComing | None = None  # only if no step is taken now
    more_steps_coming: StepsComing | None = None  # only if some are
    costliest_step: str | None = None  # only where this week's steps cost more days than they save
    costliest_step_balance: StepBalance | None = None  # the first four releases did not store it
    sick_days_saved_a_year: float | None = None  # in a typical one. The first releases did not work it out
    # the source gives only a level, so the sick days are nominal: use their ratios, and never show them
    level_only: bool = False

    @cached_property
    def steps_taken(self) -> tuple[str, ...]:
        return tuple(step.name for step in self.steps if step.taken)

    @cached_property
    def steps_to_do(self) -> tuple[str, ...]:
        """Return those of `steps_taken` that the mail asks for."""
        return worth_doing(self.steps_taken, self.attendance.announced_present)

    @property
    def over_limit(self) -> bool:
        return not self.steps_are_enough

    @property
    def this_week(self) -> WeekAhead | None:
        return self.outlook[0] if self.outlook else None

    @property
    def steps_save_little(self) -> bool:
        return self.sick_days_saved_a_year is not None and self.sick_days_saved_a_year < 1

    @property
    def sick_days_saved(self) -> float:
        return self.sick_days.in_usual_week - self.sick_days.as_recommended


OUTCOME_TYPES: dict[str, type] = {"wave": WaveOutcome, "limit": LimitOutcome, "steps": StepsOutcome}
