"""Shows and erases everything that is stored about an address, and deletes old data."""

import json
import re
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Connection, delete, exists, func, select, update

from advisor.store import addresses, organizations, state
from advisor.store.database import AnyRow
from advisor.store.signups import SOUND
from advisor.store.tables import advice, consents, curves, outbox, repairs, signups

_IN_USE = timedelta(weeks=2)  # advice that the next cycle, or the next mail's "since last week", still reads


def of_address(db: Connection, address: str) -> dict[str, Any]:
    """Return everything that is stored about an address, as the JSON of `address show`."""
    given = {
        row.organization_id: row
        for row in db.execute(select(consents).where(consents.c.address_key == address.lower()))
    }
    mail = db.execute(
        select(outbox).where(func.lower(outbox.c.recipient) == address.lower()).order_by(outbox.c.id)
    ).all()
    owners = organizations.by_ids(db, list({row.organization_id for row in mail if row.organization_id}))
    subscriptions = []
    for site in organizations.of_address(db, address):
        row = given.get(site.id)
        profile = {
            name: value for name, value in site.as_dict().items() if name not in ("emails", "overview_email", "channel")
        }
        consent = row and {"given_at": row.given_at.isoformat(), "wording": row.wording}
        subscriptions.append(profile | {"handle": site.handle, "consent": consent})
    return {
        "address": address,
        "organizations": subscriptions,
        "overview_of": [site.handle for site in organizations.in_overview_of(db, address)],
        "mail": [
            {
                "kind": row.kind,
                "organization": owners[row.organization_id].handle if row.organization_id else None,
                "status": row.status,
                "created_at": row.created_at.isoformat(),
                "finished_at": row.finished_at and row.finished_at.isoformat(),
                "error": row.error,
            }
            for row in mail
        ],
        "requests": [row.fields | {"expires_at": row.expires_at.isoformat()} for row in _requests(db, address)],
        "has_left": addresses.departed(db)(address),
    }


def erase(db: Connection, address: str, now: datetime) -> None:
    """Delete all data on an address, except the keyed hash by which an import knows that it has left."""
    organizations.unsubscribe(db, address, organizations.of_address(db, address), now)
    organizations.leave_overview(db, address, now)
    db.execute(delete(signups).where(signups.c.uid.in_([row.uid for row in _requests(db, address)])))
    db.execute(delete(outbox).where(func.lower(outbox.c.recipient) == address.lower()))
    # A server's reply can quote the address, and is copied to all mail that it blocks and to the operator's alert.
    pattern = re.compile(rf"(?<![\w.+-]){re.escape(address)}(?![\w-]|\.\w)", re.IGNORECASE)
    for row in db.execute(select(outbox).where(outbox.c.error.is_not(None) | outbox.c.payload.is_not(None))).all():
        quoting = {"error": row.error, "server_reply": row.server_reply, "payload": row.payload}
        if pattern.search(text := json.dumps(quoting)):
            db.execute(update(outbox).where(outbox.c.id == row.id).values(json.loads(pattern.sub("…", text))))


def _requests(db: Connection, address: str) -> list[AnyRow]:
    def names(fields: dict[str, Any]) -> set[str]:
        return {str(fields.get(key)).lower() for key in ("email", "other")}

    return [row for row in db.execute(SOUND) if address.lower() in names(row.fields)]


def prune(db: Connection, now: datetime, kept: timedelta) -> None:
    """Delete old advice and finished mail, and signed-up organizations that all recipients left as long ago."""
    cutoff = now - kept
    for organization_id in organizations.deserted_before(db, cutoff):
        organizations.remove(db, organization_id, now)
    awaited = exists().where(outbox.c.advice_id == advice.c.id, outbox.c.status == "pending")
    old = [advice.c.created_at < cutoff, advice.c.week_start < now.date() - _IN_USE, ~awaited]
    if newest := db.scalar(select(func.max(advice.c.week_start)).where(*old)):
        state.put(db, state.PRUNED_THROUGH, max(str(newest), state.get(db, state.PRUNED_THROUGH) or ""))
    db.execute(delete(advice).where(*old))
    db.execute(delete(outbox).where(outbox.c.status != "pending", outbox.c.finished_at < cutoff))
    db.execute(delete(repairs).where(repairs.c.made_at < cutoff))
    db.execute(delete(curves).where(~exists().where(advice.c.curve == curves.c.digest)))
