"""For programs: a plan as JSON, a health check, and Prometheus metrics."""

import hmac
import json
from collections.abc import Mapping

from flask import Blueprint, Response, abort, jsonify, request
from flask.typing import ResponseReturnValue

from advisor.answers.plan import QUESTION_FIELDS, NoCurrentFigure, answer
from advisor.errors import InputError
from advisor.health import check_health
from advisor.store import deliveries, last_cycle, organizations
from advisor.web.guards import charge_for
from advisor.web.openapi import description
from advisor.web.pages import service
from fetchers.errors import closest

pages = Blueprint("api", __name__)


@pages.get("/api/plan")
def plan() -> ResponseReturnValue:
    try:
        result = answer(service(), _question(), public=True, admit=charge_for).as_dict()
    except InputError as error:
        return jsonify(error=str(error), fields={fault.field: fault.reason for fault in error.each}), 400
    except NoCurrentFigure as error:
        return jsonify(error=str(error), state="no_data", **error.figure.as_dict()), 400
    return Response(json.dumps(result, separators=(",", ":")), mimetype="application/json")


def _question() -> dict[str, str]:
    given = {}
    for key, values in request.args.lists():
        name = key.replace("-", "_")
        if name not in QUESTION_FIELDS:
            meant = closest(name, QUESTION_FIELDS)
            raise InputError("is unknown" + (f"; did you mean {meant}?" if meant else ""), key[:60])
        if name in given or (len(values) > 1 and name not in ("region", "department")):
            raise InputError("is given twice", name)
        given[name] = ("\n" if name == "department" else "; ").join(values)
    return given


@pages.get("/openapi.json")
def openapi() -> Response:
    return jsonify(description(service().settings))


@pages.get("/healthz")
def healthz() -> Response:
    """Report whether this process can reach its database.

    Stale figures are left to `status`, as a restart cannot fix them.
    """
    return jsonify(status="ok", schema=service().database.revision())


@pages.get("/metrics")
def metrics() -> ResponseReturnValue:
    token = service().settings.web.metrics_token or abort(404)
    if not hmac.compare_digest(request.headers.get("Authorization", "").encode(), f"Bearer {token}".encode()):
        return jsonify(error="Unauthorized"), 401, {"WWW-Authenticate": "Bearer"}
    health, today = check_health(service()), service().clock.today()
    with service().database.read() as db:
        count, mails = organizations.count(db), deliveries.counts(db)
        last = last_cycle.read(db)
    in_use = [source for source in health.sources if source.state != "dormant"]
    ages = {source.name: (today - source.data_date).days for source in in_use if source.data_date}
    gauges = [
        _gauge("problems", "Problems that need attention.", {"": len(health.problems)}),
        _gauge("organizations", "Registered organizations.", {"": count}),
        _gauge("deliveries", "Messages in the outbox.", mails, "status"),
        _gauge(
            "source_up",
            "1 if a needed source is current.",
            {source.name: source.state == "ok" for source in in_use},
            "source",
        ),
        _gauge("source_age_days", "The age of its newest figure.", ages, "source"),
        _gauge(
            "last_cycle_timestamp_seconds",
            "When the last cycle ended, to within 15 minutes.",
            {"": int(last.ended_at.timestamp())} if last else {},
        ),
    ]
    return Response("".join(gauges), content_type="text/plain; version=0.0.4; charset=utf-8")


def _gauge(name: str, meaning: str, values: Mapping[str, int], label: str = "") -> str:
    lines = [f"# HELP advisor_{name} {meaning}", f"# TYPE advisor_{name} gauge"]
    for key, value in values.items():
        labels = f"{{{label}={json.dumps(key, ensure_ascii=False)}}}" if label else ""
        lines.append(f"advisor_{name}{labels} {value:d}")
    return "\n".join(lines) + "\n"
