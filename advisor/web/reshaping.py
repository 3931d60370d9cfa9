"""Handles the buttons for another kind of work, exact numbers or another language. Each shows the form again."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from flask import request

from advisor.errors import InputError
from advisor.intake.presets import defaults_under
from advisor.intake.values import read_in
from advisor.model.presets import PRESETS, Preset
from advisor.model.profile import PROFILE_FIELDS
from advisor.web.form_input import given_in
from advisor.web.forms import SET_BY_KIND_OF_WORK, Form
from advisor.web.pages import speech


def is_asked_for() -> bool:
    """Return whether one of these buttons sent the form. Nothing is saved then."""
    return "show" in request.form


def reshaped(form: Form, names: Sequence[str], public: bool) -> Form:
    """Return the form in its new shape, with what was typed. `form` is the form before anything was typed."""
    values = form.values | given_in(request.form, names)
    if request.form["show"] == "language" and not form.opened_with:
        values["language"] = speech().code
    chosen, kind = PRESETS.get(request.form["show"]), form.kind
    if chosen and chosen.name != kind:
        blank = Form.blank(public, under_preset(values, kind, chosen))
        values, kind = blank.values, blank.kind
    return replace(form, values=values, kind=kind)


def under_preset(typed: Mapping[str, str], kind: str, chosen: Preset) -> dict[str, str]:
    """Remove the values that define a kind of work or that the earlier one had filled in. The chosen one sets them."""
    method = typed.get("method", "")
    without_steps = {"endemic": "everyday", "refined": "pandemic"}.get(method, "paper")
    earlier = PRESETS[kind or without_steps]
    filled = defaults_under(earlier)
    dropped = {"method", *(name for name in PROFILE_FIELDS if _is(filled, name, typed.get(name, "")))}
    if "steps" in {**earlier.fields, **chosen.fields}:
        dropped |= set(SET_BY_KIND_OF_WORK)
    if earlier.source != chosen.source:
        dropped |= {"source", "incidence", "steps", "caution", "infection_limit"}
    return {name: text for name, text in typed.items() if name not in dropped} | {"preset": chosen.name}


def _is(filled: Mapping[str, object], name: str, text: str) -> bool:
    with suppress(InputError):
        return name in filled and (not text or read_in(PROFILE_FIELDS[name], name, text) == filled[name])
    return False
