"""Sign-ups, changes and invitations that wait for their confirmation."""

import secrets
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, delete, insert, select

from advisor.store.tables import attempts, outbox, signups

LIFETIME = timedelta(hours=48)


def add(db: Connection, fields: dict[str, Any], now: datetime) -> str:
    uid = secrets.token_urlsafe(16)
    db.execute(insert(signups).values(uid=uid, fields=fields, expires_at=now + LIFETIME))
    return uid


def find(db: Connection, uid: str, now: datetime) -> dict[str, Any] | None:
    fields = db.scalar(select(signups.c.fields).where(signups.c.uid == uid, signups.c.expires_at > now))
    return dict(fields) if fields else None


def take(db: Connection, uid: str) -> bool:
    """Use up a request, which can be confirmed once. A marker with only its language stays until it expires."""
    taken = db.execute(delete(signups).where(signups.c.uid == uid).returning(signups)).first()
    if taken:
        note = {"language": taken.fields["language"]}
        db.execute(insert(signups).values(uid=f"{uid} done", fields=note, expires_at=taken.expires_at))
    return taken is not None


def find_done(db: Connection, uid: str, now: datetime) -> dict[str, Any] | None:
    return find(db, f"{uid} done", now)


def any_expired(db: Connection, now: datetime) -> bool:
    conditions = (signups.c.expires_at <= now, attempts.c.expires_at <= now, _old_notices(now))
    return any(db.scalar(select(1).where(condition).limit(1)) for condition in conditions)


def remove_expired(db: Connection, now: datetime) -> None:
    """Forget unconfirmed requests and their mail, and the attempts that no limit counts any more."""
    for table in (signups, attempts):
        db.execute(delete(table).where(table.c.expires_at <= now))
    db.execute(delete(outbox).where(_old_notices(now)))


def _old_notices(now: datetime) -> ColumnElement[bool]:
    """Mail whose link has expired, and finished mail about a deleted organization."""
    over = outbox.c.kind.in_(("confirm", "change", "invite")) | (
        (outbox.c.kind == "deleted") & (outbox.c.status != "pending")
    )
    return outbox.c.organization_id.is_(None) & (outbox.c.created_at <= now - LIFETIME) & over
