"""An organization's own pages, opened by the link in its mail. Each change is confirmed by another mail."""

from contextlib import suppress
from datetime import date

from flask import Blueprint, Response, abort, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from advisor.answers.preview import still_holds, unstored_advice
from advisor.answers.rota import rota_file
from advisor.charts import svg
from advisor.charts.of_weeks import indicator_title, weeks_chart
from advisor.domain.advice import Advice
from advisor.domain.organization import MAX_RECIPIENTS, Organization
from advisor.domain.weeks import WEEK
from advisor.errors import InputError
from advisor.released.templates import ReleasedAdvice
from advisor.spreadsheets import as_csv
from advisor.store import clock_readings, history, organizations, signups
from advisor.web import reshaping
from advisor.web.changes import changed_cells, changes_in_words, edited
from advisor.web.confirmation_mail import request_change, typed_address
from advisor.web.form_input import given_in
from advisor.web.forms import EDITABLE, Form
from advisor.web.guards import charge, charge_for
from advisor.web.organization_form import form_of, posted_organization
from advisor.web.pages import download, news, opened, page, service, speech
from advisor.web.reports import recipients_report
from advisor.web.staff_notice import staff_languages
from advisor.web.views import answer_view, fresh_view, last_year_view
from advisor.words.catalogues import offers
from advisor.words.fields import steps_as_text
from advisor.words.language import Language, dialect, language
from fetchers.tables.text import Cell

pages = Blueprint("manage", __name__, url_prefix="/manage/<token>")
pages.add_url_rule("/report", "report", recipients_report)
pages.add_url_rule("/report.<any(html, xlsx):kind>", "report", recipients_report)
_FIELDS = [name for name in EDITABLE if name != "email"]  # a new address has to confirm for itself
_WEEKS_SHOWN = 52
_ROWS_LIKE_A_REQUEST = 200
_COLUMNS = (
    "week_start", "state", "source", "region", "data_date", "reported_incidence", "incidence", "rho", "employees",
    "background_present", "recommended_present", "productivity", "risk_ratio", "infections", "limited_by",
    "allowed_present", "level", "sick_days", "sick_days_with_everybody", "announced_present",
    "usual_present", "days_on_site", "steps", "sick_days_usual", "working_days_lost", "expected_sick_days",
    "open_days",
)  # fmt: skip
# Where a figure gives only a level, these follow from an assumed incidence, which is not the site's.
_STAND_INS = ("incidence", "rho", "background_present", "productivity", "risk_ratio", "infections")


def _opened(token: str) -> tuple[Organization, str]:
    """Return the link's organization and recipient. A link stops working when its recipient leaves or is removed."""
    uid, address = opened("manage", token)
    with service().database.read() as db:
        owner = organizations.by_uid(db, uid)
    if owner is None or not owner.has_recipient(address):
        abort(403)
    g.language = owner.language
    return owner, address


@pages.get("")
def overview(token: str) -> str:
    owner, _ = _opened(token)
    weeks = _weeks(owner, _WEEKS_SHOWN)
    mailed = _week_asked_for(owner) or (weeks[-1] if weeks else None)
    view = answer_view(mailed) if mailed else None
    is_newest = bool(mailed and weeks and mailed.week_start == weeks[-1].week_start)
    is_unchanged = bool(weeks) and still_holds(weeks[-1], owner)
    fresh = None if owner.damaged or is_unchanged or (mailed and not is_newest) else fresh_view(owner)
    if view and is_newest and is_unchanged and owner.source in service().settings.sources:
        charge_for(weeks[-1].profile)
        view |= last_year_view(view, owner.source, owner.regions)
    calendar, overrides = _calendar(weeks), service().settings.templates
    dates = language(dialect(speech().code, weeks[-1].figure if weeks else None))
    shows_chart = weeks and (overrides or not owner.has_steps)  # with steps, only an operator's template may
    return page(
        "manage",
        token=token,
        notice=service().links.notice_token(owner.uid, mailed.week_start) if mailed and mailed.outcome else None,
        owner=owner,
        weeks=list(map(ReleasedAdvice, weeks)) if overrides else weeks,
        calendar=calendar,
        view=view,
        is_over=bool(mailed and service().clock.today() >= mailed.week_start + WEEK),
        asked_for_a_week="week" in request.args,
        chart=_chart(calendar[::-1], weeks[-1], dates) if shows_chart else None,
        fresh=fresh,
        dates=dates,
        staff_languages=staff_languages(),
        done=news(pause=owner.paused, resume=not owner.paused, confirmed=len(weeks) < 2 and not owner.paused),
    )


def _weeks(owner: Organization, last: int | None = None) -> list[Advice]:
    """Return the stored weeks, except those that lie ahead of both this machine's clock and the cycles' clock."""
    now = service().clock.now()
    with service().database.read() as db:
        now = clock_readings.newest_time(db, now)
        return history.of_organization(db, owner.id, last, now)[0]


def _week_asked_for(owner: Organization) -> Advice | None:
    """Return the week that the link names, for as long as it is stored."""
    if "week" not in request.args:
        return None
    monday = request.args.get("week", type=date.fromisoformat) or abort(404)
    with service().database.read() as db:
        return history.of_week(db, owner.id, monday) or abort(404)


def _newest_week(owner: Organization) -> Advice:
    """Return the newest stored week. Before the first mail, return the advice that it will have."""
    stored = _weeks(owner, last=1)
    return stored[0] if stored else unstored_advice(service(), owner)


