"""A site's lasting links: the staff's page, its calendar, and the data for programs. They open nothing else."""

import hashlib
import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, Response, abort, jsonify, request, url_for
from flask.typing import ResponseReturnValue

from advisor import __version__
from advisor.answers.calendar_feed import EARLIER_WEEKS, calendar_feed
from advisor.answers.daily_numbers import daily_numbers
from advisor.answers.site_weeks import Person, ShownWeek, has_a_plan, shown_weeks
from advisor.domain.organization import Organization, name_key
from advisor.errors import InputError
from advisor.mail.staff_notice import StaffNotice, qr_code
from advisor.store import organizations, site_weeks
from advisor.store.organization_format import slot_of
from advisor.store.site_weeks import SiteState
from advisor.web.guards import LASTING_LINKS, charge, charge_for_a_link
from advisor.web.pages import legal_lines, service
from advisor.web.staff_notice import readers_language, staff_languages
from advisor.words.language import dialect
from advisor.words.macros import Macros
from advisor.words.rendering import environment
from fetchers.places import LETTER_PAPER

pages = Blueprint(LASTING_LINKS, __name__)
_CHOICE = ("department", "person")


def _opened(purpose: str, token: str) -> tuple[str, SiteState]:
    """Verify a link, charge the request, and return the site's uid and state."""
    uid, version = service().links.read(purpose, token) or ("", "")
    since = service().clock.now().date() - timedelta(weeks=EARLIER_WEEKS + 2)
    with service().database.read() as db:
        state = site_weeks.state_of(db, uid, since) if uid else None
    if state is None or str(state.link_version) != version:
        charge(1)
        abort(403)
    charge_for_a_link(uid, state.employees)
    return uid, state


def _site(uid: str) -> Organization:
    with service().database.read() as db:
        return organizations.by_uid(db, uid) or abort(403)


def _person() -> Person | None:
    return Person.typed(*(request.args.get(name, "") for name in _CHOICE))


@pages.get("/api/sites/<token>")
def data(token: str) -> Response:
    uid, _ = _opened("data", token)
    return jsonify(daily_numbers(service(), _site(uid)))


@pages.get("/staff/<token>/calendar.ics")
def calendar(token: str) -> ResponseReturnValue:
    uid, state = _opened("staff", token)
    monday = slot_of(timezone=state.timezone).current_week(service().clock.now())
    inputs = (__version__, uid, state.fingerprint, monday, *map(request.args.get, (*_CHOICE, "lang")))
    try:
        feed, etag = _feed(uid, hashlib.sha256(repr(inputs).encode()).digest())
    except InputError as error:
        return Response(f"{error}\n", 404, mimetype="text/plain")
    headers = {"ETag": f'"{etag}"', "Cache-Control": "private, no-cache"}
    if request.if_none_match.contains_weak(etag):
        return Response(status=304, headers=headers)
    return Response(feed, mimetype="text/calendar", headers=headers)


@lru_cache(maxsize=2048)
def _feed(uid: str, _inputs: bytes) -> tuple[bytes, str]:
    """Return the feed of this request with its ETag. `_inputs` is a digest of all that it depends on."""
    site = _site(uid)
    feed = calendar_feed(service(), site, _person(), readers_language(site, asks_the_browser=False))
    return feed, hashlib.sha256(feed).hexdigest()[:32]


@pages.get("/staff/<token>")
def staff(token: str) -> ResponseReturnValue:
    site = _site(_opened("staff", token)[0])
    code, weeks, overrides = readers_language(site), shown_weeks(service(), site), service().settings.templates
    advised = [week.advice for week in weeks if week.advice]
    try:
        person = _person()
        is_unknown = bool(person and advised and not any(map(person.team_in, advised)))
    except InputError:
        person, is_unknown = None, True
    figure = next((week.stored.advice.figure for week in weeks if week.stored), None)
    words = Macros(dialect(code, figure), overrides)
    shown = [_week_view(site, week, person, words) for week in weeks]
    planned = [advice for advice in advised if has_a_plan(advice) or person or is_unknown]
    names = dict.fromkeys(team.name for advice in planned if len(advice.teams) > 1 for team in advice.teams)
    choice = {name: request.args[name] for name in _CHOICE if person and request.args.get(name)}
    link = _absolute(url_for(".staff", token=token))
    feed = f"{link}/calendar.ics?{urlencode(choice | {'lang': code})}"
    html = (
        environment(code, overrides)
        .get_template("notice/lasting.html")
        .render(
            name=site.name,
            weeks=shown,
            length=sum(week["length"] for week in shown),
            paper="letter" if figure and figure.country in LETTER_PAPER else "a4",
            is_unknown=is_unknown,
            not_in_the_rota=words.staff.not_in_the_rota(),
            asks_for_a_person=bool(planned),
            departments=[(name, name_key(name) == name_key(request.args.get("department", ""))) for name in names],
            number=person.number if person else "",
            calendar=feed,
            webcal=re.sub("^https?", "webcal", feed),
            qr_code=qr_code(link),
            languages=staff_languages(),
            chosen_language="lang" in request.args,
            in_language=lambda other: f"?{urlencode(choice | {'lang': other})}",
            static=lambda name: url_for("static", name=name),
            legal=legal_lines(code),
        )
    )
    return html, 404 if is_unknown else 200


def _absolute(path: str) -> str:
    return (service().settings.base_url or request.url_root.rstrip("/")) + path.removeprefix(request.script_root)


def _week_view(site: Organization, week: ShownWeek, person: Person | None, words: Macros) -> dict[str, Any]:
    advice, speech = week.advice, words.speech
    notice = advice and StaffNotice(site.name, advice, speech.code, words.overrides)
    days: dict[date, str] = person.days_in(site, advice, speech.code) if person and advice else {}
    return {
        "title": words.answer.week(week.monday),
        "state": week.state,
        "say": notice and notice.say,
        "length": len(notice.text()) if notice else 0,
        "days": [(f"{speech.weekday(day.weekday())}, {speech.day(day)}", place) for day, place in days.items()],
        "lacks_the_person": bool(person and advice and person.is_missing_in(advice)),
    }
