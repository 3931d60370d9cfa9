"""The HTTP interface in OpenAPI 3.1. Its parameters follow from the fields, and its replies from their types."""

from functools import cache
from typing import Any

from pydantic import BaseModel, ConfigDict

from advisor import __version__
from advisor.answers.plan import QUESTION_FIELDS
from advisor.domain.figure import Origin
from advisor.model.allowed_values import INCIDENCE, AllowedValues
from advisor.model.everyday.diseases import DISEASES
from advisor.model.front import TARGET
from advisor.model.outcome import Point
from advisor.model.presets import PRESETS
from advisor.model.profile import PROFILE_FIELDS
from advisor.model.published import Report, Results
from advisor.settings.schema import Settings
from advisor.words.fields import FIELDS, PRESET

Schema = dict[str, Any]
_NUMBER, _WHOLE, _TEXT = ({"type": json_type} for json_type in ("number", "integer", "string"))


class _Types(BaseModel):
    """The types that the replies are made of."""

    model_config = ConfigDict(use_attribute_docstrings=True, json_schema_serialization_defaults_required=True)
    results: Results  # pydantic finds the descriptions of a class's own fields only
    report: Report
    origin: Origin
    point: Point


def _object(required: Schema, optional: Schema | None = None) -> Schema:
    return {"type": "object", "properties": required | (optional or {}), "required": list(required)}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _or_null(schema: Schema, meaning: str) -> Schema:
    return {"anyOf": [schema, {"type": "null"}], "description": meaning}


