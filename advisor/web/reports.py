"""The season's report as a page and as downloads, for the admin, a recipient or an overview's recipient."""

import tempfile
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any
from urllib.parse import urlencode

from flask import Response, abort, g, request, send_file, url_for

from advisor.domain.organization import Organization
from advisor.domain.season import Period
from advisor.errors import InputError
from advisor.mail.links import OVERVIEW
from advisor.report.page import write_html
from advisor.report.season_report import SeasonReport
from advisor.report.workbook import write_workbook
from advisor.spreadsheets import XLSX
from advisor.store import organizations, overviews
from advisor.web.guards import charge
from advisor.web.pages import legal_lines, opened, other_languages, service, speech

_SITES_ON_A_PAGE = 500
_SITES_LIKE_A_REQUEST = 20
_ADDRESSES_OFFERED = 200


def admins_report(kind: str = "") -> Response:
    address = request.args.get("address", "").replace("\0", "").lower()
    with service().database.read() as db:
        addresses = overviews.addresses(db, _ADDRESSES_OFFERED)
        sites = organizations.in_overview_of(db, address) if address else organizations.search(db)
    back = (speech().gettext("Organizations"), url_for("admin.overview"))
    return _respond(sites, kind, back, {"addresses": sorted({*addresses, address} - {""}), "address": address})


def recipients_report(token: str, kind: str = "") -> Response:
    """Show the link's own site, or the sites that name an overview's recipient."""
    uid, address = opened("manage", token)
    with service().database.read() as db:
        owner = organizations.by_uid(db, uid)
        sites = organizations.in_overview_of(db, address) if uid == OVERVIEW else []
    if owner and owner.has_recipient(address):
        sites = [owner]
    if not sites:
        abort(403)
    g.language = sites[0].language
    charge(len(sites) // _SITES_LIKE_A_REQUEST)
    back = (speech().gettext("History and settings"), url_for("manage.overview", token=token)) if owner else None
    return _respond(sites, kind, back, {"addresses": []})


def _respond(sites: Sequence[Organization], kind: str, back: tuple[str, str] | None, page: dict[str, Any]) -> Response:
    """Return the page, or the download of this `kind`. Only a download covers more than one page of sites."""
    _, total = speech().sentence, len(sites)
    pages = 1 if kind else max(-(-total // _SITES_ON_A_PAGE), 1)
    number = min(max(request.args.get("page", 1, type=int), 1), pages)
    start = (number - 1) * _SITES_ON_A_PAGE
    shown = sites[start : start + _SITES_ON_A_PAGE] if pages > 1 else sites
    try:
        report, fault = SeasonReport(service(), shown, request.args.get("from", ""), request.args.get("to", "")), None
    except InputError as error:
        report, fault, kind = SeasonReport(service(), shown), error, ""
    links = [*([back] if back else []), *_links(report.period, number, pages)]
    part = _(
        "This page and its sums cover sites %(first)s to %(last)s of %(all)s. The downloads cover all.",
        first=start + 1,
        last=start + len(shown),
        all=speech().number(total),
    )
    page |= {
        "links": links,
        "part": part if pages > 1 else "",
        "kept": [(name, request.args[name]) for name in ("from", "to") if name in request.args],
        "period": report.period,
        "fault": fault,
        "static": lambda name: url_for("static", name=name),
        "legal": legal_lines(),
    }
    file = tempfile.TemporaryFile()  # noqa: SIM115, because the response closes it
    if kind == "xlsx":
        write_workbook(report, file, speech().code)
    else:
        write_html(report, file, speech().code, service().settings.templates, None if kind else page)
    file.seek(0)
    name = f"report-{report.period.first}.{kind or 'html'}"
    response = send_file(file, XLSX if kind == "xlsx" else "text/html", as_attachment=bool(kind), download_name=name)
    response.status_code = 400 if fault else 200
    return response


def _links(period: Period, number: int, pages: int) -> list[tuple[str, str]]:
    _, path = speech().gettext, request.script_root + request.path.removesuffix(".html").removesuffix(".xlsx")
    kept = {name: request.args[name] for name in ("address", "page") if name in request.args}

    def link(suffix: str = "", **changes: object) -> str:
        return f"{path}{suffix}?{urlencode({'from': period.first, 'to': period.last, **kept, **changes})}"

    def season(day_in_it: date) -> str:
        first, last = Period.season_of(day_in_it)
        return link("", **{"from": first, "to": last})

    links = [(_("Season before"), season(period.first - timedelta(days=1)))]
    if period.last < service().clock.today():
        links.append((_("Season after"), season(period.last + timedelta(days=1))))
    if number > 1:
        links.append((_("Previous page"), link(page=number - 1)))
    if number < pages:
        links.append((_("Next page"), link(page=number + 1)))
    links += [(_("Download as HTML"), link(".html")), (_("Download for Excel"), link(".xlsx"))]
    return [*links, *((name, link(lang=code)) for code, name in other_languages())]
