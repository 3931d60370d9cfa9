"""The notice for the staff. Its link holds no address, and opens nothing else."""

from datetime import date

from flask import Blueprint, abort, g, url_for

from advisor.answers.staff_notice import StaffNotice
from advisor.domain.weeks import WEEK
from advisor.store import history, organizations
from advisor.web.pages import legal_lines, opened, other_language, service, speech

pages = Blueprint("staff_notice", __name__)


@pages.get("/notice/<token>")
def show(token: str) -> str:
    uid, monday = opened("notice", token)
    week_start = date.fromisoformat(monday)
    with service().database.read() as db:
        owner = organizations.by_uid(db, uid) or abort(404)
        advice = history.of_week(db, owner.id, week_start)
    if not (advice and advice.outcome):
        abort(404)
    g.language = owner.language
    page = {
        "static": lambda name: url_for("static", name=name),
        "is_past": service().clock.today() >= week_start + WEEK,
        "other_language": other_language(),
        "legal": legal_lines(),
    }
    return StaffNotice(owner.name, advice, speech().code, service().settings.templates).html(page)