def _calendar(weeks: list[Advice]) -> list[tuple[date, Advice | None]]:
    """Return the weeks, newest first. Consecutive weeks without advice become one gap, under its first Monday."""
    rows: list[tuple[date, Advice | None]] = []
    for week in weeks:
        if rows and (expected := rows[-1][0] + WEEK) < week.week_start:
            rows.append((expected, None))
        rows.append((week.week_start, week))
    return rows[::-1]


def _chart(rows: list[tuple[date, Advice | None]], newest: Advice, words: Language) -> str:
    title = indicator_title(newest.figure, speech()) if newest.figure.indicator else ""
    readings = [week.reading if week and bool(week.figure.indicator) == bool(title) else None for _, week in rows]
    present = [week.outcome.attendance.announced_present if week and week.outcome else None for _, week in rows]
    return svg.draw(weeks_chart([monday for monday, _ in rows], readings, present, words, title=title))


@pages.get("/rota.<any(csv, xlsx):kind>")
def rota(token: str, kind: str) -> Response:
    owner, _ = _opened(token)
    advice = _week_asked_for(owner) or _newest_week(owner)
    if advice.outcome is None or advice.week_size.in_shifts:
        abort(404)
    charge(advice.profile.employees // _ROWS_LIKE_A_REQUEST)
    wishes = (request.args.get("lang", ""), speech().code if offers(owner.language, "messages") else owner.language)
    code = next((code for code in wishes if offers(code, "staff")), "en")
    return download(rota_file(owner, advice, kind == "xlsx", code), f"rota-{advice.week_start}.{kind}")


@pages.get("/history.csv")
def history_file(token: str) -> Response:
    owner, _ = _opened(token)
    return download(as_csv([_COLUMNS, *map(_history_row, _weeks(owner))], speech().code), "history.csv")


def _history_row(advice: Advice) -> list[Cell]:
    week = advice.as_dict()
    week |= {"steps": steps_as_text(week), "open_days": ",".join(week["open_days"] or ())}
    return [None if advice.figure.indicator and name in _STAND_INS else week[name] for name in _COLUMNS]


@pages.route("/edit", methods=["GET", "POST"])
def edit(token: str) -> ResponseReturnValue:
    owner, recipient = _opened(token)
    form = form_of(owner, _FIELDS, public=True)
    if reshaping.is_asked_for():
        form = reshaping.reshaped(form, _FIELDS, public=True)
    elif request.method == "POST" and (new := posted_organization(form, _FIELDS, owner, public=True)):
        if not (changes := changed_cells(owner, new)):
            return redirect(url_for(".overview", token=token, done="unchanged"), 303)
        return _to_asked(token, edit=request_change(owner, recipient, "edit", changes=changes))
    html = page("edit", token=token, owner=owner, form=form, pending=_pending_changes(owner, recipient))
    return html, 400 if form.errors else 200


def _pending_changes(owner: Organization, recipient: str) -> list[tuple[str, str, str]]:
    """Return the changes that this recipient has asked for and not yet confirmed."""
    with service().database.read() as db:
        edits = signups.open_for(db, owner.uid, "edit", service().clock.now())
    for fields in edits.values():
        if fields["email"].lower() == recipient.lower():
            with suppress(InputError):  # another change has contradicted it, so it cannot be confirmed any more
                return changes_in_words(owner, edited(owner, fields["changes"]))
    return []


def _to_asked(token: str, edit: str | None = None) -> ResponseReturnValue:
    return redirect(url_for(".asked", token=token, edit=edit), 303)


@pages.get("/asked")
def asked(token: str) -> str:
    """Show the result that an unconfirmed edit would give."""
    (owner, _), view = _opened(token), None
    with service().database.read() as db:
        fields = signups.find(db, request.args.get("edit", "").replace("\0", ""), service().clock.now()) or {}
    if fields.get("organization") == owner.uid and "changes" in fields:
        with suppress(InputError):  # another change has contradicted it since
            view = fresh_view(edited(owner, fields["changes"]))
    return page("asked", view=view, back=url_for(".overview", token=token))


@pages.post("/pause")
def pause(token: str) -> ResponseReturnValue:
    request_change(*_opened(token), "resume" if request.form.get("paused") == "no" else "pause")
    return _to_asked(token)


@pages.post("/recipients")
def recipients(token: str) -> ResponseReturnValue:
    request_change(*_opened(token), "recipients")
    return _to_asked(token)


@pages.post("/links")
def links(token: str) -> ResponseReturnValue:
    request_change(*_opened(token), "links", mail="staff_links")
    return _to_asked(token)


@pages.route("/<any(invite, move):action>", methods=["GET", "POST"])
def address(token: str, action: str) -> ResponseReturnValue:
    owner, recipient = _opened(token)
    form = Form(given_in(request.form, ["email"]), [])
    if request.method == "POST" and (other := typed_address(form)):
        if other.lower() == recipient.lower():
            form.refuse(InputError("is the address that gets this mail already", "email"))
        elif action == "invite" and len(owner.emails) >= MAX_RECIPIENTS:
            form.refuse(InputError("has more than the limit of %(limit)s recipients", "email", limit=MAX_RECIPIENTS))
        else:
            request_change(owner, recipient, action, other=other)
            return _to_asked(token)
    return page("address", token=token, owner=owner, form=form, action=action), 400 if form.errors else 200


@pages.route("/delete", methods=["GET", "POST"])
def delete(token: str) -> ResponseReturnValue:
    owner, recipient = _opened(token)
    if request.method != "POST":
        return page("delete", owner=owner, back=url_for(".overview", token=token))
    request_change(owner, recipient, "delete")
    return _to_asked(token)
