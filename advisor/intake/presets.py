"""Which preset applies, and what it makes of the fields that are not given."""

from collections.abc import Mapping
from typing import Any

from advisor.intake.values import read_word
from advisor.model.presets import PRESETS, Preset
from advisor.organization import PROFILE_DEFAULTS
from fetchers.tables.text import Cell, text_of


def chosen_preset(cell: Cell, setting: str = "") -> Preset | None:
    name = text_of(cell) or setting
    return PRESETS[read_word("preset", name, tuple(PRESETS))] if name else None


def defaults_under(preset: Preset | None) -> dict[str, Any]:
    return {**PROFILE_DEFAULTS, **(preset.fields if preset else {})}


def preset_behind(profile: Mapping[str, Any], setting: str = "") -> Preset | None:
    """The one that an emptied field of a stored profile goes back to. It never changes the method."""
    likely = [PRESETS[name] for name in (setting, "everyday") if name]
    return next((each for each in likely if each.fields["method"] == profile["method"]), None)


def switched(profile: Mapping[str, Any], preset: Preset) -> dict[str, Any]:
    """A stored profile under another preset. What an earlier preset has filled in goes; the site's own values stay."""
    earlier = (each.fields for each in PRESETS.values() if each.fields["method"] == profile["method"])
    undone = {name: PROFILE_DEFAULTS[name] for fields in earlier for name in fields if profile[name] == fields[name]}
    return {**profile, **undone, **preset.fields, "beta": None}
