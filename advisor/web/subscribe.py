"""Joining with double opt-in, leaving, and asking for a new link. No GET changes anything."""

import re
from dataclasses import replace
from datetime import timedelta
from itertools import count

from flask import Blueprint, abort, g, redirect, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from advisor.errors import InputError
from advisor.intake.fields import as_cells, read_organization
from advisor.intake.regions import RegionFinder
from advisor.intake.values import read_address
from advisor.organization import Organization
from advisor.store import organizations, outbox, signups
from advisor.store.outbox import Delivery
from advisor.web.explore import inputs
from advisor.web.forms import EDITABLE, Form, posted
from advisor.web.guards import limit_client, within_limit
from advisor.web.pages import opened, page, service, speech, wake_sender

pages = Blueprint("subscribe", __name__)
_PER_CLIENT = (10, timedelta(hours=1))
_PER_ADDRESS = (3, timedelta(days=1))
_LINKS_AT_ONCE = 20


@pages.route("/subscribe", methods=["GET", "POST"])
def subscribe() -> ResponseReturnValue:
    running = service()
    if not running.settings.web.signup:
        abort(404)
    if request.method != "POST":
        return page("subscribe", form=Form.blank(public=True, given=inputs(request.args)))
    given = {"language": speech().code} | posted(EDITABLE)
    form = Form.blank(public=True, given=given)
    address = _address(form)
    try:
        new = read_organization(given, {}, RegionFinder(running, public_only=True))
    except InputError as error:
        form.refuse(error)
    if form.errors:
        return page("subscribe", form=form), 400
    if _may_mail("confirm", address):
        with running.database.write() as db:
            payload = {
                "signup": signups.add(db, as_cells(new), running.clock.now()),
                "language": new.language,
            }
            _queue(db, [Delivery(kind="confirm", recipient=address, payload=payload)])
        wake_sender()
    return page("notice", notice="check_mail")


@pages.route("/confirm/<token>", methods=["GET", "POST"])
def confirm(token: str) -> ResponseReturnValue:
    running, (uid, address) = service(), opened("confirm", token)
    now = running.clock.now()
    with running.database.read() as db:
        fields = signups.find(db, uid, now) or abort(403)
    g.language = fields["language"]
    if request.method != "POST":
        return page("confirm", name=fields["name"], address=address)
    try:
        new = read_organization(fields | {"preset": "paper"}, {}, RegionFinder(running, public_only=True))
    except InputError:  # its source has been withdrawn since
        abort(403)
    with running.database.write() as db:
        if not signups.take(db, uid):
            abort(403)
        joined, fresh = _register(db, new)
    wake_sender()
    link = running.links.token("manage", joined.uid, address)
    return redirect(url_for("manage.overview", token=link, done="confirmed" if fresh else "known"), 303)


def _register(db: Connection, new: Organization) -> tuple[Organization, bool]:
    """Under a free name: a stranger must neither take over an organization nor be told that it exists."""
    for number in count(1):
        name = new.name if number == 1 else f"{new.name[:110]} ({number})"
        if (taken := organizations.find(db, name)) is None:
            break
        if new.emails[0].lower() in map(str.lower, taken.emails):
            return taken, False  # signed up twice; two organizations would double the mail
    organizations.add(db, [replace(new, name=name)], service().clock.now())
    return organizations.named(db, name), True


@pages.route("/unsubscribe/<token>", methods=["GET", "POST"])
def unsubscribe(token: str) -> ResponseReturnValue:
    uid, address = opened("unsubscribe", token)
    with service().database.read() as db:
        left = [each for each in organizations.of_address(db, address) if each.uid == uid]
    g.language = left[0].language if left else None
    if request.method != "POST" and left:
        return page("unsubscribe", name=left[0].name, address=address)
    if left:
        with service().database.write() as db:
            organizations.unsubscribe(db, address, left, service().clock.now())
    return page("notice", notice="unsubscribed")


@pages.route("/link", methods=["GET", "POST"])
def link() -> ResponseReturnValue:
    if not service().settings.base_url:
        abort(404)
    form = Form(posted(["email"]), [])
    address = _address(form) if request.method == "POST" else ""
    if not address:
        return page("link", form=form), 400 if form.errors else 200
    if _may_mail("link", address):
        with service().database.write() as db:
            owners = organizations.of_address(db, address)[:_LINKS_AT_ONCE]
            _queue(db, [Delivery(kind="link", recipient=address, organization_id=each.id) for each in owners])
        wake_sender()
    return page("notice", notice="link_sent")


def _address(form: Form) -> str:
    try:
        return read_address(form.values.get("email", "").strip())
    except InputError as error:
        form.refuse(error)
        return ""


def _may_mail(kind: str, address: str) -> bool:
    """Past an address's limit the reply stays the same, so that it tells nothing about the address."""
    limit_client("mail", *_PER_CLIENT)
    local, _, domain = address.lower().rpartition("@")
    mailbox = re.sub(r"\+.*|\.", "", local)  # tags and dots often reach the same person
    return within_limit(f"{kind} {mailbox}@{domain}", *_PER_ADDRESS)


def _queue(db: Connection, deliveries: list[Delivery]) -> None:
    outbox.enqueue(db, deliveries, service().settings.mail.domain, service().clock.now())
