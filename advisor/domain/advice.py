"""Advice: an outcome together with its inputs, which are the profile, the figure and the week before."""

from collections import Counter
from dataclasses import dataclass, field, fields, replace
from datetime import date
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any

from advisor.domain.figure import Figure
from advisor.domain.illness_trend import IllnessTrend, ToldIllness
from advisor.domain.organization import Regions, regions_text
from advisor.domain.weeks import WEEK
from advisor.domain.working_week import MONDAY_TO_FRIDAY, WeekSize, head_count
from advisor.model.everyday.diseases import Level
from advisor.model.everyday.outlook import WEEKS_IN_OUTLOOK
from advisor.model.everyday.steps import worth_doing
from advisor.model.outcome import Outcome, StepsOutcome
from advisor.model.profile import Profile
from advisor.model.published import Results, as_json, report_of
from advisor.model.rota import Team, teams_of

if TYPE_CHECKING:
    from advisor.model.front import Front


@dataclass(frozen=True)
class Previous:
    """The last earlier week that had a number."""

    week_start: date
    present: int
    shared_anew: bool = False  # whether the departments' numbers have changed since
    steps: tuple[str, ...] = ()
    profile_changed: bool = False  # the site's profile, place or choice of source
    source_changed: bool = False  # the source's settings, or the β that a fallback source brings

    @property
    def steps_to_do(self) -> tuple[str, ...]:
        return worth_doing(self.steps, self.present)


class Urgency(IntEnum):
    """How urgently a site must act, for sorting lists. The numbers are stored, so they must not change."""

    OVER_LIMIT = 0
    MUST_ACT_ANEW = 1
    MUST_ACT = 2
    BACK_TO_USUAL = 3
    NO_FIGURE = 4
    NONE = 5


@dataclass(frozen=True)
class SiteStatus:
    """The status of a site in a list of many, apart from its numbers."""

    usual_present: int
    level: Level | None = None
    over_limit: bool = False  # even with all its steps, or as few people as it can do with
    previous: Previous | None = None
    people_off: float | None = None  # on an average day of the week, where the advice has an outlook
    people_off_at_most: int | None = None
    in_shifts: bool = False


@dataclass(frozen=True)
class Announced:
    """The numbers and steps that a mail announces. The advice has changed if two of these compare unequal."""

    present: int
    employees: int
    departments: tuple[tuple[str, int, int], ...] = ()  # each one's name, employees and number present
    steps: tuple[str, ...] | None = None  # those to take; None for a site without any
    illness: ToldIllness | None = field(default=None, compare=False)
    advised_on: date | None = field(default=None, compare=False)
    steps_save_little: bool = field(default=False, compare=False)
    method_gap: int = field(default=0, compare=False)  # see `Outcome.method_gap`
    steps_expected_from: date | None = field(default=None, compare=False)  # the Monday that it has warned of
    closed: bool = False  # the site is closed all week, so nothing is asked
    standing: SiteStatus = field(compare=False, kw_only=True)

    @classmethod
    def of(
        cls,
        outcome: Outcome,
        figure: Figure | None = None,
        advised_on: date | None = None,
        previous: Previous | None = None,
        in_shifts: bool = False,
    ) -> "Announced":
        attendance, week = outcome.attendance, outcome.this_week
        level = None if figure and figure.indicator and figure.indicator.assumed else outcome.illness.level
        people_off = (week.people_off, week.people_off_at_most) if week else (None, None)
        return cls(
            attendance.announced_present,
            attendance.employees,
            tuple((part.name, part.employees, part.announced_present) for part in attendance.departments),
            outcome.steps_taken,
            ToldIllness.of(outcome, figure),
            advised_on,
            outcome.steps_save_little,
            outcome.method_gap,
            standing=SiteStatus(attendance.usual_present, level, outcome.over_limit, previous, *people_off, in_shifts),
        )

    def head_count(self, people: int) -> float:
        return head_count(people, self.employees, self.standing.in_shifts)

    @property
    def steps_to_do(self) -> tuple[str, ...]:
        return worth_doing(self.steps or (), self.present)

    @property
    def must_act(self) -> bool:
        return bool(self.standing.over_limit or self.steps or self.present < self.standing.usual_present)

    @property
    def asks_something_new(self) -> bool:
        """Return whether the site must do something that it did not do in the last week with a number."""
        before = self.standing.previous
        if before is None or not self.must_act:
            return self.must_act
        has_new_steps = bool(Counter(self.steps_to_do) - Counter(before.steps_to_do))
        return has_new_steps or self.present < before.present or (before.shared_anew and self.present == before.present)

    @property
    def changed(self) -> bool:
        """Return whether the advice differs from the last week that had a number. A first advice is no change."""
        before = self.standing.previous
        return before is not None and (
            before.present != self.present or before.shared_anew or sorted(before.steps) != sorted(self.steps or ())
        )

    @property
    def urgency(self) -> Urgency:
        if self.standing.over_limit:
            return Urgency.OVER_LIMIT
        if self.must_act:
            return Urgency.MUST_ACT_ANEW if self.changed else Urgency.MUST_ACT
        return Urgency.BACK_TO_USUAL if self.changed else Urgency.NONE


