"""Records when the last cycle ended. It is written at most every 15 minutes, so most idle cycles only read."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Connection

from advisor.store import state
from advisor.store.database import Database

_KEY = "last_cycle"
_WRITE_EVERY = timedelta(minutes=15)


@dataclass(frozen=True)
class LastCycle:
    ended_at: datetime
    by_daemon: bool  # otherwise by `advisor run`, whose schedule we do not know


def read(db: Connection) -> LastCycle | None:
    """Return None if no cycle has been recorded, or if the record is damaged."""
    moment, _, runner = (state.get(db, _KEY) or "").partition(" ")
    try:
        ended_at = datetime.fromisoformat(moment)
    except ValueError:
        return None
    return LastCycle(ended_at, by_daemon=runner == "daemon") if ended_at.tzinfo else None


def record(database: Database, now: datetime, by_daemon: bool) -> None:
    with database.read() as db:
        last = read(db)
    if last is None or abs(now - last.ended_at) >= _WRITE_EVERY or (by_daemon and not last.by_daemon):
        with database.write() as db:
            state.put(db, _KEY, f"{now.replace(microsecond=0).isoformat()} {'daemon' if by_daemon else 'run'}")
