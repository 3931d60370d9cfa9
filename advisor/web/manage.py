"""An organization's own pages, opened by the link in its mail. Each change is confirmed by another mail."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, Response, abort, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from advisor.answers.preview import NothingToPassOn, advice_to_pass_on
from advisor.answers.rota import rota_file
from advisor.charts import svg
from advisor.charts.of_weeks import indicator_title, weeks_chart
from advisor.domain.advice import Advice
from advisor.domain.organization import MAX_RECIPIENTS, Organization, profile_with
from advisor.errors import InputError
from advisor.released.templates import ReleasedAdvice
from advisor.spreadsheets import as_csv
from advisor.store import history, organizations
from advisor.web.changes import changed_cells
from advisor.web.confirmation_mail import request_change, typed_address
from advisor.web.form_input import given_in
from advisor.web.forms import EDITABLE, Form
from advisor.web.guards import charge, charge_for
from advisor.web.organization_form import posted_organization
from advisor.web.pages import download, opened, page, service, speech
from advisor.web.views import answer_view, fresh_view, last_year_view
from advisor.words.fields import steps_as_text

pages = Blueprint("manage", __name__, url_prefix="/manage/<token>")
_FIELDS = [name for name in EDITABLE if name != "email"]  # a new address has to confirm for itself
_WEEKS_SHOWN = 52
_ROWS_LIKE_A_REQUEST = 200
_COLUMNS = (
    "week_start", "state", "source", "region", "data_date", "reported_incidence", "incidence", "rho", "employees",
    "background_present", "recommended_present", "productivity", "risk_ratio", "infections", "limited_by",
    "allowed_present", "level", "sick_days", "sick_days_with_everybody", "announced_present",
    "usual_present", "days_on_site", "steps", "sick_days_usual", "working_days_lost", "expected_sick_days",
)  # fmt: skip


def _opened(token: str) -> tuple[Organization, str]:
    """The organization and the recipient. A link stops working when that one leaves or is taken off."""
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
    with service().database.read() as db:
        weeks, _ = history.of_organization(db, owner.id, _WEEKS_SHOWN)
    view = chart = None
    if weeks:
        view = answer_view(weeks[-1])
        title = indicator_title(weeks[-1].figure, speech()) if weeks[-1].figure.indicator else ""
        readings = [week.reading if bool(week.figure.indicator) == bool(title) else None for week in weeks]
        present = [week.outcome.attendance.announced_present if week.outcome else None for week in weeks]
        chart = svg.draw(weeks_chart([week.week_start for week in weeks], readings, present, speech(), title=title))
    fresh = None if owner.damaged or (weeks and _still_holds(weeks[-1], owner)) else fresh_view(owner)
    if view and not fresh and not owner.damaged and owner.source in service().settings.sources:
        charge_for(weeks[-1].profile)
        view |= last_year_view(view, owner.source, owner.regions)
    notice = service().links.notice_token(owner.uid, weeks[-1].week_start) if weeks and weeks[-1].outcome else None
    shown = list(map(ReleasedAdvice, weeks)) if service().settings.templates else weeks
    return page("manage", token=token, notice=notice, owner=owner, weeks=shown, view=view, chart=chart, fresh=fresh)


def _still_holds(advice: Advice, owner: Organization) -> bool:
    """Whether it was made for the profile as it is now."""
    figure = advice.figure
    same = advice.profile == profile_with(owner.profile, figure.beta)
    return same and (advice.regions, figure.fallback_for or figure.source) == (owner.regions, owner.source)


@pages.get("/rota.<any(csv, xlsx):kind>")
def rota(token: str, kind: str) -> Response:
    owner, _ = _opened(token)
    try:
        advice = advice_to_pass_on(service(), owner, "rota")
    except NothingToPassOn:
        abort(404)
    charge(advice.profile.employees // _ROWS_LIKE_A_REQUEST)
    return download(rota_file(owner, advice, kind == "xlsx", speech().code), f"rota-{advice.week_start}.{kind}")


@pages.get("/history.csv")
def history_file(token: str) -> Response:
    owner, _ = _opened(token)
    with service().database.read() as db:
        readable, _ = history.of_organization(db, owner.id)
    weeks = [week | {"steps": steps_as_text(week)} for week in map(Advice.as_dict, readable)]
    return download(
        as_csv([_COLUMNS, *([week[name] for name in _COLUMNS] for week in weeks)], speech().code),
        "history.csv",
    )


@pages.route("/edit", methods=["GET", "POST"])
def edit(token: str) -> ResponseReturnValue:
    owner, recipient = _opened(token)
    form = Form.of(owner, public=True, preset=request.values.get("preset"))
    if request.method == "POST" and (new := posted_organization(form, _FIELDS, owner, public=True)):
        if not (changes := changed_cells(owner, new)):
            return redirect(url_for(".overview", token=token, done="unchanged"), 303)
        request_change(owner, recipient, "edit", changes=changes)
        return _asked(token, fresh_view(replace(new, id=owner.id)))
    return page("edit", token=token, owner=owner, form=form), 400 if form.errors else 200


def _asked(token: str, view: dict[str, Any] | None = None) -> str:
    return page("asked", view=view, back=url_for(".overview", token=token))


@pages.post("/pause")
def pause(token: str) -> str:
    request_change(*_opened(token), "resume" if request.form.get("paused") == "no" else "pause")
    return _asked(token)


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
            return _asked(token)
    return page("address", token=token, owner=owner, form=form, action=action), 400 if form.errors else 200


@pages.route("/delete", methods=["GET", "POST"])
def delete(token: str) -> str:
    owner, recipient = _opened(token)
    if request.method != "POST":
        return page("delete", owner=owner, back=url_for(".overview", token=token))
    request_change(owner, recipient, "delete")
    return _asked(token)
