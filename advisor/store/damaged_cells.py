"""Finds stored values that do not fit their column, such as a bad date or a byte that is not UTF-8.

Only SQLite can hold them. SQL picks the suspicious values, and Python decides. Nothing is changed here.
"""

import json
from collections.abc import Iterator
from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import JSON, Boolean, Column, ColumnElement, Connection, Double, Integer, LargeBinary, Table, select

from advisor.errors import ServiceError
from advisor.store import tables
from advisor.store.column_types import Day, Flag, Instant, Text

_ITEM_SIZES = {"days": 4, "incidences": 8}  # bytes
_TEXTS = {  # what a column of text must hold, where any other text would misdirect or lose mail
    **dict.fromkeys(("address", "address_key", "recipient"), "LIKE '%_@_%'"),
    "status": "IN ('pending', 'sent', 'failed', 'expired')",
    "digest": "NOT GLOB '*[^0-9a-f]*'",
}


class DamagedValue(ServiceError):
    """The work needs a value that a person must mend first."""


class DamagedCell(NamedTuple):
    column: Column[Any]
    rowid: int
    original: bytes

    @property
    def problem(self) -> str:
        table, column = self.column.table.name, self.column.name
        return (
            f"the stored value {table}.{column} in row {self.rowid} is damaged. "
            f"`advisor mend {table} {column} {self.rowid}` shows it, and how to mend it"
        )


def is_damaged(key: Column[Any]) -> ColumnElement[bool]:
    """Return the condition that the last cycle has found damage in the row with this key, or in one that it owns."""
    rows = tables.damaged_rows.c
    return key.cast(Text).in_(select(rows.row_key).where(rows.table_name == key.table.name))


def damaged_cells(db: Connection, table: Table, rows: str = "TRUE", with_json: bool = True) -> Iterator[DamagedCell]:
    """Yield the damaged cells of the rows that meet an SQL condition."""
    if db.dialect.name != "sqlite":
        return
    columns = [column for column in table.c if with_json or not isinstance(column.type, JSON)]
    flags = [f'"{column.name}" IS NOT NULL AND ({_suspicion(column)})' for column in columns]
    query = f"SELECT rowid, {', '.join(flags)} FROM {table.name} WHERE ({rows}) AND ({' OR '.join(flags)})"
    for rowid, *suspicious in db.exec_driver_sql(query).all():
        for column in (column for column, flag in zip(columns, suspicious, strict=True) if flag):
            is_text = f"""typeof("{column.name}") = 'text' AND "{column.name}" {_TEXTS.get(column.name, "NOTNULL")}"""
            value = f'SELECT {is_text}, CAST("{column.name}" AS BLOB) FROM {table.name} WHERE rowid = {rowid}'
            may_be_sound, original = db.exec_driver_sql(value).one()
            if column.foreign_keys or not (may_be_sound and _is_readable(column, original)):
                yield DamagedCell(column, rowid, original)


@cache
def _suspicion(column: Column[Any]) -> str:
    """Return a condition that holds for every damaged value, and for few sound ones."""
    name = f'{column.table.name}."{column.name}"'
    not_plain_text = f"typeof({name}) != 'text' OR {name} GLOB '*[^ -~]*'"
    for key in column.foreign_keys:
        return f'NOT EXISTS (SELECT 1 FROM {key.column.table.name} WHERE "{key.column.name}" = {name})'
    match column.type:
        case Instant():
            rewritten = f"datetime(substr({name}, 1, 19), '+0 days') || printf('.%06d', substr({name}, 21))"
            return f"{name} IS NOT {rewritten} OR {name} < '1'"
        case Day():
            return f"typeof({name}) != 'text' OR {name} IS NOT date({name}, '+0 days') OR {name} < '1'"
        case Boolean() | Flag():
            return f"{name} NOT IN (0, 1)"
        case Integer() | Double():
            return f"typeof({name}) NOT IN ('integer', 'real')"
        case LargeBinary():
            return f"typeof({name}) != 'blob' OR length({name}) % {_ITEM_SIZES.get(column.name, 1)}"
        case JSON() if column.table is not tables.organizations:  # a damaged profile makes its organization wait
            return f"{not_plain_text} OR NOT json_valid({name}) OR {name} NOT GLOB '{{*'"
        case JSON():
            return f"typeof({name}) = 'blob' OR {name} GLOB '*[^ -~]*'"
    return f"{not_plain_text} OR NOT {name} {_TEXTS.get(column.name, 'NOTNULL')}"


def _is_readable(column: Column[Any], original: bytes) -> bool:
    try:
        text = original.decode()
        match column.type:
            case Instant():
                return datetime.fromisoformat(text) is not None
            case Day():
                return str(date.fromisoformat(text)) == text
            case JSON():
                shape = list if column.name == "front" else dict
                return column.table is tables.organizations or isinstance(json.loads(text), shape)
    except (ValueError, RecursionError):
        return False
    return not isinstance(column.type, Boolean | Flag | Integer | Double | LargeBinary)
