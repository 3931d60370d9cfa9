"""Finds stored values that do not fit their column, such as a bad date or a byte that is not UTF-8.

Only SQLite can hold them. SQL picks the suspicious values, and Python decides.
"""

import json
from collections.abc import Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import JSON, Boolean, Column, Connection, Date, Double, Integer, LargeBinary, Table

from advisor.store import tables

_RECENT_ROWS = {
    "advice": "week_start >= :since OR week_start < '1990'",
    "outbox": "status NOT IN ('sent', 'expired')",
    "curves": "FALSE",
    "damaged_advice": "NOT acknowledged",
}
_ITEM_SIZES = {"days": 4, "incidences": 8}  # bytes


class DamagedCell(NamedTuple):
    column: Column[Any]
    rowid: int
    original: bytes


def damaged_cells(db: Connection, table: Table, since: date | None) -> Iterator[DamagedCell]:
    """Yield a table's damaged cells. With `since`, skip the old weeks and the mail that has been sent."""
    # A week's JSON is large, and is checked when the week is read.
    columns = [column for column in table.c if not (table is tables.advice and isinstance(column.type, JSON))]
    rows = _RECENT_ROWS.get(table.name, "TRUE") if since else "TRUE"
    flags = [f'"{column.name}" IS NOT NULL AND ({_suspicion(column)})' for column in columns]
    query = f"SELECT rowid, {', '.join(flags)} FROM {table.name} WHERE ({rows}) AND ({' OR '.join(flags)})"
    for rowid, *suspicious in db.exec_driver_sql(query, {"since": str(since)}).all():
        for column in (column for column, flag in zip(columns, suspicious, strict=True) if flag):
            value = f'SELECT typeof("{column.name}"), CAST("{column.name}" AS BLOB) FROM {table.name} WHERE rowid = ?'
            stored_as, original = db.exec_driver_sql(value, (rowid,)).one()
            if column.foreign_keys or stored_as != "text" or not _is_readable(column, original):
                yield DamagedCell(column, rowid, original)


def _suspicion(column: Column[Any]) -> str:
    """Return a condition that holds for every damaged value, and for few sound ones."""
    name = f'{column.table.name}."{column.name}"'
    not_plain_text = f"typeof({name}) != 'text' OR {name} GLOB '*[^ -~]*'"
    for key in column.foreign_keys:
        return f'NOT EXISTS (SELECT 1 FROM {key.column.table.name} WHERE "{key.column.name}" = {name})'
    match column.type:
        case tables.Instant():
            rewritten = f"datetime(substr({name}, 1, 19), '+0 days') || printf('.%06d', substr({name}, 21))"
            return f"{name} IS NOT {rewritten} OR {name} < '1'"
        case Date():
            return f"typeof({name}) != 'text' OR {name} IS NOT date({name}, '+0 days') OR {name} < '1'"
        case Boolean():
            return f"{name} NOT IN (0, 1)"
        case Integer() | Double():
            return f"typeof({name}) NOT IN ('integer', 'real')"
        case LargeBinary():
            return f"typeof({name}) != 'blob' OR length({name}) % {_ITEM_SIZES.get(column.name, 1)}"
        case JSON() if column.table is not tables.organizations:  # a damaged profile makes its organization wait
            return f"{not_plain_text} OR NOT json_valid({name}) OR {name} NOT GLOB '{{*'"
        case JSON():
            return f"typeof({name}) = 'blob' OR {name} GLOB '*[^ -~]*'"
    return not_plain_text


def _is_readable(column: Column[Any], original: bytes) -> bool:
    try:
        text = original.decode()
        match column.type:
            case tables.Instant():
                return datetime.fromisoformat(text) is not None
            case Date():
                return str(date.fromisoformat(text)) == text
            case JSON():
                return column.table is tables.organizations or isinstance(json.loads(text), dict)
    except (ValueError, RecursionError):
        return False
    return not isinstance(column.type, Boolean | Integer | Double | LargeBinary)
