"""The notice for the staff. Its link holds no address, and opens nothing else."""

from datetime import date
from functools import partial

from flask import Blueprint, abort, request, url_for

from advisor.domain.organization import Organization
from advisor.domain.weeks import WEEK
from advisor.mail.staff_notice import StaffNotice
from advisor.store import history, organizations
from advisor.web.pages import browsers_language, legal_lines, opened, service
from advisor.words.catalogues import offered
from advisor.words.language import own_name
from advisor.words.rendering import environment
from fetchers.tables.text import fold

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
    codes = offered("staff")
    code = readers_language(owner)
    second = request.args.get("also") if request.args.get("also") in set(codes) - {code} else None
    page = {
        "static": lambda name: url_for("static", name=name),
        "is_past": service().clock.today() >= week_start + WEEK,
        "languages": staff_languages(),
        "other_language": "de" if code == "en" else "en",  # for an operator's copy of an earlier staff.html
        "legal": legal_lines(code),
    }
    notice = partial(StaffNotice, owner.name, advice, overrides=service().settings.templates)
    return notice(code).html(page, notice(second) if second else None)


def readers_language(site: Organization, asks_the_browser: bool = True) -> str:
    codes = offered("staff")
    wishes = (request.args.get("lang"), browsers_language(codes) if asks_the_browser else None, site.language, "en")
    return next(wish for wish in wishes if wish and wish in codes)


def staff_languages() -> list[tuple[str, str]]:
    """Return each language's code and own name, for a menu."""
    return sorted(((code, own_name(code)) for code in offered("staff")), key=lambda pair: fold(pair[1]))


def dead_link_page() -> str:
    """Render the page for a link that has ended, in the reader's language."""
    codes = offered("staff")
    code = next(wish for wish in (request.args.get("lang"), browsers_language(codes), "en") if wish and wish in codes)
    template = environment(code, service().settings.templates).get_template("notice/dead_link.html")
    return template.render(static=lambda name: url_for("static", name=name), legal=legal_lines(code))
