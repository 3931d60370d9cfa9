"""Try a profile, compare two, and download a front. The URL holds all inputs."""

from collections.abc import Mapping
from dataclasses import fields
from datetime import date
from typing import Any
from urllib.parse import parse_qsl, urlencode

from flask import Blueprint, Response, abort, request
from flask.typing import ResponseReturnValue

from advisor.advice import Figure
from advisor.answers.plan import QUESTION_FIELDS, Answer, NoCurrentFigure, answer
from advisor.charts import svg
from advisor.charts.catalogue import front_chart, year_chart
from advisor.errors import InputError
from advisor.intake.exporting import as_csv
from advisor.model.plan import Plan, Point
from advisor.web.forms import Form
from advisor.web.pages import download, page, service, speech
from advisor.words.sentences import sentences

pages = Blueprint("explore", __name__)
_EXAMPLE = {"employees": "100", "incidence": "500"}
_READINGS = 101


@pages.get("/")
def explore() -> ResponseReturnValue:
    given = inputs(request.args) or ({"employees": "100"} if service().settings.preset == "everyday" else _EXAMPLE)
    form, kept = Form.blank(public=True, given=given), request.args.get("compare", "")
    view = _view(given, form)
    other = _view(inputs(dict(parse_qsl(kept))), Form.blank(public=True)) if kept else None
    html = page("explore", form=form, view=view, other=other, query=urlencode(given), compare=kept)
    return html, 400 if form.errors else 200


@pages.get("/front.csv")
def front() -> Response:
    try:
        plan = _answer(inputs(request.args)).plan
    except (InputError, NoCurrentFigure):
        abort(400)
    return download(
        as_csv(
            [[each.name for each in fields(Point)], *(list(vars(each).values()) for each in plan.front())],
            speech().code,
        ),
        "front.csv",
    )


def inputs(query: Mapping[str, str]) -> dict[str, str]:
    return {name: query[name] for name in QUESTION_FIELDS if name in query}


def answer_view(
    plan: Plan | None,
    alternatives: Mapping[str, Any],
    figure: Figure | None,
    week_start: date | None = None,
    previous: tuple[date, int] | None = None,
) -> dict[str, Any]:
    """What the `answer` macro of web/parts.html shows."""
    say = sentences(speech().code, service().settings.templates, plan, alternatives, figure, week_start, previous)
    year = svg.draw(year_chart(figure, speech())) if plan and figure and figure.estimate else None
    return {"plan": plan, "figure": figure, "say": say, "year": year, **(_chart_view(plan) if plan else {})}


def _chart_view(plan: Plan) -> dict[str, Any]:
    """The chart, and for pointing at it, each point's place across it with its numbers."""
    words = speech()
    chart = front_chart(plan, words)
    readings = [
        [
            point.present / chart.x.high,
            words.number(point.present),
            words.percent(point.productivity, 1),
            words.roughly(point.infections),
            words.number(point.risk_ratio, 2),
        ]
        for point in plan.front(_READINGS)
    ]
    return {"chart": svg.draw(chart), "readings": readings}


def _answer(given: dict[str, str]) -> Answer:
    # The form sends both fields; a region, once chosen, replaces the typed incidence.
    located = given.get("region", "").strip()
    return answer(service(), given | {"incidence": ""} if located else given, public=True)


def _view(given: dict[str, str], form: Form) -> dict[str, Any] | None:
    try:
        result = _answer(given)
    except InputError as error:
        form.refuse(error)
        return None
    except NoCurrentFigure as error:
        return answer_view(None, {}, error.figure)
    return answer_view(result.plan, result.alternatives, result.figure)
