"""The admin's pages. They are closed until `advisor admin password` has set a password."""

import hashlib
import re
import secrets
import time
from collections.abc import Callable
from datetime import timedelta
from functools import cache
from typing import Any

from flask import Blueprint, Response, abort, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from werkzeug.security import check_password_hash

from advisor.answers.corrections import correct, replacement
from advisor.answers.overview import search_for
from advisor.answers.preview import stored_advice, unstored_advice, with_outdated_advice
from advisor.answers.resend import queue_again, queue_failed, queue_overview_again
from advisor.answers.saving import save_organization
from advisor.domain.findings import Health
from advisor.domain.organization import Organization
from advisor.errors import InputError
from advisor.health import check_health
from advisor.intake.values import read_address
from advisor.released.templates import without_dormant_sources
from advisor.store import deliveries, organizations, state
from advisor.store.this_week import ThisWeek, must_act, overview_rows, this_weeks
from advisor.web import reshaping
from advisor.web.admin_files import export_file, import_file, overview_download
from advisor.web.form_input import given_in
from advisor.web.forms import EDITABLE_BY_ADMIN, Form, source_label
from advisor.web.guards import client, limit_client
from advisor.web.organization_form import form_of, posted_organization
from advisor.web.pages import news, page, service, speech, wake_sender
from advisor.web.reports import admins_report
from advisor.web.views import answer_view, fresh_view
from advisor.web.warning_groups import grouped
from advisor.words.overview import OverviewWording

pages = Blueprint("admin", __name__, url_prefix="/admin")
pages.add_url_rule("/import", view_func=import_file, methods=["GET", "POST"])
pages.add_url_rule("/export.<any(csv, xlsx):kind>", view_func=export_file)
pages.add_url_rule("/overview.<any(csv, xlsx):kind>", view_func=overview_download)
pages.add_url_rule("/report", "report", admins_report)
pages.add_url_rule("/report.<any(html, xlsx):kind>", "report", admins_report)
_PAGE = 50
_LAST_LOGOUT = "admin_last_logout"
_COUNTED_EACH_TIME = 20_000
_LOGINS = (5, timedelta(minutes=15))
_MAIL_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox; frame-ancestors 'none'"


def _password_hash() -> str | None:
    with service().database.read() as db:
        return state.get(db, state.ADMIN_PASSWORD)


def _proof(password_hash: str) -> str:
    """Return the value that marks a session as logged in. A new password invalidates it, and so does any logout."""
    with service().database.read() as db:
        last_logout = state.get(db, _LAST_LOGOUT) or ""
    return hashlib.sha256((password_hash + last_logout).encode()).hexdigest()


def refuse_strangers() -> ResponseReturnValue | None:
    if request.blueprint != pages.name:
        return None
    if (password_hash := _password_hash()) is None:
        return page("notice", notice="admin_closed"), 403
    if request.endpoint == "admin.login" or session.get("admin") == _proof(password_hash):
        return None
    if request.method == "GET":
        return redirect(url_for("admin.login", next=None if request.endpoint == "admin.overview" else _own_address()))
    uid = (request.view_args or {}).get("uid")
    back = url_for("admin.edit", uid=uid) if uid else _own_address() if _can_be_opened() else None
    typed = _typed() if request.endpoint == "admin.edit" else []
    return page("admin/login", wrong=False, status=403, action=url_for("admin.login", next=back), typed=typed), 403


def _typed() -> list[tuple[str, str]]:
    """Return the fields of a site's form, for the login page to carry. They only fill the form again, never save it."""
    fields = [pair for pair in request.form.items(multi=True) if pair[0] not in ("csrf_token", "password", "show")]
    return [*fields, ("show", "after_login")] if fields else []


def _own_address() -> str:
    return request.script_root + request.path


def _can_be_opened() -> bool:
    return bool(request.url_rule and "GET" in (request.url_rule.methods or ()))


@pages.route("/login", methods=["GET", "POST"])
def login() -> ResponseReturnValue:
    if request.method != "POST":
        return page("admin/login", wrong=False, typed=[])
    limit_client("login", *_LOGINS)
    password_hash = _password_hash() or abort(403)
    if not check_password_hash(password_hash, request.form.get("password", "")):
        return page("admin/login", wrong=True, typed=_typed()), 403
    with service().database.write() as db:
        state.forget_attempts(db, f"login {client()}")
    csrf_token = session.get("csrf_token")
    session.clear()
    session["admin"] = _proof(password_hash)
    home, wanted = url_for(".overview"), request.args.get("next", "")
    if request.form.get("show") == "after_login" and re.fullmatch(rf"{re.escape(home)}/?(new|org/[\w-]+)", wanted):
        session["csrf_token"] = csrf_token
        return redirect(wanted, 307)  # the browser posts the carried fields there
    return redirect(wanted if re.fullmatch(rf"{re.escape(home)}[\w/-]*(\.\w+)?", wanted) else home, 303)


@pages.post("/logout")
def logout() -> ResponseReturnValue:
    with service().database.write() as db:
        state.put(db, _LAST_LOGOUT, secrets.token_hex(8))
    session.clear()
    return redirect(url_for(".login"), 303)


