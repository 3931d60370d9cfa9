"""Signing up, leaving, and asking for a new link. No GET changes anything."""

from flask import Blueprint, abort, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from advisor.domain.organization import Organization
from advisor.intake.fields import as_cells
from advisor.mail.links import OVERVIEW
from advisor.store import organizations
from advisor.store.outbox import Delivery
from advisor.web import form_input, reshaping
from advisor.web.changes import site_in_words
from advisor.web.confirmation_mail import (
    has_asked_too_often,
    may_mail,
    queue,
    request_change,
    request_confirmation,
    typed_address,
)
from advisor.web.explore import inputs, offers_everyday
from advisor.web.forms import EDITABLE, Form
from advisor.web.organization_form import posted_organization
from advisor.web.pages import opened, page, service, speech, wake_sender
from advisor.words.catalogues import exists

pages = Blueprint("subscribe", __name__)


@pages.route("/subscribe", methods=["GET", "POST"])
def subscribe() -> ResponseReturnValue:
    if not service().settings.web.signup:
        abort(404)
    if request.method != "POST":
        given = inputs(request.args) or ({"preset": "office"} if offers_everyday() else {})
        return page("subscribe", form=Form.blank(public=True, given=given))
    form = Form.blank(public=True, given=form_input.given_in(request.form, ["preset"]))
    if reshaping.is_asked_for():
        return page("subscribe", form=reshaping.reshaped(form, EDITABLE, public=True))
    new = posted_organization(form, EDITABLE, None, public=True)
    address = typed_address(form)
    if new is None or not address:
        return page("subscribe", form=form), 400
    is_within_limit = may_mail("confirm", address)
    if has_asked_too_often("confirm", address):
        return page("asked_too_often")
    if is_within_limit:
        with service().database.write() as db:
            request_confirmation(db, "confirm", as_cells(new), site=site_in_words(new))
        wake_sender()
    return redirect(url_for(".sent", what="check_mail"), 303)


@pages.get("/done/<any(check_mail, link_sent, asked, deleted):what>")
def sent(what: str) -> str:
    """Show the page that a form redirects to, so that reloading it sends nothing again."""
    g.language = spoken if exists(spoken := request.args.get("spoken", "")) else None
    return page("asked", view=None, back=None) if what == "asked" else page("notice", notice=what)


@pages.route("/unsubscribe/<token>", methods=["GET", "POST"])
def unsubscribe(token: str) -> ResponseReturnValue:
    uid, address = opened("unsubscribe", token)
    if uid == OVERVIEW:
        return _leave_overview(address)
    with service().database.read() as db:
        left = [site for site in organizations.of_address(db, address) if site.uid == uid]
    g.language = left[0].language if left else None
    if request.method != "POST" and left:
        return page("unsubscribe", name=left[0].name, address=address)
    if left:
        with service().database.write() as db:
            organizations.unsubscribe(db, address, left, service().clock.now())
    if deserted := _deserted(uid, address):
        return page("last_to_leave", owner=deserted, token=token)
    return page("notice", notice="unsubscribed") if left else page("not_subscribed", address=address)


def _leave_overview(address: str) -> str:
    if left := request.method == "POST":
        with service().database.write() as db:
            organizations.leave_overview(db, address, service().clock.now())
    return page("leave_overview", address=address, left=left)


@pages.post("/unsubscribe/<token>/delete")
def delete_deserted(token: str) -> ResponseReturnValue:
    uid, address = opened("unsubscribe", token)
    request_change(_deserted(uid, address) or abort(403), address, "delete")
    return redirect(url_for(".sent", what="asked", spoken=speech().code), 303)


def _deserted(uid: str, address: str) -> Organization | None:
    with service().database.read() as db:
        if owner := organizations.deserted_by(db, uid, address):
            g.language = owner.language
        return owner


@pages.route("/link", methods=["GET", "POST"])
def link() -> ResponseReturnValue:
    if not service().settings.base_url:
        abort(404)
    form = Form(form_input.given_in(request.form, ["email"]), [])
    address = typed_address(form) if request.method == "POST" else ""
    if not address:
        return page("link", form=form), 400 if form.errors else 200
    is_within_limit = may_mail("link", address)
    if has_asked_too_often("link", address):
        return page("asked_too_often")
    if is_within_limit:
        with service().database.write() as db:
            owners = organizations.of_address(db, address)
            if len(owners) == 1:
                queue(db, [Delivery(kind="link", recipient=address, organization_id=owners[0].id)])
            elif owners:
                queue(db, [Delivery(kind="links", recipient=address)])
        wake_sender()
    return redirect(url_for(".sent", what="link_sent"), 303)
