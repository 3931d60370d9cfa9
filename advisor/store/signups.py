"""Sign-ups, changes and invitations that wait for their confirmation."""

import secrets
from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, delete, insert, select

from advisor.store.tables import attempts, outbox, signups

LIFETIME = timedelta(hours=48)
_OF_AN_INVITATION = timedelta(days=7)


def add(db: Connection, fields: dict[str, Any], now: datetime) -> str:
    """Store a request, and cancel the older requests of the same type."""
    _cancel(db, lambda other: _kind_of(other) == _kind_of(fields))
    uid, lifetime = secrets.token_urlsafe(16), _OF_AN_INVITATION if fields.get("action") == "join" else LIFETIME
    db.execute(insert(signups).values(uid=uid, fields=fields, expires_at=now + lifetime))
    return uid


def cancel_those_of(db: Connection, organization_uid: str, address_keys: Collection[str]) -> None:
    """Cancel the open requests of these recipients, and the invitations that they have sent."""
    _cancel(db, lambda fields: fields.get("organization") == organization_uid and _asker(fields) in address_keys)


def _cancel(db: Connection, is_meant: Callable[[dict[str, Any]], bool]) -> None:
    for uid, fields in db.execute(select(signups.c.uid, signups.c.fields)).all():
        if "email" in fields and is_meant(fields):
            db.execute(delete(signups).where(signups.c.uid == uid))


def _asker(fields: dict[str, Any]) -> str:
    return str(fields["other" if fields.get("action") == "join" else "email"]).lower()


def _kind_of(fields: dict[str, Any]) -> tuple[str, ...]:
    """Return a key for who asks for what, about which site. Both stages of an address change have the same key."""
    action, invited = fields.get("action", "sign up"), ""
    if action == "join":
        action, invited = ("move", "") if fields["replaces"] else ("invite", fields["email"])
    elif action == "invite":
        invited = fields["other"]
    site = fields.get("organization") or fields["name"]
    return site, _asker(fields), "pause" if action == "resume" else action, invited.lower()


def find(db: Connection, uid: str, now: datetime) -> dict[str, Any] | None:
    fields = db.scalar(select(signups.c.fields).where(signups.c.uid == uid, signups.c.expires_at > now))
    return dict(fields) if fields else None


def take(db: Connection, uid: str) -> bool:
    """Consume a request, so that it can be confirmed only once. A marker with its language stays until it expires."""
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
    """Delete expired requests and their mail, and the attempts that no rate limit counts any more."""
    for table in (signups, attempts):
        db.execute(delete(table).where(table.c.expires_at <= now))
    db.execute(delete(outbox).where(_old_notices(now)))


def _old_notices(now: datetime) -> ColumnElement[bool]:
    """Return the condition for mail whose link has expired, and for finished mail about a colleague's action."""
    over = outbox.c.kind.in_(("confirm", "change", "invite")) | (
        outbox.c.kind.in_(("deleted", "paused", "removed")) & (outbox.c.status != "pending")
    )
    return outbox.c.organization_id.is_(None) & (outbox.c.created_at <= now - LIFETIME) & over