@pages.get("/", strict_slashes=False)
def overview() -> str:
    text, trouble = request.args.get("q", "").replace("\0", ""), "trouble" in request.args
    now, acting = service().clock.now(), "acting" in request.args
    urgent = request.args.get("urgent", "0" if "q" in request.args else "1") != "0"  # a search sends no unticked box
    wanted, troubled_at = search_for(text), now if trouble else None
    with service().database.read() as db:
        is_acting = must_act(db, now)
        only = is_acting if acting else None
        total, acting_count = (
            organizations.count(db, wanted, troubled_at, only),
            organizations.count(db, only=is_acting),
        )
        last = max((total - 1) // _PAGE + 1, 1)
        number = min(max(request.args.get("page", 1, type=int), 1), last)
        found = organizations.search(db, wanted, (number - 1) * _PAGE, _PAGE, troubled_at, urgent, only)
        weeks = this_weeks(db, found, now)
        outdated = {site.id for site in with_outdated_advice(db, found, weeks)}
        is_queued = news() == "resent" and bool(deliveries.backlog(db).pending)
    mails, health = _summary()
    words, sites = OverviewWording(speech().code, service().settings), overview_rows(found, weeks)
    return page(
        "admin/overview",
        rows=[(site.organization, words.place(site)) for site in sites],
        weeks=weeks,
        outdated=outdated,
        said={site.organization.id: words.of(site) for site in sites},
        done=news(resent=is_queued),
        urgent=urgent,
        acting=acting,
        must_act=acting_count,
        text=text,
        trouble=trouble,
        total=total,
        number=number,
        last=last,
        mails=mails,
        health=without_dormant_sources(health),
        warning_groups=grouped(health.findings),
        sources=health.sources,
        source_label=cache(source_label),
    )


def _summary() -> tuple[dict[str, int], Health]:
    """Return the summary above the list. It reads the whole outbox, so a large one is summarized only once a minute."""

    def summarize() -> tuple[dict[str, int], Health]:
        with service().database.read() as db:
            counts = deliveries.counts(db)
        return counts, check_health(service(), lists_unreached=True)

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
        form_of(old, EDITABLE_BY_ADMIN, public=False)
        if old
        else Form.blank(public=False, given=given_in(request.values, ["preset"]))
    )
    if reshaping.is_asked_for():
        form = reshaping.reshaped(form, EDITABLE_BY_ADMIN, public=False)
    elif request.method == "POST" and (new := posted_organization(form, EDITABLE_BY_ADMIN, old, public=False)):
        try:
            return _saved(old, new)
        except InputError as error:
            form.refuse(error)
    with service().database.read() as db:
        week = this_weeks(db, [old], service().clock.now()).get(old.id) if old else None
        outdated = bool(old and week and with_outdated_advice(db, [old], {old.id: week}))
    just_saved = request.method == "GET" and request.args.get("done") == "saved"
    shows_preview = (just_saved or outdated) and not form.errors
    is_queued = bool(week and any(mail.status == "pending" for mail in week.deliveries))
    done = news(resent=is_queued)
    html = page(
        "admin/edit",
        done="replaced" if done == "corrected" and not is_queued else done,
        form=form,
        owner=old,
        week=week,
        fresh=_preview(old, week if outdated else None) if old and shows_preview else None,
        outdated=outdated,
        lasting_links=old and service().links.base_url and service().links.lasting_urls(old),
        restored=request.form.get("show") == "after_login",
        place_of_key="",  # an operator's copy of an earlier edit.html reads it
    )
    return html, 400 if form.errors else 200


def _preview(site: Organization, outdated: ThisWeek | None) -> dict[str, Any] | None:
    """Return the view of the advice that would replace an outdated week, or else of what the profile gives now."""
    if outdated and site.source in service().settings.sources:
        return answer_view(replacement(service(), site, outdated))
    return fresh_view(site)


def _saved(old: Organization | None, new: Organization) -> ResponseReturnValue:
    new = save_organization(service(), old, new).organization
    wake_sender()
    return redirect(url_for(".edit", uid=new.uid, done="saved"), 303)


@pages.post("/org/<uid>/pause")
def pause(uid: str) -> ResponseReturnValue:
    owner = _organization(uid)
    with service().database.write() as db:
        organizations.save(db, owner, owner.with_pause(request.form.get("paused") != "no"), service().clock.now())
    wake_sender()
    return redirect(url_for(".edit", uid=uid), 303)


@pages.post("/org/<uid>/links")
def renew_links(uid: str) -> ResponseReturnValue:
    owner = _organization(uid)
    with service().database.write() as db:
        organizations.renew_links(db, owner)
    return redirect(url_for(".edit", uid=uid, done="renewed"), 303)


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
    only_missing = "only_missing" in request.form
    done = _queued(lambda: queue_again(service(), _organization(uid), only_missing)[1], "resent")
    return redirect(url_for(".edit", uid=uid, done=done), 303)


@pages.post("/org/<uid>/correct")
def replace_advice(uid: str) -> ResponseReturnValue:
    done = _queued(lambda: correct(service(), [_organization(uid)]), "corrected", otherwise="unchanged")
    return redirect(url_for(".edit", uid=uid, done=done), 303)


@pages.post("/overview/resend")
def resend_overview() -> ResponseReturnValue:
    done = _queued(lambda: queue_overview_again(service(), read_address(request.form.get("address", ""))), "resent")
    return redirect(url_for(".overview", done=done), 303)


@pages.post("/resend")
def resend_all() -> ResponseReturnValue:
    return redirect(url_for(".overview", done=_queued(lambda: sum(queue_failed(service())), "resent")), 303)


def _queued(queue: Callable[[], object], done: str, otherwise: str = "not_resent") -> str:
    """Call `queue`, which returns whether it did anything, and return the key of the next page's message."""
    try:
        if not queue():
            return otherwise
    except InputError:
        return otherwise
    wake_sender()
    return done
