"""Handles the link in a confirmation mail. A GET shows the request, and a POST carries it out once."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from flask import Blueprint, abort, g, redirect, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from sqlalchemy import Connection
from werkzeug.exceptions import Forbidden

from advisor.domain.organization import MAX_RECIPIENTS, Organization, name_key
from advisor.errors import InputError
from advisor.intake.fields import read_organization
from advisor.intake.regions import RegionFinder
from advisor.store import addresses, organizations, signups
from advisor.store.outbox import Delivery
from advisor.web.changes import changes_in_words, edited, site_in_words
from advisor.web.confirmation_mail import may_mail, queue, request_confirmation
from advisor.web.form_input import given_in
from advisor.web.forms import Form
from advisor.web.pages import opened, page, service, wake_sender
from advisor.web.views import fresh_view

pages = Blueprint("confirm", __name__)


@dataclass(frozen=True)
class _Request:
    uid: str
    address: str  # the mailbox that confirms it
    fields: dict[str, Any]

    @contextmanager
    def carried_out(self) -> Iterator[Connection]:
        with service().database.write() as db:
            if not signups.take(db, self.uid):
                abort(403)
            yield db
        wake_sender()

    def owner(self) -> Organization:
        """Return the organization, unless the recipient who asked has left it.

        The last one to leave may still delete it.
        """
        uid, address = self.fields["organization"], self.address
        with service().database.read() as db:
            owner = organizations.by_uid(db, uid)
            if owner and owner.has_recipient(address):
                return owner
            deserted = organizations.deserted_by(db, uid, address) if self.fields["action"] == "delete" else None
        return deserted or abort(403)

    def tell(self, db: Connection, kind: str, owner: Organization, recipients: Iterable[str]) -> None:
        """Notify these recipients of what was done, except the one who did it."""
        payload = {"name": owner.name, "other": self.address, "language": owner.language}
        others = {email.lower(): email for email in recipients if email.lower() != self.address.lower()}
        queue(db, [Delivery(kind=kind, recipient=other, payload=payload) for other in others.values()])

    def back_to(self, owner: Organization, done: str) -> ResponseReturnValue:
        link = service().links.token("manage", owner.uid, self.address)
        return redirect(url_for("manage.overview", token=link, done=done), 303)


@pages.route("/confirm/<token>", methods=["GET", "POST"])
def confirm(token: str) -> ResponseReturnValue:
    uid, address = opened("confirm", token)
    try:
        return _show_or_carry_out(uid, address)
    except Forbidden:  # also when a double click's first request has just done it
        with service().database.read() as db:
            done = signups.find_done(db, uid, service().clock.now())
        if done is None:
            return page("expired", status=403), 403
        g.language = done["language"]
        # A used link opens nothing, so the way back leads through the mailbox.
        return page("notice", notice="confirmed_before", back=url_for("subscribe.link"))


def _show_or_carry_out(uid: str, address: str) -> ResponseReturnValue:
    with service().database.read() as db:
        fields = signups.find(db, uid, service().clock.now()) or abort(403)
    g.language = fields["language"]
    try:
        return _ACTIONS[fields.get("action", "sign up")](_Request(uid, address, fields))
    except InputError:  # its source has been withdrawn since, or another change contradicts it
        abort(403)


def _sign_up(asked: _Request) -> ResponseReturnValue:
    """Add the site. If this address has another site of that name, ask for a new name. Only its mailbox learns that."""
    finder, form = RegionFinder(service(), public_only=True), Form(given_in(request.form, ["name"]), [])
    new = signed_up = read_organization(asked.fields | {"preset": "paper"}, {}, finder)
    try:
        new = read_organization(form.values, {}, finder, signed_up)
    except InputError as error:
        form.refuse(error)
    with service().database.read() as db:
        if (known := _namesake(db, asked.address, new)) and not _is_the_same_site(known, new):
            form.refuse(InputError("is taken by another site whose advice you get. Choose another name", "name"))
    form.values.setdefault("name", new.name)
    shown = page(
        "confirm", name=new.name, address=asked.address, site=site_in_words(new), renaming=form.errors and form
    )
    if request.method != "POST" or form.errors:
        return shown, 400 if request.method == "POST" else 200
    with asked.carried_out() as db:
        known = _namesake(db, asked.address, new)  # signed up twice, two organizations would double the mail
        which = known.id if known else organizations.save(db, None, replace(new, signed_up=True), service().clock.now())
        _note_consent(db, which, asked.address, shown)
        owner = organizations.by_ids(db, [which])[which]
    return asked.back_to(owner, "known" if known else "confirmed")


def _namesake(db: Connection, address: str, new: Organization) -> Organization | None:
    return next(
        (site for site in organizations.of_address(db, address) if name_key(site.name) == name_key(new.name)), None
    )


def _is_the_same_site(known: Organization, new: Organization) -> bool:
    return (known.regions, known.source, known.profile) == (new.regions, new.source, new.profile)


def _note_consent(db: Connection, owner: int, address: str, shown: str) -> None:
    """Record what was agreed to. The wording is taken from the page, so it is right for an operator's templates too."""
    main = found[0] if (found := re.search("<main.*</main>", shown, re.DOTALL)) else shown
    wording = f"{Markup(main).striptags()} {service().settings.legal.privacy_url}".strip()
    addresses.note_consent(db, owner, address, wording, service().clock.now())


def _edit(asked: _Request) -> ResponseReturnValue:
    old = asked.owner()
    new = edited(old, asked.fields["changes"])
    if request.method != "POST":
        return page("approve", action="edit", owner=old, changes=changes_in_words(old, new), view=fresh_view(new))
    with asked.carried_out() as db:
        organizations.save(db, old, new, service().clock.now(), by_recipient=True)
    return asked.back_to(old, "saved")


