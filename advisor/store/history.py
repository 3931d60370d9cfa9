"""Stores and loads each week's advice. A front is stored as its risk curves, which all weeks of one profile share."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, Text, cast, insert, select, update

from advisor.clock import CLOCK_TOLERANCE, is_in_the_future
from advisor.domain.advice import Advice, Announced
from advisor.domain.inputs import Inputs
from advisor.errors import ServiceError
from advisor.store.column_types import UNREADABLE_DAY
from advisor.store.database import AnySelect, upsert
from advisor.store.stored_values import Unreadable
from advisor.store.tables import advice as table
from advisor.store.tables import curves, organizations
from advisor.store.week_format import advice_of, announced_of, inputs_of, row_of

_CONTENT = [column for column in table.c if column.name not in ("front", "announced")]
NOT_SET_ASIDE = table.c.state != "damaged"
_WITH_CURVE = select(*_CONTENT, curves.c.risk_ratios).outerjoin(curves).where(NOT_SET_ASIDE)


class DamagedWeek(ServiceError):
    def __init__(self, organization: str, week_start: date, cause: str) -> None:
        super().__init__(
            f'the advice of "{organization}" for the week of {week_start} is damaged: {cause}. '
            "Any `advisor org edit` of it sets that week aside"
        )


@dataclass(frozen=True)
class Week:
    """A summary of a stored week."""

    id: int
    week_start: date
    announced: Announced | None  # None: there was no figure, or the week is damaged
    created_at: datetime
    is_damaged: bool = False  # its column `announced` could not be read
    stored_inputs: tuple[str, str, str] | None = None  # its profile, region and figure, parsed only when needed

    @property
    def inputs(self) -> Inputs | None:
        return self.stored_inputs and inputs_of(*self.stored_inputs)

    def counts(self, this_week: date, now: datetime) -> bool:
        """Return whether the week counts. A future week, advised under another clock, is ignored but not deleted."""
        return self.week_start <= this_week or not is_in_the_future(self.created_at, now)


def weeks_since(db: Connection, ids: Sequence[int], since: date) -> dict[int, list[Week]]:
    """Return the stored weeks of these organizations, oldest first."""
    found: dict[int, list[Week]] = {organization_id: [] for organization_id in ids}
    brief = select(*table.c["organization_id", "id", "week_start", "announced", "created_at"])
    brief = brief.add_columns(cast(table.c.profile, Text), table.c.region, cast(table.c.figure, Text))
    for owner, which, week_start, announced, created_at, *inputs in db.execute(
        brief.where(table.c.organization_id.in_(ids), table.c.week_start >= since).order_by(table.c.week_start)
    ):
        try:
            week = Week(which, week_start, announced_of(announced), created_at, stored_inputs=tuple(inputs))
        except Unreadable:
            whole = by_ids(db, [which]).get(which)
            rebuilt = whole.announced if isinstance(whole, Advice) else None
            week = Week(which, week_start, rebuilt, created_at, is_damaged=True)
        found[owner].append(week)
    return found


def save(db: Connection, new: dict[int, Advice], now: datetime) -> dict[int, int]:
    """Store advice by organization id, and return the new ids. Advice that already has an id replaces that row."""
    packed, rows = {}, list[dict[str, Any]]()
    for owner, advice in new.items():
        digest = hashlib.sha256(advice.curves).hexdigest()[:32] if advice.curves else None
        if digest:
            packed[digest] = advice.curves
        rows.append(row_of(advice) | {"organization_id": owner, "created_at": now, "curve": digest})
    ids = {owner: advice.id for owner, advice in new.items() if advice.id}
    # Sorted, so that two workers who store the same curves cannot deadlock.
    # Where a week is advised again, its stored curves may be what was damaged.
    upsert(db, curves, [{"digest": key, "risk_ratios": packed[key]} for key in sorted(packed)], replace=bool(ids))

    for row in rows:
        if row["organization_id"] in ids:
            replaced = update(table).where(table.c.id == ids[row["organization_id"]])
            db.execute(replaced.values(**row, revision=table.c.revision + 1))
    if fresh := [row for row in rows if row["organization_id"] not in ids]:
        inserted = db.execute(insert(table).returning(table.c.organization_id, table.c.id), fresh)
        ids |= {row.organization_id: row.id for row in inserted}
    return ids


def of_organization(
    db: Connection, owner: int, last: int | None = None, now: datetime | None = None
) -> tuple[list[Advice], list[DamagedWeek]]:
    """Return the readable weeks, oldest first, and an error for each of the others. With `now`, omit future weeks."""
    query = _WITH_CURVE.where(table.c.organization_id == owner).order_by(table.c.week_start.desc()).limit(last)
    if now:
        query = query.where(table.c.created_at <= now + CLOCK_TOLERANCE)
    weeks = list(_load(db, query).values())[::-1]
    readable = [week for week in weeks if isinstance(week, Advice)]
    return readable, [week for week in weeks if isinstance(week, DamagedWeek)]


def latest(db: Connection, owner: int, week_start: date) -> Advice | None:
    """Return the advice for that week. If there is none, return the newest earlier advice, or else a later one."""
    own = _WITH_CURVE.where(table.c.organization_id == owner)
    order = (table.c.week_start > week_start, table.c.week_start.desc())
    week = next(iter(_load(db, own.order_by(*order).limit(1)).values()), None)
    if isinstance(week, DamagedWeek):
        raise week
    return week


def of_week(db: Connection, owner: int, week_start: date) -> Advice | None:
    advice = latest(db, owner, week_start)
    return advice if advice and advice.week_start == week_start else None


def by_ids(db: Connection, ids: Sequence[int]) -> dict[int, Advice | DamagedWeek]:
    return _load(db, _WITH_CURVE.where(table.c.id.in_(ids)))


def _load(db: Connection, query: AnySelect) -> dict[int, Advice | DamagedWeek]:
    weeks: dict[int, Advice | DamagedWeek] = {}
    for row in db.execute(query).all():
        try:
            if row.week_start == UNREADABLE_DAY:
                raise Unreadable("its date cannot be read, see `advisor status`")
            weeks[row.id] = advice_of(row._mapping, row.risk_ratios)
        except Unreadable as error:
            name = db.scalar(select(organizations.c.name).where(organizations.c.id == row.organization_id))
            weeks[row.id] = DamagedWeek(str(name), row.week_start, str(error))
    return weeks
