"""What is known of a mail address besides its subscriptions: its consents, and that it has left."""

import hmac
from collections.abc import Callable
from datetime import datetime
from functools import partial

from sqlalchemy import Connection, delete, select, update

from advisor.store import state
from advisor.store.database import upsert
from advisor.store.tables import consents, departures, organizations


def digest(db: Connection, address: str) -> str:
    """A keyed hash. It recognizes an address that is typed again, but cannot be turned back into one."""
    return _digest(state.get(db, state.SIGNING_SECRET) or state.signing_secret(db), address)


def _digest(secret: str, address: str) -> str:
    return hmac.digest(f"departure {secret}".encode(), address.lower().encode(), "sha256").hex()


def note_departure(db: Connection, address: str) -> None:
    upsert(db, departures, [{"digest": digest(db, address)}])


def forget_departure(db: Connection, address: str) -> None:
    known = digest(db, address)
    db.execute(delete(departures).where(departures.c.digest == known))
    db.execute(update(organizations).where(organizations.c.deserted_by == known).values(deserted_by=None))


def departed(db: Connection) -> Callable[[str], bool]:
    """A function that tells whether an address has unsubscribed."""
    known, of = (
        set(db.scalars(select(departures.c.digest))),
        partial(_digest, state.get(db, state.SIGNING_SECRET) or ""),
    )
    return lambda address: bool(known) and of(address) in known


def note_consent(db: Connection, owner: int, address: str, wording: str, now: datetime) -> None:
    upsert(
        db, consents, [{"organization_id": owner, "address_key": address.lower(), "given_at": now, "wording": wording}]
    )
