"""Handles the buttons for another kind of work, exact numbers or another language. Each shows the form again."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from flask import request

from advisor.errors import InputError
from advisor.intake.departments import line_of
from advisor.intake.presets import SET_BY_KIND_OF_WORK, defaults_under
from advisor.intake.values import read_in
from advisor.model.presets import PRESETS, Preset
from advisor.model.profile import PROFILE_FIELDS
from advisor.web.form_input import department_rows, given_in
from advisor.web.forms import USUAL_WEEK, Form
from advisor.web.pages import speech

_OF_ONE_KIND_OF_ADVICE = ("source", "incidence", "steps", "caution", "infection_limit")


class Entries(NamedTuple):
    """A form's entries after another preset was chosen. The preset fills the fields that they lack."""

    values: dict[str, str]
    set_aside: str  # see `Form.set_aside`
    was_reset: bool


def is_asked_for() -> bool:
    """Return whether one of these buttons sent the form. Nothing is saved then."""
    return "show" in request.form


def reshaped(form: Form, names: Sequence[str], public: bool) -> Form:
    """Return the form in its new shape, with what was typed. `form` is the form before anything was typed."""
    values = form.values | given_in(request.form, names)
    if request.form["show"] == "language" and not form.opened_with:
        values["language"] = speech().code
    chosen = PRESETS.get(request.form["show"])
    if not chosen or chosen.name == form.kind:
        return replace(form, values=values)
    entries = under_preset(values, form.kind, chosen, form.set_aside)
    blank = Form.blank(public, entries.values)
    return replace(form, values=blank.values, kind=blank.kind, set_aside=entries.set_aside, was_reset=entries.was_reset)


def under_preset(typed: Mapping[str, str], kind: str, chosen: Preset, set_aside: str) -> Entries:
    """Move a form's entries from its `kind` of work, or from advice without steps, to the chosen preset."""
    without_steps = {"endemic": "everyday", "refined": "pandemic"}.get(typed.get("method", ""), "paper")
    earlier = PRESETS[kind or without_steps]
    own = _own(typed, earlier)
    hidden = set(USUAL_WEEK) if bool(kind) != ("steps" in chosen.fields) else set()
    if earlier.source != chosen.source:
        hidden |= set(_OF_ONE_KIND_OF_ADVICE)
    values = {name: text for name, text in own.items() if name not in hidden}
    if earlier.source != chosen.source:
        # An entry that equals a default over there would not count as the user's own on the way back.
        over_there = [_own(values, preset) for preset in PRESETS.values() if preset.source == chosen.source]
        at_risk = {name: text for name, text in own.items() if not all(name in kept for kept in over_there)}
        restored, set_aside = dict(parse_qsl(set_aside)), urlencode(at_risk | {"preset": earlier.name})
        kind = restored.get("preset", "")
        values = {name: restored[name] for name in (*PROFILE_FIELDS, *hidden) if name in restored} | values
    is_another_kind = "steps" in chosen.fields and chosen.name != kind
    reset = _without_who_is_on_site(values) if is_another_kind else values
    return Entries(reset | {"preset": chosen.name}, set_aside, reset != values)


def _own(typed: Mapping[str, str], preset: Preset) -> dict[str, str]:
    """Return the entries that this preset has not filled in."""
    filled = defaults_under(preset)
    return {name: text for name, text in typed.items() if not (name in ("method", "preset") or _is(filled, name, text))}


def _is(filled: Mapping[str, object], name: str, text: str) -> bool:
    with suppress(InputError):
        is_a_field = name in filled and name in PROFILE_FIELDS
        return is_a_field and (not text or read_in(PROFILE_FIELDS[name], name, text) == filled[name])
    return False


def _without_who_is_on_site(typed: Mapping[str, str]) -> dict[str, str]:
    values = {name: text for name, text in typed.items() if name not in SET_BY_KIND_OF_WORK}
    rows = department_rows(values.get("department", ""))
    if any(name in SET_BY_KIND_OF_WORK for row in rows for name in row):
        values["department"] = "\n".join(
            line_of(row.pop("name"), {name: text for name, text in row.items() if name not in SET_BY_KIND_OF_WORK})
            for row in rows
        )
    return values
