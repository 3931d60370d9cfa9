"""Database connections and transactions, with the same behaviour on SQLite and PostgreSQL."""

import errno
import json
import os
import shutil
import sqlite3
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from pydantic_core import to_json
from sqlalchemy import URL, Connection, Row, Select, Table, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError, IntegrityError

from advisor.errors import InputError, ServiceError

T = TypeVar("T")
# Quoted, because SQLAlchemy 2.0 spells these differently.
AnyRow: TypeAlias = "Row[*tuple[Any, ...]]"
AnySelect: TypeAlias = "Select[*tuple[Any, ...]]"
_BUSY_SECONDS = 120
_RESERVE = 4_000_000  # bytes
_OLDEST_SQLITE = (3, 35)  # the first with RETURNING and DROP COLUMN
# No prepared statements: behind a pooler such as PgBouncer, each transaction may get another session.
_POSTGRESQL = {"connect_timeout": 20, "prepare_threshold": None}
_CAUSES = {  # by SQLite's primary result code, or PostgreSQL's SQLSTATE
    sqlite3.SQLITE_READONLY: "it is read-only; check the permissions of the file and its folder",
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "it cannot be written; the disk may be full",
    sqlite3.SQLITE_CANTOPEN: "it cannot be opened; check the path, and that its folder is not read-only",
    "25006": "it is read-only",
}


class Database:
    def __init__(self, url: str) -> None:
        self.path = Path(url.removeprefix("sqlite:///")) if url.startswith("sqlite:") else None
        if self.path:
            _require_recent_sqlite()
        try:
            parsed = URL.create("sqlite", database=str(self.path)) if self.path else make_url(url)
            self.engine = create_engine(
                parsed,
                connect_args={"timeout": _BUSY_SECONDS} if self.path else _POSTGRESQL,
                json_serializer=_json_text,
                json_deserializer=_json_or_text,
                pool_size=20,
                max_overflow=40,
                pool_pre_ping=not self.path,
                hide_parameters=True,
            )
        except (ArgumentError, ValueError):
            raise InputError("is not a valid URL; write @ : / in a password as %40 %3A %2F", "database") from None
        except ImportError:
            raise ServiceError("PostgreSQL needs the extra: pip install '.[postgresql]' in the checkout") from None
        if "@" in (parsed.host or ""):
            raise InputError("write @ in a password as %40", "database")
        self.name = str(self.path or parsed.database)
        self.place = self.name if self.path else f"{parsed.database} on {parsed.host or 'this machine'}"
        self._open = threading.local()
        if self.path:
            event.listen(self.engine, "connect", _configure_sqlite)

    def close(self) -> None:
        self.engine.dispose()

    def revision(self) -> str | None:
        exists = "SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'"
        with self.read() as db:
            if not db.exec_driver_sql(exists if self.path else "SELECT to_regclass('alembic_version')").scalar():
                return None
            return db.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """Yield a connection for reading.

        Inside `write` it is the same connection, so a small pool is never exhausted.
        """
        writing = getattr(self._open, "connection", None)
        with self.explained(), nullcontext(writing) if writing else self.engine.connect() as db:
            yield db

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """Yield a connection whose reads all see the same state of the database."""
        with self.read() as db:
            db.exec_driver_sql("BEGIN" if self.path else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield db

    @contextmanager
    def write(self) -> Iterator[Connection]:
        with self.explained(), self.engine.begin() as db:
            if self.path:
                # Take the write lock at the start. A transaction that upgrades from reading fails at once on a
                # conflict.
                db.exec_driver_sql("BEGIN IMMEDIATE")
            self._open.connection = db
            try:
                yield db
            finally:
                self._open.connection = None

    def lack_of_space(self) -> str | None:
        """Return an error message if SQLite's files may not be able to grow by the records of a batch of mail."""
        if not self.path:
            return None
        try:
            files = (self.path, Path(f"{self.path}-wal"))
            size = max((file.stat().st_size for file in files if file.exists()), default=0)
            if shutil.disk_usage(self.path.parent).free < _RESERVE:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            if hasattr(os, "posix_fallocate"):  # only a trial shows a quota, or a limit on a file's size
                with tempfile.TemporaryFile(dir=self.path.parent) as trial:
                    os.posix_fallocate(trial.fileno(), size, _RESERVE)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                return f"database {self.name}: the disk is nearly full ({error.strerror}), so no mail is sent"
        return None

    def use_wal(self) -> None:
        """Switch SQLite to write-ahead logging. That statement does not wait for a lock, so it is retried."""
        deadline = time.monotonic() + _BUSY_SECONDS
        while self.path:
            try:
                with self.read() as db:
                    db.exec_driver_sql("PRAGMA journal_mode = WAL")
                return
            except ServiceError as error:
                if _code_of(error.__cause__) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.05)

    def empty_journal(self) -> None:
        """Truncate SQLite's journal, which would otherwise keep copies of deleted rows."""
        if self.path:
            with self.read() as db:
                db.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn a failure of the database or its file into an error that names the cause."""
        try:
            yield
        except IntegrityError:
            raise
        except (DBAPIError, OSError) as error:
            said = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            cause = f"{_CAUSES[code]} ({said})" if (code := _code_of(error)) in _CAUSES else said
            if self.path and os.access(self.path, os.W_OK) and (locked := self._read_only_companions()):
                cause = f"this user cannot write {' and '.join(locked)}; check the owner and permissions ({said})"
            raise ServiceError(f"database {self.name}: {cause}") from error

    def _read_only_companions(self) -> list[str]:
        """Return SQLite's -wal and -shm files if they cannot be written, as after a command by another user."""
        files = (Path(f"{self.path}-{suffix}") for suffix in ("wal", "shm"))
        return [str(file) for file in files if os.access(file, os.F_OK) and not os.access(file, os.W_OK)]


