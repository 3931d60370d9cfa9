"""Locks between processes, for work that is too long for a transaction. A lock ends when its holder dies.

With SQLite it is a file lock. With PostgreSQL it is a row that its holder keeps renewing: a session lock does not work
through a connection pooler, and a transaction lock would keep a transaction open and idle.
"""

import hashlib
import math
import os
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sqlalchemy import delete, func, select, update

from advisor.errors import ServiceError
from advisor.store.database import Database, upsert
from advisor.store.tables import locks

_LEASE = timedelta(seconds=30)
_NOW = func.timezone("UTC", func.now())  # the database's clock, which all machines share


def lock(
    database: Database, name: str, patience: float = math.inf, stopping: threading.Event | None = None
) -> AbstractContextManager[bool]:
    """Acquire a named lock across processes. Yield False if the time ran out or the service is stopping."""
    tries = _tries(patience, stopping or threading.Event())
    return _file_lock(database, name, tries) if database.path else _row_lock(database, name, tries)


def _tries(patience: float, stopping: threading.Event) -> Iterator[None]:
    deadline = time.monotonic() + patience
    yield
    while time.monotonic() < deadline and not stopping.wait(0.1):
        yield


def number_of(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:4])


@contextmanager
def _file_lock(database: Database, name: str, tries: Iterator[None]) -> Iterator[bool]:
    from filelock import FileLock, Timeout

    file = FileLock(f"{os.path.realpath(database.name)}.{number_of(name):08x}.lock")
    for _ in tries:
        with database.explained(), suppress(Timeout):
            file.acquire(0)
            break
    try:
        yield file.is_locked
    finally:
        file.release()


@contextmanager
def _row_lock(database: Database, name: str, tries: Iterator[None]) -> Iterator[bool]:
    holder = f"{os.getpid()} {secrets.token_hex(4)} {_machine()}"
    if not any(_take(database, name, holder) for _ in tries):
        yield False
        return
    mine, done = (locks.c.name == name) & (locks.c.holder == holder), threading.Event()

    def renew() -> None:
        while not done.wait(_LEASE.total_seconds() / 6):
            with suppress(ServiceError), database.write() as db:
                db.execute(update(locks).where(mine).values(expires_at=_NOW + _LEASE))

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield True
    finally:
        done.set()
        with suppress(ServiceError), database.write() as db:
            db.execute(delete(locks).where(mine))


def _take(database: Database, name: str, holder: str) -> bool:
    this = locks.c.name == name
    with database.write() as db:
        upsert(db, locks, [{"name": name, "holder": "", "expires_at": datetime(1970, 1, 1, tzinfo=UTC)}], replace=False)
        row = db.execute(select(locks.c.holder, locks.c.expires_at < _NOW).where(this).with_for_update()).first()
        if row is None or not (row[1] or _has_died(row[0])):
            return False
        db.execute(update(locks).where(this).values(holder=holder, expires_at=_NOW + _LEASE))
        return True


def _machine() -> str:
    """Return an identifier of this machine or container. A host name is not enough, since containers can share one."""
    with suppress(OSError):
        return f"{socket.gethostname()} {Path('/proc/self/ns/pid').readlink()}"
    return ""


def _has_died(holder: str) -> bool:
    """Return whether the holder's process has ended. This can only be known on the same Linux machine."""
    process, _, machine = holder.split(" ", 2)
    if not machine or machine != _machine():
        return False
    try:
        os.kill(int(process), 0)  # signal 0 only checks that the process exists
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
