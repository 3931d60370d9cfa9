"""Stores single values that all workers share, and the counters of rate limits."""

import hashlib
import secrets
from collections.abc import Collection
from datetime import datetime, timedelta

from sqlalchemy import Connection, delete, select, update

from advisor.store.damaged_cells import DamagedValue, damaged_cells
from advisor.store.database import chunks, upsert
from advisor.store.tables import alerts, attempts, state

ADMIN_PASSWORD, SIGNING_SECRET = "admin_password", "signing_secret"
REFUSED_LOGIN, REFRESH_TOKEN, PRUNED_ON = "refused_login", "refresh_token", "pruned_on"
PRUNED_THROUGH = "pruned_through"  # the Monday of the newest week that `retention_days` has removed
# The values that the next cycle writes again by itself.
DISCARDABLE = (REFUSED_LOGIN, PRUNED_ON, "clock_readings", "last_cycle", "last_sending_turn", "alerting")


def get(db: Connection, key: str) -> str | None:
    value: str | None = db.scalar(select(state.c.value).where(state.c.key == key))
    return value


def put(db: Connection, key: str, value: str) -> None:
    upsert(db, state, [{"key": key, "value": value}])


def forget(db: Connection, key: str) -> None:
    db.execute(delete(state).where(state.c.key == key))


def held(db: Connection, key: str, initial: str) -> str:
    """Return a shared value, creating it if necessary, and lock it until the transaction ends."""
    upsert(db, state, [{"key": key, "value": initial}], replace=False)
    return str(db.scalar(select(state.c.value).where(state.c.key == key).with_for_update()))


def stored_secret(db: Connection) -> str | None:
    """Return the signing secret. A damaged one is an error, because with a new one no mailed link would work."""
    for cell in damaged_cells(db, state, f"key = '{SIGNING_SECRET}' OR typeof(key) != 'text' OR key GLOB '*[^ -~]*'"):
        raise DamagedValue(cell.problem)
    return get(db, SIGNING_SECRET)


def signing_secret(db: Connection) -> str:
    return stored_secret(db) or held(db, SIGNING_SECRET, secrets.token_urlsafe(32))


def take_sending_turn(db: Connection, now: datetime, gap: float) -> float:
    """Take the next turn to send and return 0, or return the seconds until it comes."""
    last = held(db, "last_sending_turn", "0")
    since = now.timestamp() - (float(last) if last.replace(".", "", 1).isdecimal() else 0)
    if -gap < since < gap:  # a turn that is further ahead means that the clock was set back
        return gap - since
    put(db, "last_sending_turn", repr(now.timestamp()))
    return 0


def count_attempt(db: Connection, what: str, now: datetime, window: timedelta) -> int:
    """Count one attempt, and return the number of attempts in its time window."""
    key = _attempt_key(what)
    db.execute(delete(attempts).where(attempts.c.key == key, attempts.c.expires_at <= now))
    upsert(db, attempts, [{"key": key, "count": 0, "expires_at": now + window}], replace=False)
    counted = update(attempts).where(attempts.c.key == key).values(count=attempts.c["count"] + 1)
    return int(db.execute(counted.returning(attempts.c["count"])).scalar_one())


def forget_attempts(db: Connection, what: str) -> None:
    db.execute(delete(attempts).where(attempts.c.key == _attempt_key(what)))


def _attempt_key(what: str) -> str:
    return hashlib.sha256(what.encode()).hexdigest()[:32]


def alerted(db: Connection) -> set[str]:
    return set(db.scalars(select(alerts.c.key)))


def replace_alerted(db: Connection, keys: Collection[str]) -> set[str]:
    """Store exactly these problems as reported, and return those that were stored before."""
    held(db, "alerting", "")
    before = alerted(db)
    for solved in chunks(list(before - set(keys))):
        db.execute(delete(alerts).where(alerts.c.key.in_(solved)))
    upsert(db, alerts, [{"key": key} for key in set(keys) - before])
    return before
