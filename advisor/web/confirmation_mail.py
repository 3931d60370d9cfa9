"""Asks for a confirmation by mail. Weekly mails get forwarded, so their link alone must not change anything."""

import re
from datetime import timedelta
from typing import Any

from sqlalchemy import Connection
from werkzeug.exceptions import TooManyRequests

from advisor.domain.organization import Organization
from advisor.errors import InputError, required
from advisor.intake.values import read_address
from advisor.store import organizations, outbox, signups
from advisor.store.outbox import Delivery
from advisor.web.forms import Form
from advisor.web.guards import client, limit_client, within_limit
from advisor.web.pages import service, speech, wake_sender

_PER_CLIENT = (10, timedelta(hours=1))
_PER_STRANGER = (3, timedelta(days=1))
_PER_RECIPIENT = (20, timedelta(days=1))


def typed_address(form: Form) -> str:
    """Return the address in the form. If it is invalid, set the form's error and return an empty string."""
    try:
        if not (text := form.values.get("email", "").strip()):
            raise required("email")
        return read_address(text)
    except InputError as error:
        form.refuse(error)
        return ""


def may_mail(kind: str, address: str) -> bool:
    """Return whether an address is within its rate limit. The page must not show this, as it would leak information."""
    limit_client("mail", *_PER_CLIENT)
    local, _, domain = address.lower().rpartition("@")
    mailbox = re.sub(r"\+.*|\.", "", local)  # tags and dots often reach the same person
    return within_limit(f"{kind} {mailbox}@{domain}", *_PER_STRANGER)


def has_asked_too_often(kind: str, address: str) -> bool:
    """Return whether this client alone has used up the address's limit. Showing that reveals nothing about others."""
    return not within_limit(f"{kind} {address.lower()} by {client()}", *_PER_STRANGER)


def queue(db: Connection, deliveries: list[Delivery]) -> None:
    outbox.enqueue(db, deliveries, service().settings.mail.domain, service().clock.now())


def request_confirmation(db: Connection, kind: str, fields: dict[str, Any], **wording: str) -> str:
    """Store a request, mail its link to its `email`, and return its uid. A repeated request keeps the first link."""
    if same := signups.just_made(db, fields, service().clock.now()):
        return same
    uid = signups.add(db, fields, service().clock.now())
    payload = {"signup": uid, "language": fields["language"], **wording}
    queue(db, [Delivery(kind=kind, recipient=fields["email"], payload=payload)])
    return uid


def request_change(owner: Organization, address: str, action: str, mail: str = "change", **details: Any) -> str:
    if not within_limit(f"change {owner.uid} {address.lower()}", *_PER_RECIPIENT):
        raise TooManyRequests(retry_after=int(_PER_RECIPIENT[1].total_seconds()))
    fields = {"action": action, "organization": owner.uid, "email": address, "language": speech().code, **details}
    with service().database.write() as db:
        organizations.hold(db, owner.uid)  # the second request of a double click must see the first
        uid = request_confirmation(db, mail, fields, action=action, name=owner.name)
    wake_sender()
    return uid
