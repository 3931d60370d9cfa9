"""Deals with damaged values. What can be fetched or computed again is discarded, and the rest waits for a person."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Connection, Table, delete, literal_column, select, update

from advisor.domain.advice import Urgency
from advisor.store import damaged_weeks, state, tables
from advisor.store.damaged_cells import DamagedCell, damaged_cells
from advisor.store.database import Database, upsert

Problems = dict[tuple[str, str], str]  # by the table and key of the row whose mail waits
_CACHES = (
    tables.sources, tables.observations, tables.attempts, tables.locks, tables.alerts, tables.damaged_rows,
    tables.channel_states,
)  # fmt: skip
_ARCHIVES = (tables.curves, tables.damaged_advice, tables.repairs)  # curves are checked with their week
_READ_BY_AN_IDLE_CYCLE = (tables.sources, tables.observations, tables.state, tables.damaged_rows)
_COMPUTED = {"settled_at", "trouble", "urgency", "due_at", "next_attempt_at", "leased_to", "leased_until", "attempts"}


def review(database: Database, now: datetime, is_idle: bool = False) -> None:
    """Discard the damaged values that can be had again, and record the others, so that their mail waits."""
    with database.read() as db:
        only = _READ_BY_AN_IDLE_CYCLE if is_idle else None
        if not (recorded(db) or any(_cells(db, now, only))):
            return
    with database.write() as db:
        for cell in list(_cells(db, now)):
            if _can_be_discarded(db, cell):
                _discard(db, cell, now)
        rows = [{"table_name": table, "row_key": key, "problem": text} for (table, key), text in find(db, now).items()]
        db.execute(delete(tables.damaged_rows))
        upsert(db, tables.damaged_rows, rows)


def find(db: Connection, now: datetime) -> Problems:
    """Return the damage that needs a person, without changing anything."""
    problems: Problems = {}
    for cell in (cell for cell in _cells(db, now) if not _can_be_discarded(db, cell)):
        table, owners = cell.column.table, tables.organizations.c
        row = db.execute(select(table).where(_row_of(cell))).one()._mapping
        owner = row["id"] if table is tables.organizations else row.get("organization_id")
        name = db.scalar(select(owners.name).where(owners.id == owner))
        text = f'"{name}" gets no mail: {cell.problem}' if name is not None else cell.problem
        problems.setdefault((table.name, " ".join(str(row[key]) for key in table.primary_key)), text)
        if name is not None:
            problems.setdefault((tables.organizations.name, str(owner)), text)
    return problems


def recorded(db: Connection) -> Problems:
    """Return what the last review has found."""
    return {(table, key): problem for table, key, problem in db.execute(select(tables.damaged_rows))}


def _cells(db: Connection, now: datetime, only: Iterable[Table] | None = None) -> Iterator[DamagedCell]:
    """Yield the damaged cells that can affect mail. A week's JSON is large, so it is checked when it is read."""
    in_use = {
        tables.advice: f"week_start >= '{now.date() - timedelta(weeks=2)}' OR week_start < '1990'",
        tables.outbox: "status NOT IN ('sent', 'expired')",
    }
    for table in only or (table for table in tables.metadata.sorted_tables if table not in _ARCHIVES):
        yield from damaged_cells(db, table, in_use.get(table, "TRUE"), with_json=table is not tables.advice)


def _can_be_discarded(db: Connection, cell: DamagedCell) -> bool:
    table, name = cell.column.table, cell.column.name
    if table is tables.state:
        return str(db.scalar(select(table.c.key).where(_row_of(cell)))) in state.DISCARDABLE
    return table in _CACHES or name in _COMPUTED or (table is tables.advice and name not in damaged_weeks.NOT_CONTENT)


def _discard(db: Connection, cell: DamagedCell, now: datetime) -> None:
    table, name = cell.column.table, cell.column.name
    if table is tables.advice:
        damaged_weeks.set_aside(db, cell.rowid)
    elif name in _COMPUTED:
        initial = {"due_at": now, "urgency": int(Urgency.NONE), "attempts": 0}.get(name)
        db.execute(update(table).where(_row_of(cell)).values({name: initial}))
    else:
        db.execute(delete(table).where(_row_of(cell)))
    if table is tables.observations:
        db.execute(delete(tables.sources))  # otherwise the source would count as unchanged


def _row_of(cell: DamagedCell) -> ColumnElement[bool]:
    return literal_column("rowid") == cell.rowid
