"""The admin's pages. They are closed until `advisor admin password` has set one."""

import hashlib
import time
from dataclasses import replace
from datetime import timedelta
from functools import cache

from flask import Blueprint, Response, abort, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from werkzeug.security import check_password_hash

from advisor.answers.preview import stored_advice, unstored_advice
from advisor.answers.resend import queue_again
from advisor.domain.findings import Health
from advisor.domain.organization import Organization
from advisor.errors import InputError
from advisor.health import check_health
from advisor.store import damage, deliveries, organizations, state
from advisor.store.this_week import overview_rows, this_weeks
from advisor.web.admin_files import export_file, import_file, overview_download
from advisor.web.form_input import given_in
from advisor.web.forms import EDITABLE_BY_ADMIN, Form, source_label
from advisor.web.guards import client, limit_client
from advisor.web.organization_form import posted_organization
from advisor.web.pages import page, service, speech, wake_sender
from advisor.web.views import fresh_view
from advisor.words.overview import OverviewWords

pages = Blueprint("admin", __name__, url_prefix="/admin")
pages.add_url_rule("/import", view_func=import_file, methods=["GET", "POST"])
pages.add_url_rule("/export.<any(csv, xlsx):kind>", view_func=export_file)
pages.add_url_rule("/overview.<any(csv, xlsx):kind>", view_func=overview_download)
_PAGE = 50
_COUNTED_EACH_TIME = 20_000
_LOGINS = (5, timedelta(minutes=15))
_MAIL_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox; frame-ancestors 'none'"


def _password_hash() -> str | None:
    with service().database.read() as db:
        return state.get(db, state.ADMIN_PASSWORD)


def _proof(password_hash: str) -> str:
    """The value that marks a session as logged in. A new password invalidates it."""
    return hashlib.sha256(password_hash.encode()).hexdigest()


def refuse_strangers() -> ResponseReturnValue | None:
    if request.blueprint != pages.name:
        return None
    if (password_hash := _password_hash()) is None:
        return page("notice", notice="admin_closed"), 403
    if request.endpoint == "admin.login" or session.get("admin") == _proof(password_hash):
        return None
    return redirect(url_for("admin.login")) if request.method == "GET" else abort(403)


@pages.route("/login", methods=["GET", "POST"])
def login() -> ResponseReturnValue:
    if request.method != "POST":
        return page("admin/login", wrong=False)
    limit_client("login", *_LOGINS)
    password_hash = _password_hash() or abort(403)
    if not check_password_hash(password_hash, request.form.get("password", "")):
        return page("admin/login", wrong=True), 403
    with service().database.write() as db:
        state.forget_attempts(db, f"login {client()}")
    session.clear()
    session["admin"] = _proof(password_hash)
    return redirect(url_for(".overview"), 303)


@pages.post("/logout")
def logout() -> ResponseReturnValue:
    session.clear()
    return redirect(url_for(".login"), 303)


@pages.get("/", strict_slashes=False)
def overview() -> str:
    text, trouble = request.args.get("q", "").replace("\0", ""), "trouble" in request.args
    now, urgent = service().clock.now(), "urgent" in request.args
    troubled_at = now if trouble else None
    with service().database.read() as db:
        total = organizations.count(db, text, troubled_at)
        last = max((total - 1) // _PAGE + 1, 1)
        number = min(max(request.args.get("page", 1, type=int), 1), last)
        found = organizations.search(db, text, (number - 1) * _PAGE, _PAGE, troubled_at, urgent)
        weeks = this_weeks(db, found, now)
    mails, health = _summary()
    words, sites = OverviewWords(speech().code, service().settings), overview_rows(found, weeks)
    return page(
        "admin/overview",
        rows=[(site.organization, words.place(site)) for site in sites],
        weeks=weeks,
        said={site.organization.id: words.of(site) for site in sites},
        urgent=urgent,
        text=text,
        trouble=trouble,
        total=total,
        number=number,
        last=last,
        mails=mails,
        health=health,
        source_label=cache(source_label),
    )


def _summary() -> tuple[dict[str, int], Health]:
    """It reads the whole outbox, so with a large one it is made only once a minute."""

    def summarize() -> tuple[dict[str, int], Health]:
        with service().database.read() as db:
            counts = deliveries.counts(db)
        return counts, check_health(service())

    minute = time.monotonic() // 60
    return service().admin_summary.get(minute, summarize, lambda held: sum(held[0].values()) >= _COUNTED_EACH_TIME)


def _organization(uid: str) -> Organization:
    with service().database.read() as db:
        return organizations.by_uid(db, uid.replace("\0", "")) or abort(404)


@pages.route("/new", methods=["GET", "POST"])
@pages.route("/org/<uid>", methods=["GET", "POST"])
def edit(uid: str | None = None) -> ResponseReturnValue:
    old = _organization(uid) if uid else None
    form = (
        Form.of(old, public=False, preset=request.values.get("preset"))
        if old
        else Form.blank(public=False, given=given_in(request.values, ["preset"]))
    )
    if request.method == "POST" and (new := posted_organization(form, EDITABLE_BY_ADMIN, old, public=False)):
        try:
            with service().database.write() as db:
                which = organizations.save(db, old, new, service().clock.now())
                uid = organizations.by_ids(db, [which])[which].uid
                damage.mend_organization(db, which)
            wake_sender()
            return redirect(url_for(".edit", uid=uid, done="saved"), 303)
        except InputError as error:
            form.refuse(error)
    with service().database.read() as db:
        week = old and this_weeks(db, [old], service().clock.now()).get(old.id)
    fresh = fresh_view(old) if old and request.args.get("done") == "saved" and not form.errors else None
    return page("admin/edit", form=form, owner=old, week=week, fresh=fresh), 400 if form.errors else 200


@pages.post("/org/<uid>/pause")
def pause(uid: str) -> ResponseReturnValue:
    owner = _organization(uid)
    with service().database.write() as db:
        organizations.save(db, owner, replace(owner, paused=request.form.get("paused") != "no"), service().clock.now())
    wake_sender()
    return redirect(url_for(".edit", uid=uid), 303)


@pages.route("/org/<uid>/delete", methods=["GET", "POST"])
def delete(uid: str) -> ResponseReturnValue:
    owner = _organization(uid)
    if request.method != "POST":
        return page("delete", owner=owner, back=url_for(".edit", uid=uid))
    with service().database.write() as db:
        organizations.remove(db, owner, service().clock.now())
    return redirect(url_for(".overview", done="deleted"), 303)


@pages.get("/org/<uid>/preview")
def preview(uid: str) -> Response:
    owner = _organization(uid)
    advice = stored_advice(service(), owner) or unstored_advice(service(), owner)
    html = service().composer.weekly(owner, advice, None).standalone_html()
    return Response(html, headers={"Content-Security-Policy": _MAIL_POLICY})


@pages.post("/org/<uid>/resend")
def resend(uid: str) -> ResponseReturnValue:
    try:
        queue_again(service(), _organization(uid))
    except InputError:
        return redirect(url_for(".edit", uid=uid, done="not_resent"), 303)
    wake_sender()
    return redirect(url_for(".edit", uid=uid, done="resent"), 303)
