"""How a week's advice is stored: as ordinary columns and JSON, under the names of `history --json`.

The names here and in model/published.py are the stored format, whatever our classes call things. A detail that is
null or an empty list is left out. docs/sql.md describes the format.
"""

from collections.abc import Mapping
from typing import Any

from pydantic import Json, TypeAdapter, ValidationError
from pydantic_core import to_jsonable_python

from advisor.domain.advice import Advice, Announced
from advisor.domain.figure import Figure
from advisor.domain.inputs import Inputs
from advisor.domain.organization import regions_text
from advisor.domain.working_week import weekdays_of
from advisor.model.outcome import OUTCOME_TYPES
from advisor.model.published import flat, nested
from advisor.store.stored_values import Unreadable, check_curves, first_fault, profile_of, validated

_WHOLE_FRONT_UP_TO = 101  # points
_THINNED_FRONT = 41  # evenly spaced points, besides those that the advice names
_FRONT_DECIMALS = 8  # the exact values follow from the curves

_OUTCOME_COLUMNS = (
    "employees", "incidence", "staff_incidence", "rho", "background_present", "recommended_present",
    "announced_present", "productivity", "infections", "limited_by", "level", "expected_sick_days",
)  # fmt: skip
_ADVICE_DETAILS = (
    "regions",
    "advised_on",
    "closed_days",
    "holiday_region",
    "working_week",
    "open_days",
    "previous",
    "illness_trend",
    "reminds_of_vaccination",
    "introduces_steps",
    "links_report",
    "knows_steps_save_little",
    "knows_method_gap",
    "knows_steps_are_coming",
    "is_correction",
)
_FIGURE_KEYS = {"day": "data_date", "reported": "reported_incidence"}  # where the stored name is not the field's
_FIGURE_FIELDS = {key: name for name, key in _FIGURE_KEYS.items()}
_ANNOUNCED = TypeAdapter(Announced)


def row_of(advice: Advice) -> dict[str, Any]:
    """Return the columns of the table `advice` that hold the advice's content."""
    outcome = advice.outcome
    values = flat(outcome) if outcome else {}
    details = {name: getattr(advice, name) for name in _ADVICE_DETAILS}
    details |= {name: value for name, value in values.items() if name not in _OUTCOME_COLUMNS}
    steps = outcome.steps_taken if outcome else None
    return {
        "week_start": advice.week_start,
        "state": advice.state,
        "source": advice.figure.source,
        "region": regions_text(advice.regions),
        "data_date": advice.figure.day,
        **{name: values.get(name) for name in _OUTCOME_COLUMNS},
        "employees": advice.profile.employees,
        "steps_taken": None if steps is None else ",".join(steps),
        "profile": advice.profile.as_dict(),
        "figure": _stored_figure(to_jsonable_python(advice.figure)),
        "details": {name: value for name, value in details.items() if _is_worth_storing(name, value)},
        "front": _front_points(advice),
        "announced": announced_as_text(advice.announced),
    }


def _is_worth_storing(name: str, value: Any) -> bool:
    """Return whether a detail is stored.

    Empty lists of days are, to distinguish them from weeks that never stored any.
    """
    return value is not None and (value != () or name in ("closed_days", "open_days"))


def advice_of(row: Mapping[Any, Any], curves: bytes | None, has_front: bool = True) -> Advice:
    """Convert a row back to advice. The columns `front` and `announced` are derived, so they are not read.

    Without `has_front` it needs no curves, which grow with the staff.
    """
    for name in ("profile", "figure", "details"):
        if not isinstance(row[name], dict):
            raise Unreadable(f"the column {name} holds no JSON object")
    profile, details, outcome = profile_of(row["profile"]), row["details"], None
    if row["state"] not in ("no_data", "closed"):
        columns = {name: row.get(name) for name in _OUTCOME_COLUMNS}
        outcome = validated(OUTCOME_TYPES[profile.kind], nested(columns | details))
        if has_front:
            check_curves(curves or b"", profile.employees, rows=len(outcome.illness.weights.risk_weights))
    values = {
        "id": row["id"],
        "week_start": row["week_start"],
        "profile": profile,
        "curves": curves or b"",
        "figure": _renamed(row["figure"], _FIGURE_FIELDS),
        "outcome": outcome,
        "closed": row["state"] == "closed",
        **{name: details[name] for name in _ADVICE_DETAILS if name in details},
    }
    advice: Advice = validated(Advice, values)
    try:
        weekdays_of(advice.working_week)
    except ValueError:
        raise Unreadable("working_week is no list of days") from None
    return advice


def inputs_of(profile: str, region: str, figure: str) -> Inputs | None:
    """Convert the text of these three columns to a week's inputs. Return None if one of them is damaged."""
    try:
        values = validated(tuple[Json[dict[str, Any]], Json[dict[str, Any]]], (profile, figure))
        return Inputs(profile_of(values[0]), region, validated(Figure, _renamed(values[1], _FIGURE_FIELDS)))
    except Unreadable:
        return None


def announced_as_text(announced: Announced | None) -> str | None:
    return None if announced is None else _ANNOUNCED.dump_json(announced, exclude_defaults=True).decode()


def announced_of(text: str | None) -> Announced | None:
    try:
        return None if text is None else _ANNOUNCED.validate_json(text)
    except ValidationError as error:
        raise Unreadable(f"the column announced: {first_fault(error)}") from None


def _front_points(advice: Advice) -> list[tuple[int, float, float]] | None:
    """Return each point's number present, productivity and risk ratio. The view `pareto_front` adds the rest."""
    if not (advice.outcome and advice.front):
        return None
    front, told, present = advice.front, advice.outcome.attendance, advice.front.present
    if len(present) > _WHOLE_FRONT_UP_TO:
        named = (told.recommended_present, told.announced_present, told.allowed_present, told.usual_present)
        present = front.thinned(_THINNED_FRONT, keep=(*named, front.background_present))
    columns = front.columns(present)
    rounded = (columns[name].round(_FRONT_DECIMALS).tolist() for name in ("productivity", "risk_ratio"))
    return list(zip(present.tolist(), *rounded, strict=True))


def _stored_figure(figure: dict[str, Any]) -> dict[str, Any]:
    return {
        _FIGURE_KEYS.get(name, name): _stored_figure(value) if isinstance(value, dict) else value
        for name, value in figure.items()
        if name != "later_weeks"
    }


def _renamed(values: dict[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """Rename keys at any depth, because an estimate contains another figure."""
    return {
        names.get(name, name): _renamed(value, names) if isinstance(value, dict) else value
        for name, value in values.items()
    }