def urgency_of(announced: Announced | None) -> Urgency:
    return announced.urgency if announced else Urgency.NO_FIGURE


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The result for any profile, with its figure. With a typed incidence it has no figure."""

    profile: Profile
    outcome: Outcome | None = None  # None without a current figure, and in a closed week
    closed: bool = False  # on every working day of the week
    figure: Figure | None = None
    regions: Regions = ()
    week_start: date | None = None
    previous: Previous | None = None
    illness_trend: IllnessTrend | None = None  # only of an estimate
    reminds_of_vaccination: bool = False  # the first mail of October
    links_report: bool = False  # the first mail of May, unless it is the site's first
    introduces_steps: bool = False  # the first mail to a site that could have them
    is_correction: bool = False  # it has replaced an advice for the same week
    knows_steps_save_little: bool = False  # an earlier mail has said so
    knows_method_gap: bool = False  # an earlier mail has said that the refined method differs in this direction
    knows_steps_are_coming: bool = False  # the last mail has warned of steps, for the same week or an earlier one
    working_week: str = MONDAY_TO_FRIDAY
    open_days: tuple[date, ...] | None = None  # None for a plan, and for the weeks of the first five releases
    curves: bytes = b""  # those of the front, which all weeks of one profile share

    @cached_property
    def front(self) -> "Front | None":
        """Rebuild the front from the stored curves and the outcome's weights. No decision is made again."""
        from advisor.model.front import Front  # it needs numpy, which an idle cycle does without

        outcome = self.outcome
        return Front.unpacked(self.profile, outcome.illness, self.curves, outcome.front.bounds) if outcome else None

    @cached_property
    def week_size(self) -> WeekSize:
        return WeekSize.of(self.working_week, self.open_days)

    @cached_property
    def front_of_open_days(self) -> "Front":
        """Return the front as the mail and the pages show it. JSON and SQL have that of the whole week."""
        assert self.front
        return replace(self.front, open_share=self.week_size.open_share)

    @property
    def reading(self) -> float | None:
        """Return the figure for a list of weeks: the incidence, or an indicator's newest measured figure."""
        if self.figure and (indicator := self.figure.indicator):
            return None if indicator.assumed else indicator.newest
        return self.outcome.illness.incidence if self.outcome else None

    @property
    def teams(self) -> list[Team]:
        return teams_of(self.profile, self.outcome) if self.outcome else []

    @property
    def has_turns(self) -> bool:
        """Return whether a rota has anything to plan."""
        return not self.week_size.in_shifts and any(team.takes_turns for team in self.teams)

    @property
    def mondays(self) -> list[date]:
        """Return the Mondays of the outlook's weeks."""
        return [self.week_start + later * WEEK for later in range(WEEKS_IN_OUTLOOK)] if self.week_start else []

    @property
    def steps_expected_from(self) -> date | None:
        """Return the Monday from which a site without steps may need some."""
        coming = self.outcome.steps_coming if isinstance(self.outcome, StepsOutcome) else None
        return self.mondays[coming.in_weeks] if coming and self.mondays else None

    def as_dict(self, keep: tuple[int, ...] = ()) -> dict[str, Any]:
        """Return the answer as JSON. `keep` names points that stay when a long front is thinned."""
        if self.outcome and self.front:
            points = self.front.rows(self.outcome.attendance.recommended_present, keep)
            report = report_of(self.outcome, self.front, list(map(str, self.mondays)))
            found: dict[str, Any] = as_json(report) | {"front": points}
        else:
            found = dict.fromkeys(field.name for field in fields(Results))
            found |= {"employees": self.profile.employees, "front": None, "warnings": []}
        if self.figure:
            found |= {"region": regions_text(self.regions), **self.figure.as_dict(), **self.figure.estimate_as_dict()}
        return {"week_start": self.week_start.isoformat(), **found} if self.week_start else found


@dataclass(frozen=True, kw_only=True)
class Advice(Answer):
    """The answer for one organization and week, as it is stored and mailed."""

    figure: Figure = field()  # both are required here
    week_start: date = field()
    advised_on: date | None = None  # unknown for weeks that were stored before steps existed
    closed_days: tuple[date, ...] | None = None  # the site's own, in this week. The first four releases stored none
    holiday_region: str | None = None
    id: int = 0

    @property
    def state(self) -> str:
        return "advice" if self.outcome else "closed" if self.closed else "no_data"

    @property
    def mail_kind(self) -> str:
        """Return the kind of its mail in the outbox. A week without a figure is mailed again when one comes."""
        return "no_data" if self.state == "no_data" else "advice"

    @property
    def announced(self) -> Announced | None:
        if self.closed:
            return Announced(0, self.profile.employees, closed=True, standing=SiteStatus(usual_present=0))
        if self.outcome is None:
            return None
        told = Announced.of(self.outcome, self.figure, self.advised_on, self.previous, self.week_size.in_shifts)
        return replace(told, steps_expected_from=self.steps_expected_from)

    def as_dict(self, keep: tuple[int, ...] = ()) -> dict[str, Any]:
        """Return an entry of `history --json`, without its deliveries."""
        open_days = None if self.open_days is None else list(map(str, self.open_days))
        return super().as_dict(keep) | {"state": self.state, "profile": self.profile.as_dict(), "open_days": open_days}