def _pause(asked: _Request) -> ResponseReturnValue:
    owner, action = asked.owner(), asked.fields["action"]
    if request.method != "POST":
        return page("approve", action=action, owner=owner)
    with asked.carried_out() as db:
        organizations.save(db, owner, owner.with_pause(action == "pause"), service().clock.now())
        if (action == "pause") != owner.paused:
            asked.tell(db, "resumed" if owner.paused else "paused", owner, owner.emails)
    return asked.back_to(owner, action)


def _delete(asked: _Request) -> ResponseReturnValue:
    owner = asked.owner()
    if request.method != "POST":
        return page("approve", action="delete", owner=owner)
    with asked.carried_out() as db:
        organizations.remove(db, owner, service().clock.now())
        asked.tell(db, "deleted", owner, (*owner.emails, *owner.overview_emails))
    return redirect(url_for("subscribe.sent", what="deleted", spoken=g.language), 303)


def _recipients(asked: _Request) -> ResponseReturnValue:
    """Show who gets the mail and who is invited, and remove those who are ticked."""
    site = asked.fields["organization"]
    if request.method != "POST":
        with service().database.read() as db:
            invited = [fields["email"] for fields in signups.open_for(db, site, "join", service().clock.now()).values()]
        owner = asked.owner()
        waiting = {email.lower(): email for email in invited if not owner.has_recipient(email)}
        return page("recipients", owner=owner, address=asked.address, invited=list(waiting.values()))
    with asked.carried_out() as db:
        organizations.hold(db, site)
        owner, ticked = asked.owner(), set(request.form.getlist("remove"))
        invitations = signups.open_for(db, site, "join", service().clock.now())
        # An operator's copy of an earlier recipients.html sends invitations as "remove" too.
        unwanted = {email.lower() for email in (*request.form.getlist("withdraw"), *ticked)}
        withdrawn = [uid for uid, fields in invitations.items() if fields["email"].lower() in unwanted]
        signups.withdraw(db, withdrawn)
        going = [email for email in owner.emails if email in ticked and email.lower() != asked.address.lower()]
        staying = tuple(email for email in owner.emails if email not in going)
        organizations.save(db, owner, replace(owner, emails=staying), service().clock.now())
        asked.tell(db, "removed", owner, going)
    return asked.back_to(owner, "removed" if going else "withdrawn" if withdrawn else "unchanged")


def _links(asked: _Request) -> ResponseReturnValue:
    """Show the site's lasting links, or renew them and show the new ones."""
    owner, links = asked.owner(), service().links
    if is_renewed := request.method == "POST":
        with asked.carried_out() as db:
            owner = organizations.renew_links(db, owner)
    return page(
        "staff_links",
        owner=owner,
        lasting_links=links.lasting_urls(owner),
        renew="" if is_renewed else request.script_root + request.path,
        back=url_for("manage.overview", token=links.token("manage", owner.uid, asked.address)),
    )


def _invite(asked: _Request) -> ResponseReturnValue:
    """Invite a colleague, or the recipient's own new address. The invited address must then confirm too."""
    owner, action, other = asked.owner(), asked.fields["action"], asked.fields["other"]
    if request.method != "POST":
        return page("approve", action=action, owner=owner, other=other)
    wanted = may_mail("confirm", other) and (action == "move" or not owner.has_recipient(other))
    with asked.carried_out() as db:
        if wanted:
            joining = {"action": "join", "email": other, "other": asked.address, "replaces": action == "move"}
            request_confirmation(db, "invite", asked.fields | joining, other=asked.address)
    return asked.back_to(owner, "invited")


def _join(asked: _Request) -> ResponseReturnValue:
    """Add the invited address, even if the inviter has unsubscribed since."""
    inviter, uid = asked.fields["other"], asked.fields["organization"]
    with service().database.read() as db:
        owner = organizations.by_uid(db, uid) or abort(403)
    site = "" if owner.damaged else site_in_words(owner)
    shown = page("confirm", name=owner.name, address=asked.address, site=site, renaming=None)
    if request.method != "POST":
        return shown
    with asked.carried_out() as db:
        organizations.hold(db, uid)  # two who join at once must not drop each other
        owner = organizations.by_uid(db, uid) or abort(403)
        going = {asked.address.lower(), *([inviter.lower()] if asked.fields["replaces"] else [])}
        emails = (*(email for email in owner.emails if email.lower() not in going), asked.address)
        if len(emails) > MAX_RECIPIENTS:
            abort(403)
        if asked.fields["replaces"]:
            signups.hand_over(db, uid, inviter, asked.address, service().clock.now())
        organizations.save(db, owner, replace(owner, emails=emails), service().clock.now())
        signups.end_invitations_to(db, uid, asked.address)
        if not owner.has_recipient(asked.address):
            asked.tell(db, "joined", owner, emails)
        if asked.fields["replaces"]:
            asked.tell(db, "moved", owner, [inviter] if owner.has_recipient(inviter) else [])
            addresses.note_departure(db, inviter)  # or the next import would bring it back
        _note_consent(db, owner.id, asked.address, shown)
    return asked.back_to(owner, "joined")


_ACTIONS: dict[str, Callable[[_Request], ResponseReturnValue]] = {
    "sign up": _sign_up,
    "edit": _edit,
    "pause": _pause,
    "resume": _pause,
    "delete": _delete,
    "invite": _invite,
    "move": _invite,
    "join": _join,
    "recipients": _recipients,
    "links": _links,
}