def _code_of(error: BaseException | None) -> int | str:
    """Return the database's own code for an error, or an empty string if it has none."""
    original = getattr(error, "orig", error)
    if code := getattr(original, "sqlite_errorcode", 0):
        return int(code) & 0xFF  # the higher bits refine the primary code
    return getattr(original, "sqlstate", None) or ""


def _require_recent_sqlite() -> None:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        needed, found = (".".join(map(str, version)) for version in (_OLDEST_SQLITE, sqlite3.sqlite_version_info))
        raise ServiceError(
            f"SQLite {needed} or newer is needed, but this Python uses {found}. Nothing was changed. "
            "Install the program with a Python that brings its own SQLite, such as conda-forge's or uv's, "
            "or set `database` to a PostgreSQL server"
        )


def _json_text(value: Any) -> str:
    """Serialize a JSON column. It also takes dataclasses and dates, and writes infinity as a text."""
    return to_json(value, inf_nan_mode="strings").decode()


def _json_or_text(text: str | bytes) -> Any:
    """Parse a JSON column. Damaged JSON is returned as text, so that only its own row fails and not the whole query."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text.decode(errors="replace") if isinstance(text, bytes) else text
    except TypeError:  # SQLite has turned a bare number into one
        return text


def _configure_sqlite(connection: Any, _record: object) -> None:
    connection.isolation_level = None  # transactions begin where `write` says so
    connection.text_factory = partial(str, encoding="utf-8", errors="replace")  # one bad byte must not fail a query
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")  # an erased address must not linger in free pages
    connection.execute("PRAGMA synchronous = FULL")  # a power cut must not undo the record of a sent mail


def upsert(db: Connection, table: Table, rows: Sequence[dict[str, Any]], replace: bool = True) -> None:
    """Insert rows; where the primary key exists, replace that row or keep it."""
    if not rows:
        return
    statement = import_module(f"sqlalchemy.dialects.{db.dialect.name}").insert(table)
    keys = [column.name for column in table.primary_key]
    changed = {name: statement.excluded[name] for name in rows[0] if name not in keys}
    if replace and changed:
        db.execute(statement.on_conflict_do_update(index_elements=keys, set_=changed), rows)
    else:
        db.execute(statement.on_conflict_do_nothing(), rows)


def chunks(items: Sequence[T], size: int = 500) -> Iterator[Sequence[T]]:
    """Split the items into chunks that stay below the databases' limits on query parameters."""
    return (items[start : start + size] for start in range(0, len(items), size))
