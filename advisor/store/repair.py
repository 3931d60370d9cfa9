"""Repairs damaged cells, so that one bad value cannot stop the work on other rows.

Each repair is recorded in the table `repairs`, from which the health check reports it.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Any, TypeVar

from sqlalchemy import (
    Boolean,
    Connection,
    Date,
    Double,
    Integer,
    LargeBinary,
    delete,
    insert,
    literal_column,
    select,
    update,
)

from advisor.domain.organization import name_key
from advisor.errors import InputError
from advisor.store import tables
from advisor.store.damaged_cells import DamagedCell, damaged_cells
from advisor.store.database import AnyRow, Database
from advisor.store.organization_format import slot_of

T = TypeVar("T")
_RECENT = timedelta(weeks=2)
_REPORTED_FOR = timedelta(days=7)
# A damaged row of these is deleted. The service fetches or makes it again, or a visitor asks again.
_REPLACEABLE = ("sources", "observations", "attempts", "locks", "alerts", "signups", "state", "departures", "repairs")
# These columns say nearly the same as another one, from which they can be restored.
_RESTORED_FROM: dict[str, tuple[str, Callable[[str], str]]] = {
    "address": ("address_key", str),
    "address_key": ("address", str.lower),
    "name": ("name_key", str),
    "name_key": ("name", name_key),
    "unique_key": ("name_key", str),
}
_ROWID = literal_column("rowid", Integer)


def repair(database: Database, now: datetime, everything: bool = False) -> bool:
    """Repair the rows that a cycle needs, or `everything`. Return whether any was damaged."""
    if not database.path:
        return False
    since, found = None if everything else now.date() - _RECENT, False
    for table in tables.metadata.sorted_tables:  # parents first, so that a repair's orphans are found too
        with database.read() as db:
            if not any(damaged_cells(db, table, since)):
                continue
        with database.write() as db:
            db.exec_driver_sql("PRAGMA defer_foreign_keys = ON")
            for cell in list(damaged_cells(db, table, since)):
                _repair(db, cell, now)
        found = True
    return found


def repairing(database: Database, now: datetime, work: Callable[[], T]) -> T:
    """Run `work`. If it fails and the database turns out to be damaged, repair that and run it once more."""
    try:
        return work()
    except InputError:
        raise
    except Exception:
        if not repair(database, now, everything=True):
            raise
    return work()


def recent_repairs(db: Connection, now: datetime) -> Sequence[AnyRow]:
    repairs, owners = tables.repairs, tables.organizations
    columns = select(repairs.c.id, repairs.c.place, repairs.c.action, owners.c.name).outerjoin(owners)
    return db.execute(columns.where(repairs.c.made_at > now - _REPORTED_FOR).order_by(repairs.c.id)).all()


def _repair(db: Connection, cell: DamagedCell, now: datetime) -> None:
    column, table, this_row = cell.column, cell.column.table, _ROWID.in_([cell.rowid])
    stored = db.exec_driver_sql(f"SELECT * FROM {table.name} WHERE rowid = ?", (cell.rowid,)).mappings().first()
    if stored is None:  # an earlier repair has deleted it
        return
    row = dict(stored)
    owner = row["id"] if table is tables.organizations else row.get("organization_id")
    if table is tables.overviews:
        named = tables.overview_recipients.c
        owner = db.scalar(select(named.organization_id).where(named.address_key == str(row["address_key"])))
    is_orphan = bool(column.foreign_keys) and column.name != "curve"
    values = None if table.name in _REPLACEABLE or is_orphan else _replacement(db, cell, row, now)
    if values is None or not db.execute(update(table).prefix_with("OR IGNORE").where(this_row).values(values)).rowcount:
        values = None
        if table is tables.curves:
            db.execute(
                update(tables.advice)
                .where(tables.advice.c.curve.in_(select(table.c.digest).where(this_row)))
                .values(curve=None)
            )
        db.execute(delete(table).where(this_row))
    if table is tables.observations:
        db.execute(delete(tables.sources))  # otherwise the source would count as unchanged
    is_content = table in (tables.organizations, tables.advice)  # others may hold an address or a secret
    db.execute(
        insert(tables.repairs).values(
            organization_id=db.scalar(select(tables.organizations.c.id).where(tables.organizations.c.id == str(owner))),
            place=f"{table.name}.{column.name} in row {cell.rowid}",
            action="the row was deleted" if values is None else "the value was replaced",
            original=(repr(row) if values is None else cell.original.hex()) if is_content else None,
            made_at=now,
        )
    )


def _replacement(db: Connection, cell: DamagedCell, row: dict[str, Any], now: datetime) -> dict[str, Any] | None:
    """Return the columns to write in place of a damaged cell, or None if its row cannot be saved."""
    column, table, name = cell.column, cell.column.table, cell.column.name
    if name in _RESTORED_FROM and _RESTORED_FROM[name][0] in row:
        other, convert = _RESTORED_FROM[name]
        return {name: convert(str(row[other]))}
    if table is tables.advice and name in ("week_start", "created_at"):
        return _time_of_week(db, row, name, now)
    if table is tables.outbox and name in ("recipient", "kind", "message_id", "status") and row["status"] != "sent":
        failed = {
            "status": "failed",
            "finished_at": now,
            "error": "its row was damaged; `advisor resend` sends it anew",
        }
        return {name: cell.original.decode("ascii", "ignore")} | failed
    if column.primary_key or isinstance(column.type, LargeBinary):
        return None
    if name == "due_at":  # the next cycle looks at it again
        return {name: now}
    if isinstance(column.type, tables.Instant | Date | Boolean | Integer | Double) or name in ("curve", "payload"):
        return {name: None if column.nullable else now if isinstance(column.type, tables.Instant) else 0}
    # The text keeps a mark in place of the bad byte. If that makes a setting unusable, its organization waits.
    return {name: cell.original.decode(errors="replace")}


def _time_of_week(db: Connection, row: dict[str, Any], name: str, now: datetime) -> dict[str, Any] | None:
    """Restore a week's Monday from when it was advised, or that time from its Monday."""
    with suppress(ValueError, TypeError):
        if name == "created_at":
            monday = datetime.fromisoformat(f"{date.fromisoformat(row['week_start'])}T00:00Z")
            return {name: min(monday, now)}
        owners, weeks = tables.organizations.c, tables.advice.c
        own = select(owners.send_day, owners.send_time, owners.timezone).where(owners.id == row["organization_id"])
        slot, advised_at = slot_of(*db.execute(own).first() or ()), datetime.fromisoformat(f"{row['created_at']}Z")
        earlier = db.scalar(select(1).where(weeks.organization_id == row["organization_id"], weeks.id < row["id"]))
        return {name: slot.week_start(advised_at) if earlier else slot.first_week(advised_at)}
    return None
