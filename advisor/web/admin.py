"""The admin's pages. They are closed until `advisor admin password` has set one."""

import hashlib
from datetime import timedelta

from flask import Blueprint, Response, abort, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from werkzeug.security import check_password_hash

from advisor.answers.preview import stored_advice, unstored_advice
from advisor.answers.resend import queue_again
from advisor.errors import InputError
from advisor.health import check_health
from advisor.intake.exporting import export
from advisor.intake.importing import check_import, store_import
from advisor.organization import Organization
from advisor.store import organizations, outbox, state
from advisor.web.forms import EDITABLE, Form, save_posted
from advisor.web.guards import client, limit_client
from advisor.web.manage import set_paused
from advisor.web.pages import download, page, service, speech, wake_sender
from advisor.words.places import place

pages = Blueprint("admin", __name__, url_prefix="/admin")
_PAGE = 50
_LOGINS = (5, timedelta(minutes=15))
_MAIL_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox; frame-ancestors 'none'"


def _password_hash() -> str | None:
    with service().database.read() as db:
        return state.get(db, state.ADMIN_PASSWORD)


def _proof(password_hash: str) -> str:
    """What a session holds. A new password makes it worthless."""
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
    text = request.args.get("q", "").replace("\0", "")
    with service().database.read() as db:
        total, mails = organizations.count(db, text), outbox.counts(db)
        last = max((total - 1) // _PAGE + 1, 1)
        number = min(max(request.args.get("page", 1, type=int), 1), last)
        found = organizations.search(db, text, (number - 1) * _PAGE, _PAGE)
    own = {name for name, source in service().settings.sources.items() if source.feed.regions == "own"}
    rows = [(each, place(each.regions, each.source not in own, speech(), each.source)) for each in found]
    health = check_health(service())
    return page(
        "admin/overview",
        rows=rows,
        text=text,
        total=total,
        number=number,
        last=last,
        mails=mails,
        health=health,
    )


def _organization(uid: str) -> Organization:
    with service().database.read() as db:
        return organizations.by_uid(db, uid.replace("\0", "")) or abort(404)


@pages.route("/new", methods=["GET", "POST"])
@pages.route("/org/<uid>", methods=["GET", "POST"])
def edit(uid: str | None = None) -> ResponseReturnValue:
    old = _organization(uid) if uid else None
    form = Form.of(old, public=False) if old else Form.blank(public=False)
    if request.method == "POST" and (saved := save_posted(form, EDITABLE, old)):
        wake_sender()
        return redirect(url_for(".edit", uid=saved.uid, done="saved"), 303)
    return page("admin/edit", form=form, owner=old), 400 if form.errors else 200


@pages.post("/org/<uid>/pause")
def pause(uid: str) -> ResponseReturnValue:
    set_paused(_organization(uid))
    return redirect(url_for(".edit", uid=uid), 303)


@pages.route("/org/<uid>/delete", methods=["GET", "POST"])
def delete(uid: str) -> ResponseReturnValue:
    owner = _organization(uid)
    if request.method != "POST":
        return page("delete", owner=owner, back=url_for(".edit", uid=uid))
    with service().database.write() as db:
        organizations.remove(db, owner)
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


@pages.route("/import", methods=["GET", "POST"])
def import_file() -> ResponseReturnValue:
    form, checked, refusal, stored = request.form, None, None, False
    if request.method == "POST":
        upload = request.files.get("file")
        try:
            checked = check_import(
                service(),
                upload.read() if upload else b"",
                decimal=form.get("decimal") if form.get("decimal") in (".", ",") else None,
                sheet=form.get("sheet") or None,
                encoding=form.get("encoding") or None,
                ignored=tuple(form.get("ignored", "").split(";")),
            )
            if "dry_run" not in form and (not checked.faults or "skip_invalid" in form):
                store_import(service(), checked)
                stored = True
                wake_sender()
        except InputError as error:
            refusal = error
    failed = refusal or (checked and checked.faults and not stored)
    return page("admin/import", typed=form, checked=checked, refusal=refusal, stored=stored), 400 if failed else 200


@pages.get("/export.<any(csv, xlsx):kind>")
def export_file(kind: str) -> Response:
    with service().database.read() as db:
        found = organizations.search(db)
    return download(export(found, kind == "xlsx", speech().code), f"organizations.{kind}")
