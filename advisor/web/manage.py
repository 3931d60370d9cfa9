"""An organization's own pages, opened by the link in its mail."""

from dataclasses import replace

from flask import Blueprint, Response, abort, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from advisor.charts import svg
from advisor.charts.catalogue import weeks_chart
from advisor.intake.exporting import as_csv
from advisor.organization import Organization
from advisor.store import history, organizations
from advisor.web.explore import answer_view
from advisor.web.forms import EDITABLE, Form, save_posted
from advisor.web.pages import download, opened, page, service, speech, wake_sender

pages = Blueprint("manage", __name__, url_prefix="/manage/<token>")
_FIELDS = [name for name in EDITABLE if name != "email"]  # a link must not sign up anybody else
_WEEKS_SHOWN = 52
_COLUMNS = (
    "week_start", "state", "source", "region", "data_date", "reported_incidence", "incidence", "rho", "employees",
    "background_present", "recommended_present", "productivity", "risk_ratio", "infections", "limited_by",
    "allowed_present", "level", "sick_days", "sick_days_with_everybody",
)  # fmt: skip


def _owner(token: str) -> Organization:
    """A link stops working when its recipient leaves or is taken off."""
    uid, address = opened("manage", token)
    with service().database.read() as db:
        owner = organizations.by_uid(db, uid)
    if owner is None or address.lower() not in map(str.lower, owner.emails):
        abort(403)
    g.language = owner.language
    return owner


@pages.get("")
def overview(token: str) -> str:
    owner = _owner(token)
    with service().database.read() as db:
        weeks = history.of_organization(db, owner.id, _WEEKS_SHOWN)
    view = chart = None
    if weeks:
        last = weeks[-1]
        view = answer_view(last.plan, last.alternatives, last.figure, last.week_start, last.previous)
        incidences = [each.plan.incidence if each.plan else None for each in weeks]
        present = [each.plan.announced_present if each.plan else None for each in weeks]
        chart = svg.draw(weeks_chart([each.week_start for each in weeks], incidences, present, speech()))
    return page("manage", token=token, owner=owner, weeks=weeks, view=view, chart=chart)


@pages.get("/history.csv")
def history_file(token: str) -> Response:
    owner = _owner(token)
    with service().database.read() as db:
        weeks = [each.as_dict() for each in history.of_organization(db, owner.id)]
    return download(
        as_csv([_COLUMNS, *([week[name] for name in _COLUMNS] for week in weeks)], speech().code),
        "history.csv",
    )


@pages.route("/edit", methods=["GET", "POST"])
def edit(token: str) -> ResponseReturnValue:
    owner = _owner(token)
    form = Form.of(owner, public=True)
    if request.method == "POST" and save_posted(form, _FIELDS, owner):
        return redirect(url_for(".overview", token=token, done="saved"), 303)
    return page("edit", token=token, owner=owner, form=form), 400 if form.errors else 200


@pages.post("/pause")
def pause(token: str) -> ResponseReturnValue:
    set_paused(_owner(token))
    return redirect(url_for(".overview", token=token), 303)


def set_paused(owner: Organization) -> None:
    with service().database.write() as db:
        organizations.save(db, owner, replace(owner, paused=request.form.get("paused") != "no"), service().clock.now())
    wake_sender()


@pages.route("/delete", methods=["GET", "POST"])
def delete(token: str) -> str:
    owner = _owner(token)
    if request.method != "POST":
        return page("delete", owner=owner, back=url_for(".overview", token=token))
    with service().database.write() as db:
        organizations.remove(db, owner)
    return page("notice", notice="deleted")
