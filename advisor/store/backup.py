"""Backs up and restores the whole database. A backup is always a SQLite file, also for PostgreSQL."""

import shutil
import tempfile
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, delete, func, insert, select

from advisor.errors import InputError, ServiceError
from advisor.store import tables
from advisor.store.damaged_cells import damaged_cells
from advisor.store.database import Database
from advisor.store.opening import open_database

_INCIDENTAL = (tables.state, tables.alerts, tables.attempts, tables.sources, tables.observations, tables.locks)


def back_up(database: Database, file: Path) -> None:
    """Write a backup. The file appears complete or not at all."""
    if file.exists():
        if database.path and file.samefile(database.path):
            raise InputError(f"{file} is the database itself")
        if file.is_dir() or Path(f"{file}-wal").exists():
            raise InputError(f"{file} is a folder, or a database that is in use")
    try:
        with tempfile.TemporaryDirectory(dir=file.parent, prefix=".backup-") as folder:
            partial = Path(folder, "partial.db")
            with closing(open_database(f"sqlite:///{partial}")) as target:
                _copy(database, target)
            partial.replace(file)
    except OSError as error:
        raise ServiceError(f"cannot write {file}: {error.strerror}") from None


def restore(file: Path, database: Database) -> None:
    """Fill an empty database from a backup. The backup is not changed, even if its schema is older."""
    with tempfile.TemporaryDirectory() as folder:
        url = f"sqlite:///{folder}/backup.db"
        try:
            shutil.copyfile(file, f"{folder}/backup.db")
            if Path(f"{file}-wal").exists():  # the file of a service that was killed, rather than a backup
                shutil.copyfile(f"{file}-wal", f"{folder}/backup.db-wal")
            with closing(Database(url)) as unknown:
                revision = unknown.revision()
        except OSError as error:
            raise InputError(f"cannot read {file}: {error.strerror}") from None
        except ServiceError:
            revision = None
        if revision is None:
            raise InputError(f"{file} is not a backup of Occupancy Advisor")
        with closing(open_database(url)) as source:
            _copy(source, database)


def _copy(source: Database, target: Database) -> None:
    """Copy into an empty database. Between SQLite files the copy is exact, so that it keeps any damaged value."""
    with source.snapshot() as old:
        with target.write() as new:
            for table in (table for table in tables.metadata.sorted_tables if table not in _INCIDENTAL):
                if new.scalar(select(1).select_from(table).limit(1)):
                    raise InputError(f"database {target.name} is not empty; restore into a new one")
            if not (source.path and target.path):
                return _copy_rows(old, new)
        with target.read() as new:
            old.connection.backup(new.connection.driver_connection)


def _copy_rows(old: Connection, new: Connection) -> None:
    for table in (table for table in tables.metadata.sorted_tables if table is not tables.locks):
        for cell in damaged_cells(old, table):
            raise InputError(f"PostgreSQL cannot take this backup until it is mended: {cell.problem}")
        new.execute(delete(table))
        for rows in old.execute(select(table).execution_options(yield_per=200)).mappings().partitions():
            new.execute(insert(table), [dict(row) for row in rows])
        if new.dialect.name == "postgresql" and "id" in table.c:
            sequence = func.pg_get_serial_sequence(table.name, "id")
            new.execute(select(func.setval(sequence, func.coalesce(func.max(table.c.id), 0) + 1, False)))
