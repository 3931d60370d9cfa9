"""Reads what a site's lasting links show. Calendars poll often, so one small query tells whether it has changed."""

from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import Connection, Text, bindparam, cast, select

from advisor.domain.advice import Advice
from advisor.store.history import NOT_SET_ASIDE
from advisor.store.stored_values import Unreadable
from advisor.store.tables import advice, organizations
from advisor.store.week_format import advice_of

_RECENT = (advice.c.organization_id == organizations.c.id) & (advice.c.week_start >= bindparam("since"))
_STATE = (
    select(
        *organizations.c["link_version", "timezone", "name", "language", "paused"],
        *advice.c["employees", "id", "revision", "state"],
        cast(advice.c.created_at, Text),
    )
    .outerjoin_from(organizations, advice, _RECENT)
    .where(organizations.c.uid == bindparam("uid"))
    .order_by(advice.c.week_start)
)


class SiteState(NamedTuple):
    link_version: int
    timezone: str
    employees: int  # the most in a recent week, or 0 without one
    fingerprint: str  # it changes with everything stored that a link shows


class StoredWeek(NamedTuple):
    advice: Advice  # without its front
    revision: int
    stored_at: datetime


def state_of(db: Connection, uid: str, since: date) -> SiteState | None:
    if not (rows := db.execute(_STATE, {"uid": uid, "since": since}).all()):
        return None
    employees = max(row.employees if isinstance(row.employees, int) else 0 for row in rows)
    return SiteState(rows[0].link_version, rows[0].timezone, employees, repr(list(map(tuple, rows))))


def between(db: Connection, owner: int, first: date, last: date) -> dict[date, StoredWeek]:
    """Return the weeks that begin from `first` to `last`, oldest first. A damaged week counts as not advised."""
    content = (column for column in advice.c if column.name not in ("front", "announced"))
    wanted = select(*content).where(advice.c.organization_id == owner, advice.c.week_start.between(first, last))
    weeks = {}
    for row in db.execute(wanted.where(NOT_SET_ASIDE).order_by(advice.c.week_start)):
        with suppress(Unreadable):
            week = advice_of(row._mapping, None, has_front=False)
            weeks[row.week_start] = StoredWeek(week, row.revision, row.created_at)
    return weeks
