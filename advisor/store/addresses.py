"""Stores an address's consents, and the fact that it has unsubscribed."""

import hmac
from collections.abc import Callable
from datetime import datetime
from functools import partial

from sqlalchemy import Connection, delete, select, update

from advisor.store import state
from advisor.store.damaged_cells import DamagedValue, damaged_cells
from advisor.store.database import upsert
from advisor.store.tables import consents, departures, organizations


def digest(db: Connection, address: str) -> str:
    """Return a keyed hash of an address. It recognizes the same address again, but cannot be reversed."""
    return _digest(state.signing_secret(db), address)


def _digest(secret: str, address: str) -> str:
    return hmac.digest(f"departure {secret}".encode(), address.lower().encode(), "sha256").hex()


def note_departure(db: Connection, address: str) -> None:
    upsert(db, departures, [{"digest": digest(db, address)}])


def forget_departure(db: Connection, address: str) -> None:
    known = digest(db, address)
    db.execute(delete(departures).where(departures.c.digest == known))
    db.execute(update(organizations).where(organizations.c.deserted_by == known).values(deserted_by=None))


def departed(db: Connection) -> Callable[[str], bool]:
    """Return a function that tells whether an address has unsubscribed."""
    for cell in damaged_cells(db, departures):  # it could be anybody's
        raise DamagedValue(cell.problem)
    known, of = (
        set(db.scalars(select(departures.c.digest))),
        partial(_digest, state.stored_secret(db) or ""),
    )
    return lambda address: bool(known) and of(address) in known


def note_consent(db: Connection, owner: int, address: str, wording: str, now: datetime) -> None:
    upsert(
        db, consents, [{"organization_id": owner, "address_key": address.lower(), "given_at": now, "wording": wording}]
    )
