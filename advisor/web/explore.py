"""Try a profile, compare two, and download a front. The URL holds all inputs."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

from flask import Blueprint, Response, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from advisor.answers.plan import QUESTION_FIELDS, NoCurrentFigure, PlanAnswer, answer
from advisor.domain.advice import Answer
from advisor.domain.weeks import week_in_view
from advisor.errors import InputError
from advisor.incidence.school_holidays import NATION
from advisor.model.case import Case
from advisor.model.presets import PRESETS, Preset
from advisor.model.profile import Profile
from advisor.released.templates import with_released_names
from advisor.spreadsheets import as_csv
from advisor.web import form_input
from advisor.web.forms import Form
from advisor.web.guards import charge_for
from advisor.web.pages import download, page, service, speech
from advisor.web.reshaping import Entries, under_preset
from advisor.web.views import answer_view, choices_table, hindsight_view, last_year_view
from advisor.words.kinds import wording_of

pages = Blueprint("explore", __name__)
_EXAMPLE = {"employees": "100"}
_EXAMPLE_OF_A_WAVE = _EXAMPLE | {"incidence": "500"}


@pages.get("/")
def explore() -> ResponseReturnValue:
    given, offered = inputs(request.args), offers_everyday()
    if chosen := PRESETS.get(request.args.get("show", "")):
        return redirect(f"{url_for('.explore')}?{urlencode(_for_another_kind(given, chosen))}", 303)
    if example := given.keys() <= {"preset"}:
        preset_name = given.get("preset") or ("office" if offered else "pandemic")
        national = preset_name in PRESETS and PRESETS[preset_name].national
        given = {"preset": preset_name, **(_EXAMPLE if national else _EXAMPLE_OF_A_WAVE)}
    form, kept = Form.blank(public=True, given=given), request.args.get("compare", "")
    form.brief, form.html_id, form.was_reset = True, "explore", "reset" in request.args
    view = _view(given, form, with_year=not kept)
    if form_input.from_form(request.args) and (postcode := form.postcode()):
        form.refuse(postcode)
        view = None
    html = page(
        "explore",
        form=form,
        view=view,
        other=_view(inputs(MultiDict(parse_qsl(kept))), Form.blank(public=True)) if kept else None,
        query=urlencode(given),
        without_limit=urlencode({name: text for name, text in given.items() if name != "sick_day_limit"}),
        without_infection_limit=urlencode({name: text for name, text in given.items() if name != "infection_limit"}),
        without_caution=urlencode({name: text for name, text in given.items() if name != "caution"}),
        compare=kept,
        shows_year=request.args.get("open") == "year",
        example=example,
        offers_everyday=offered,
        level=_level(view, form, may_fetch=example) if offered else None,
    )
    return html, 400 if form.errors else 200


@pages.get("/front.csv")
def front() -> Response:
    try:
        result = _answer(inputs(request.args))
    except (InputError, NoCurrentFigure):
        abort(400)
    return download(as_csv(choices_table(result), speech().code), "front.csv")


def offers_everyday() -> bool:
    settings = service().settings
    return settings.sources[settings.of_kind("respiratory")].public


def inputs(query: MultiDict[str, str]) -> dict[str, str]:
    given = form_input.given_in(query, QUESTION_FIELDS)
    if given.get("region", "").strip():  # the form sends both, and a region replaces the typed incidence
        given.pop("incidence", None)
    return given


def _for_another_kind(given: dict[str, str], chosen: Preset) -> dict[str, str]:
    """Return the query of the same page under another preset."""
    form = Form.blank(public=True, given=given)
    entries = Entries(given, form.set_aside, was_reset=False)
    if chosen.name != form.kind:
        entries = under_preset(given, form.kind, chosen, form.set_aside)
    query = entries.values | {name: request.args[name] for name in ("compare", "exact") if name in request.args}
    if not (chosen.national or query.get("region") or query.get("incidence")):
        query["incidence"] = _EXAMPLE_OF_A_WAVE["incidence"]
    is_typed_postcode = form_input.from_form(request.args) and form.postcode()
    state = {"set_aside": entries.set_aside, "reset": entries.was_reset and "1", "form": is_typed_postcode and "1"}
    return query | {name: text for name, text in state.items() if text}


def _answer(given: dict[str, str]) -> PlanAnswer:
    return answer(service(), given, public=True, admit=charge_for)


def _view(given: dict[str, str], form: Form, with_year: bool = False) -> dict[str, Any] | None:
    result: Answer
    try:
        result = _answer(given)
    except InputError as error:
        form.refuse(error)
        return None
    except NoCurrentFigure as error:
        result = error.answer
    view = answer_view(result)
    if with_year and (figure := result.figure):
        place = (figure.fallback_for or figure.source, result.regions)
        view |= last_year_view(view, *place) | hindsight_view(result, *place)
    return view


def _level(view: dict[str, Any] | None, form: Form, may_fetch: bool) -> Any:
    """Return the sentences about this week's illness at the form's place, or None without an estimate."""
    if view and view["outcome"] and view["say"].estimated:
        return view["say"]
    if form.everyday and any(form.values.get(name) for name in ("region", "incidence")):
        return None
    running, today = service(), service().clock.today()
    need = (running.settings.of_kind("respiratory"), NATION, today)
    figure = running.fresh_figure(*need, wait=False) if may_fetch else running.shared_figures().best(*need)
    if not figure.current:
        return None
    anybody = PlanAnswer.decided(
        Case(Profile(employees=1), figure.parts), figure=figure, week_start=week_in_view(today)
    )
    overrides = running.settings.templates
    return with_released_names({"say": wording_of(anybody, speech().code, overrides)}, anybody, overrides)["say"]
