"""One site's row in the overview of many: the admin's list, `advisor overview`, and the overview mail."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from advisor.domain.advice import Announced, Urgency, urgency_of
from advisor.domain.organization import Organization, name_key, regions_text


@dataclass(frozen=True)
class OverviewRow:
    organization: Organization
    week_start: date | None = None  # None: it has not been advised this week
    announced: Announced | None = None
    delivery: str | None = None  # the worst state of its mails
    unreached: int = 0  # the number of its recipients who have not got this week's mail

    @property
    def state(self) -> str:
        if self.organization.paused:
            return "paused"
        if self.announced:
            return "closed" if self.announced.closed else "advice"
        return "no_data" if self.week_start else "waiting"

    @property
    def told(self) -> Announced | None:
        """Return the advice that is in force."""
        return self.announced if self.state == "advice" else None

    @property
    def must_act(self) -> bool:
        return bool(self.told and self.told.must_act)

    @property
    def over_limit(self) -> bool:
        return bool(self.told and self.told.standing.over_limit)

    @property
    def changed(self) -> bool:
        return bool(self.told and self.told.changed)

    @property
    def urgency(self) -> Urgency:
        return Urgency.NONE if self.organization.paused else urgency_of(self.announced)

    def as_dict(self) -> dict[str, Any]:
        """Return a row of `overview --json`."""
        told = self.told
        before = told and told.standing.previous
        return {
            "name": self.organization.handle,
            "region": regions_text(self.organization.regions),
            "state": self.state,
            "week_start": self.week_start and self.week_start.isoformat(),
            "level": told and told.standing.level,
            "must_act": self.must_act,
            "over_limit": told and told.standing.over_limit,
            "employees": told.employees if told else self.organization.profile["employees"],
            "announced_present": told and told.present,
            "usual_present": told and told.standing.usual_present,
            "steps_taken": told and told.steps,
            "changed": self.changed,
            "previous_present": before and before.present,
            "previous_steps": before.steps if before and told and (before.steps or told.steps is not None) else None,
            "delivery": self.delivery,
            "people_off": told and told.standing.people_off,
            "people_off_at_most": told and told.standing.people_off_at_most,
        }


def urgent_first(rows: Sequence[OverviewRow]) -> list[OverviewRow]:
    return sorted(rows, key=lambda row: (row.urgency, name_key(row.organization.name), row.organization.id))


@dataclass(frozen=True)
class Digest:
    """The content of the overview mail.

    Each site is in one of the first six fields, whose lists keep the given order.
    """

    changed: list[OverviewRow]
    still_acting: list[OverviewRow]
    without_advice: list[OverviewRow]
    as_usual: int
    paused: int
    closed: int
    total: int
    must_act: int
    acting_anew: int  # those of `must_act` that have something new to do
    over_limit: int

    @classmethod
    def of(cls, rows: Sequence[OverviewRow]) -> "Digest":
        return cls(
            changed=[row for row in rows if row.changed],
            still_acting=[row for row in rows if row.must_act and not row.changed],
            without_advice=[row for row in rows if row.state in ("no_data", "waiting")],
            as_usual=sum(row.state == "advice" and not (row.must_act or row.changed) for row in rows),
            paused=sum(row.state == "paused" for row in rows),
            closed=sum(row.state == "closed" for row in rows),
            total=len(rows),
            must_act=sum(row.must_act for row in rows),
            acting_anew=sum(row.told.asks_something_new for row in rows if row.told),
            over_limit=sum(row.over_limit for row in rows),
        )
