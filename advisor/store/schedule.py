"""Finds the organizations that are due for advice and the sources that they need, without reading all rows."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    FromClause,
    bindparam,
    false,
    func,
    or_,
    select,
    union,
    update,
)

from advisor.domain.advice import Announced, Urgency, urgency_of
from advisor.domain.organization import Organization, Regions
from advisor.store.database import AnySelect
from advisor.store.organization_format import regions_of, slot_of
from advisor.store.organizations import ACTIVE, load
from advisor.store.tables import organizations as table


def needs(db: Connection, due_by: datetime | None = None) -> list[tuple[str, Regions, str]]:
    """Return the distinct (source, regions, time zone) of the active organizations, or of those that are due."""
    query = _each_need() if due_by is None else select(*_need(table)).where(ACTIVE, table.c.due_at <= due_by)
    distinct = {tuple(row) for row in db.execute(query)}
    found = [(source, regions_of(regions), slot_of(timezone=zone).timezone) for source, regions, zone in distinct]
    return [(source, regions, zone) for source, regions, zone in found if regions]


def _need(of: FromClause) -> tuple[ColumnElement[Any], ...]:
    return of.c.source, of.c.regions, of.c.timezone


@cache
def _each_need() -> AnySelect:
    """Find the distinct sources, regions and time zones by an index skip scan.

    DISTINCT would read every organization.
    """
    last, other = table.alias(), table.alias()

    def first(*conditions: ColumnElement[bool]) -> ColumnElement[Any]:
        query = select(other.c.id).where(other.c.paused == false(), *conditions)
        return query.order_by(*_need(other)).limit(1).correlate(last).scalar_subquery()

    # One query for each column, because SQLite does not seek by a comparison of whole rows.
    same = [new == old for new, old in zip(_need(other), _need(last), strict=True)]
    following = func.coalesce(*(first(*same[:at], _need(other)[at] > _need(last)[at]) for at in (2, 1, 0)))
    found = select(first().label("id")).cte(recursive=True)
    found = found.union_all(select(following).select_from(found.join(last, last.c.id == found.c.id)))
    return select(*_need(table)).join_from(found, table, table.c.id == found.c.id)


def _reasons_to_advise(now: datetime) -> list[ColumnElement[bool]]:
    return [table.c.settled_at.is_(None), table.c.settled_at > now, table.c.due_at <= now]


def due_sizes(db: Connection, now: datetime) -> list[tuple[int, int]]:
    """Return the id and the number of employees of each organization that may need advice."""
    # A union, so that each condition uses its index.
    due = union(*(select(table.c.id).where(ACTIVE, reason) for reason in _reasons_to_advise(now)))
    rows = db.execute(select(table.c.id, table.c.profile).where(table.c.id.in_(due)).order_by(table.c.id))
    return [(which, _employees_in(profile)) for which, profile in rows]


def _employees_in(profile: Any) -> int:
    """Return the number of employees in a stored profile. In SQL, one damaged profile would fail the whole query."""
    employees = profile.get("employees") if isinstance(profile, dict) else None
    return employees if isinstance(employees, int) else 1


def claim_due(db: Connection, ids: Sequence[int], now: datetime, wait: bool) -> list[Organization]:
    """Lock and return those of `ids` that are still due.

    Without `wait`, skip the rows that another worker has locked.
    """
    wanted = select(table).where(table.c.id.in_(ids), ACTIVE, or_(*_reasons_to_advise(now))).order_by(table.c.id)
    return load(db, wanted.with_for_update(skip_locked=not wait, key_share=True))


def settle(
    db: Connection, sites: Sequence[Organization], announced: Mapping[int, Announced | None], now: datetime
) -> None:
    """Store each organization's next slot and urgency.

    One with None in `announced` waits for a figure, and stays due. One that is not in it skips this week.
    """
    rows = [
        {
            "which": site.id,
            "settled_at": now if announced.get(site.id, True) else None,
            "due_at": site.slot.next_after(now),
            "urgency": int(urgency_of(announced[site.id]) if site.id in announced else Urgency.NONE),
            "trouble": None,
            "resumed": site.id not in announced,
        }
        for site in sites
    ]
    if rows:
        db.execute(update(table).where(table.c.id == bindparam("which")), rows)


def note_urgency(db: Connection, organization: Organization, announced: Announced | None) -> None:
    db.execute(update(table).where(table.c.id == organization.id).values(urgency=int(urgency_of(announced))))


def note_trouble(db: Connection, organization: Organization, reason: str) -> None:
    """Record why an organization got no advice. It stays due, so each cycle tries again."""
    db.execute(update(table).where(table.c.id == organization.id).values(trouble=reason))


def in_trouble(db: Connection) -> list[tuple[int, str]]:
    """Return the id and the error of each active organization that the last cycle could not advise."""
    rows = db.execute(select(table.c.id, table.c.trouble, table.c.paused).where(table.c.trouble > ""))
    return sorted((which, reason) for which, reason, paused in rows if not paused)


def overdue(db: Connection, since: datetime) -> list[str]:
    """Return the names of the organizations whose slot has passed without a cycle."""
    late = select(table.c.name).where(ACTIVE, table.c.due_at < since, func.coalesce(table.c.trouble, "") == "")
    return list(db.scalars(late.order_by(table.c.due_at, table.c.id)))
