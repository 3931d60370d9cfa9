"""What all pages share: the service, the visitor's language, rendering, and signed links."""

from typing import Any
from urllib.parse import urlencode

from flask import Response, abort, current_app, g, request, url_for
from flask_wtf.csrf import generate_csrf
from markupsafe import Markup

from advisor.released.templates import with_form_id, with_legal
from advisor.service import Service
from advisor.spreadsheets import XLSX
from advisor.words.catalogues import offered, offers, or_english
from advisor.words.language import ALIASES, Language, language, own_name
from advisor.words.rendering import environment


def service() -> Service:
    running: Service = current_app.config["SERVICE"]
    return running


def wake_sender() -> None:
    current_app.config["WAKE"]()


def speech() -> Language:
    """Return the page's language: the chosen one, else that of the page's organization, else the browser's."""
    if "own_wish" not in g:  # a form asks for each of its labels
        wishes = (request.args.get("lang"), request.cookies.get("lang"))
        g.own_wish = next((code for code in wishes if code and offers(code, "messages")), None)
        g.browsers_wish = browsers_language(offered("messages")) or "en"
    return language(g.own_wish or or_english(g.get("language") or g.browsers_wish))


def browsers_language(codes: list[str]) -> str | None:
    """Return the first of the browser's languages that is offered, whatever its country."""
    wanted = (tag.lower().partition("-")[0] for tag, quality in request.accept_languages if quality)
    return next((code for code in (ALIASES.get(code, code) for code in wanted) if code in codes), None)


def is_for_the_staff() -> bool:
    return request.blueprint in ("staff_notice", "lasting")


def remember_language(response: Response) -> Response:
    """Keep the language that a visitor has chosen for the pages. That of a notice or a rota is chosen for others."""
    is_for_others = is_for_the_staff() or request.endpoint == "manage.rota"
    if offers(code := request.args.get("lang", ""), "messages") and not is_for_others:
        secure = current_app.config["SESSION_COOKIE_SECURE"]
        response.set_cookie("lang", code, max_age=365 * 86_400, httponly=True, samesite="Lax", secure=secure)
    return response


def other_languages() -> list[tuple[str, str]]:
    """Return the code and own name of each other language of the pages. The first is English or German."""
    return [(code, own_name(code)) for code in offered("messages") if code != speech().code]


def legal_lines(code: str = "") -> Markup:
    settings = service().settings
    template = environment(code or speech().code, settings.templates).get_template("web/legal.html")
    return Markup(template.render(legal=settings.legal).strip())


def news(**still_true: bool) -> str | None:
    """Return the key of the message that a redirect asks for, unless the stored state contradicts it by now."""
    done = request.args.get("done", "")
    return done if done and request.method == "GET" and still_true.get(done, True) else None


def page(template: str, **context: Any) -> str:
    settings = service().settings
    templates = environment(speech().code, settings.templates)
    kept = (
        [pair for pair in request.args.items(multi=True) if pair[0] != "lang"]
        if request.endpoint and "status" not in context
        else []
    )
    legal, form_id = legal_lines(), getattr(context.get("form"), "html_id", "")
    others = [(code, name, "?" + urlencode([*kept, ("lang", code)])) for code, name in other_languages()]
    context.setdefault("done", None if "status" in context else news())
    html = templates.get_template(f"web/{template}.html").render(
        url_for=url_for,
        csrf_token=generate_csrf,
        settings=settings,
        legal=legal,
        other_languages=others,
        other_language=(others[0][0], others[0][2]),  # for an operator's copy of an earlier base.html
        exact_link="?" + urlencode([*kept, ("exact", "1")]),
        form_id=form_id,
        **context,
    )
    return with_legal(with_form_id(html, form_id), str(legal))


def download(data: bytes, name: str) -> Response:
    content_type = "text/csv" if name.endswith(".csv") else XLSX
    return Response(data, mimetype=content_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})


def opened(purpose: str, token: str) -> tuple[str, str]:
    """Verify a signed link, and return its uid with its address or week."""
    return service().links.read(purpose, token) or abort(403)
