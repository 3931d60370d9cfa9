"""Sign-ups, changes and invitations that wait for their confirmation."""

import secrets
from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, delete, insert, select, update

from advisor.store.damaged_cells import is_damaged
from advisor.store.tables import attempts, outbox, signups

LIFETIME = timedelta(hours=48)
SOUND = select(signups).where(~is_damaged(signups.c.uid))
_OF_AN_INVITATION = timedelta(days=7)
_REPEATED_WITHIN = timedelta(minutes=5)
_ABOUT_A_COLLEAGUE = ("deleted", "paused", "resumed", "removed", "joined", "moved")


def add(db: Connection, fields: dict[str, Any], now: datetime) -> str:
    """Store a request, and cancel the older requests of the same type."""
    _cancel(db, lambda other: _kind_of(other) == _kind_of(fields))
    uid = secrets.token_urlsafe(16)
    db.execute(insert(signups).values(uid=uid, fields=fields, expires_at=now + _lifetime(fields)))
    return uid


def _lifetime(fields: dict[str, Any]) -> timedelta:
    return _OF_AN_INVITATION if fields.get("action") == "join" else LIFETIME


def just_made(db: Connection, fields: dict[str, Any], now: datetime) -> str | None:
    """Return the uid of an open request that is the same as this one and only minutes old, as after a double click."""
    recent = select(signups).where(signups.c.expires_at > now + _lifetime(fields) - _REPEATED_WITHIN)
    return next((row.uid for row in db.execute(recent) if row.fields == fields), None)


def open_for(db: Connection, organization_uid: str, action: str, now: datetime) -> dict[str, dict[str, Any]]:
    """Return an organization's open requests for one action, by uid."""
    rows = db.execute(SOUND.where(signups.c.expires_at > now).order_by(signups.c.expires_at, signups.c.uid))
    wanted = (organization_uid, action)
    return {row.uid: row.fields for row in rows if (row.fields.get("organization"), row.fields.get("action")) == wanted}


def hand_over(db: Connection, organization_uid: str, old: str, new: str, now: datetime) -> None:
    """Make a recipient's new address the sender of their open invitations."""
    for uid, fields in open_for(db, organization_uid, "join", now).items():
        if _asker(fields) == old.lower() and not fields["replaces"]:
            db.execute(update(signups).where(signups.c.uid == uid).values(fields=fields | {"other": new}))


def withdraw(db: Connection, uids: Collection[str]) -> None:
    db.execute(delete(signups).where(signups.c.uid.in_(uids)))


def end_invitations_to(db: Connection, organization_uid: str, address: str) -> None:
    """Cancel the invitations to an address that has joined. A recipient's move to it stays open."""
    invitation = (organization_uid, "invite", address.lower())
    _cancel(db, lambda fields: (_kind_of(fields)[0], *_kind_of(fields)[2:]) == invitation)


def cancel_those_of(db: Connection, organization_uid: str, address_keys: Collection[str]) -> None:
    """Cancel the open requests of these recipients, and the invitations that they have sent."""
    _cancel(db, lambda fields: fields.get("organization") == organization_uid and _asker(fields) in address_keys)


def _cancel(db: Connection, is_meant: Callable[[dict[str, Any]], bool]) -> None:
    for uid, fields, _ in db.execute(SOUND).all():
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
    row = db.execute(SOUND.where(signups.c.uid == uid, signups.c.expires_at > now)).first()
    return dict(row.fields) if row else None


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
        db.execute(delete(table).where(table.c.expires_at <= now, ~is_damaged(*table.primary_key)))
    db.execute(delete(outbox).where(_old_notices(now)))


def _old_notices(now: datetime) -> ColumnElement[bool]:
    """Return the condition for mail whose link has expired, and for finished mail about a colleague's action."""
    over = outbox.c.kind.in_(("confirm", "change", "invite", "staff_links")) | (
        outbox.c.kind.in_(_ABOUT_A_COLLEAGUE) & (outbox.c.status != "pending")
    )
    return outbox.c.organization_id.is_(None) & (outbox.c.created_at <= now - LIFETIME) & over