def _inlined(schema: Any, definitions: Schema) -> Any:
    """Resolve the references in a schema, so that each reply's schema stands alone."""
    if isinstance(schema, list):
        return [_inlined(item, definitions) for item in schema]
    if not isinstance(schema, dict):
        return schema
    referred = definitions[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else {}
    return {key: _inlined(value, definitions) for key, value in (referred | schema).items() if key != "$ref"}


@cache
def _replies() -> dict[str, Schema]:
    generated = _Types.model_json_schema(mode="serialization")
    types = _inlined(generated["properties"], generated["$defs"])
    point, origin = types["point"], types["origin"]["properties"]
    front = _list(point) | {"description": "The Pareto front, thinned above 2,000 points."}
    number, unit = {"type": "number"}, _or_null(_TEXT, "Null for a rate that has none.")
    with_a_region = {
        "region": _TEXT,
        **origin,
        "week_start": _TEXT | {"format": "date", "description": "The week that an estimate is for."},
        "missing_parts": _or_null(_list({"enum": list(DISEASES)}), "Those without a current figure."),
        "state_influenza": _or_null(types["origin"], "The state's confirmed influenza."),
        "school_holidays_of": _or_null(_TEXT, "The states whose school holidays an estimate allows for."),
        "indicator": _or_null(
            _object({"newest": number, "expected": number, "unit": unit, "assumed": {"type": "boolean"}}),
            "Where the figure gives only a level. The keys for days and people off are then null.",
        ),
    }
    target = _or_null(point, "The least risky point that reaches target_productivity.")
    reasons = {"type": "object", "additionalProperties": _TEXT}
    return {
        "Plan": _object(
            types["report"]["properties"] | types["results"]["properties"] | {"front": front},
            with_a_region | {"target": target},
        ),
        "Error": _object({"error": _TEXT}, {"fields": reasons, "state": {"const": "no_data"}, **origin}),
        "Site": _site(),
        "Health": _object({"status": {"const": "ok"}, "schema": _TEXT}),
    }


def _site() -> Schema:
    day_of_year = _TEXT | {"format": "date"}
    most = _or_null(_WHOLE, "The most people on site. Null without a figure, and for a site with six or seven days.")
    departments = {"type": "object", "additionalProperties": most, "description": "By name."}
    day = _object({"date": day_of_year, "open": {"type": "boolean"}, "present": most, "departments": departments})
    week = {
        "week_start": day_of_year,
        "state": {"enum": ["advice", "closed", "no_data", "paused", "waiting"]},
        "steps_taken": _or_null(_list(_TEXT), "Null without advice, and for a site that has no steps."),
        "days": _list(day) | {"description": "Monday to Sunday. Empty while the state is paused or waiting."},
    }
    weeks = _list(_object(week)) | {"description": "The current week, and the coming one once it is stored."}
    return _object({"name": _TEXT, "weeks": weeks})


def _schema_of(allowed: AllowedValues) -> Schema:
    alternatives: list[Schema] = [{"type": "string", "enum": list(allowed.keywords)}] if allowed.keywords else []
    if allowed.bounds:
        alternatives.insert(
            0, (_WHOLE if allowed.whole else _NUMBER) | dict(zip(("minimum", "maximum"), allowed.bounds, strict=True))
        )
    if allowed.share:
        alternatives.append({"type": "string", "pattern": "%$"})
    return alternatives[0] if len(alternatives) == 1 else {"anyOf": alternatives}


def _parameters(settings: Settings) -> list[Schema]:
    schemas = {name: _schema_of(allowed) for name, allowed in PROFILE_FIELDS.items()} | {
        "incidence": {"anyOf": [_schema_of(INCIDENCE), {"type": "string", "pattern": "="}]},
        "steps": {"type": "string", "examples": ["stay_home,hands,air"]},
        "region": _list(_TEXT),
        "source": {"type": "string", "enum": [name for name, source in settings.sources.items() if source.public]},
        "target_productivity": _schema_of(TARGET),
        "decimal": {"type": "string", "enum": [".", ","]},
        "preset": {"type": "string", "enum": list(PRESETS)},
        "department": _list(_TEXT),
    }
    meanings = {name: words.explanation for name, words in (FIELDS | {"preset": PRESET}).items()} | {
        "employees": f"{FIELDS['employees'].explanation} Required unless departments add up to it.",
        "incidence": "In place of a region: a number, or parts as in influenza=2000; covid=200; other=6800",
        "target_productivity": "Also find the safest occupancy that reaches this.",
        "decimal": "The decimal mark, where a number like 1.157 leaves it open.",
    }
    return [
        {"name": name, "in": "query", "description": meanings[name], "schema": schemas[name]}
        for name in QUESTION_FIELDS
    ]


def description(settings: Settings) -> Schema:
    def reply(meaning: str, name: str) -> Schema:
        return {
            "description": meaning,
            "content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{name}"}}},
        }

    failure = reply("The request is too large or one too many, or the service has a problem.", "Error")
    plan = {"200": reply("The plan.", "Plan"), "400": reply("Bad input, or no current figure.", "Error")}
    gauges = {"description": "Prometheus gauges.", "content": {"text/plain": {"schema": _TEXT}}}
    operations: dict[str, Schema] = {
        "/api/plan": {"summary": "Advice for one profile", "parameters": _parameters(settings), "responses": plan},
        "/api/sites/{token}": {
            "summary": "A registered site's stored advice, day by day",
            "operationId": "site",
            "parameters": [{"name": "token", "in": "path", "required": True, "schema": _TEXT}],
            "responses": {"200": reply("Its weeks.", "Site"), "403": reply("The link is wrong or renewed.", "Error")},
        },
        "/healthz": {"summary": "Whether the database answers", "responses": {"200": reply("It does.", "Health")}},
        "/metrics": {"summary": "Gauges for monitoring", "security": [{"token": []}], "responses": {"200": gauges}},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "Occupancy Advisor", "version": __version__},
        "servers": [{"url": settings.base_url or "/"}],
        "paths": {
            path: {
                "get": {"operationId": path.rpartition("/")[2]}
                | operation
                | {"responses": operation["responses"] | {"default": failure}}
            }
            for path, operation in operations.items()
        },
        "components": {
            "schemas": _replies(),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }
