"""Which preset applies, and what it makes of the fields that are not given."""

from collections.abc import Mapping
from typing import Any

from advisor.domain.organization import PROFILE_DEFAULTS
from advisor.intake.values import read_word
from advisor.model.presets import PRESETS, Preset
from advisor.model.units import WORKING_DAYS
from fetchers.tables.text import Cell, text_of


def chosen_preset(cell: Cell, setting: str = "") -> Preset | None:
    name = text_of(cell) or setting
    return PRESETS[read_word("preset", name, tuple(PRESETS))] if name else None


def defaults_under(preset: Preset | None) -> dict[str, Any]:
    return {**PROFILE_DEFAULTS, **(preset.fields if preset else {})}


def preset_behind(profile: Mapping[str, Any], setting: str = "") -> Preset | None:
    """Return the preset that supplies the default of an emptied field. It never changes the method or adds steps."""
    if profile["steps"]:
        return _kind_of_work(profile)
    likely = [PRESETS[name] for name in (setting, "everyday") if name and "steps" not in PRESETS[name].fields]
    return next((preset for preset in likely if preset.fields["method"] == profile["method"]), None)


def nearest_preset_name(profile: Mapping[str, Any]) -> str:
    """Return the name of the preset that describes a profile best, for showing to a user."""
    preset = preset_behind(profile, setting="pandemic")
    return preset.name if preset else "paper"


def _kind_of_work(profile: Mapping[str, Any]) -> Preset:
    """Return the preset that has exactly these steps, or else the nearest one with steps."""
    for preset in PRESETS.values():
        if preset.fields.get("steps") == profile["steps"]:
            return preset
    if profile["home_productivity"] == 0:
        return PRESETS["onsite"]
    hybrid = PRESETS["hybrid"].fields
    began_as_hybrid = (
        profile["usual_days"] < WORKING_DAYS and profile["home_productivity"] == hybrid["home_productivity"]
    )
    return PRESETS["hybrid" if began_as_hybrid or profile["usual_days"] <= hybrid["usual_days"] else "office"]


def switched(profile: Mapping[str, Any], preset: Preset) -> dict[str, Any]:
    """Move a stored profile to another preset.

    The earlier preset's defaults are dropped, and the site's own values stay.
    """
    earlier = preset_behind(profile, setting="pandemic")
    filled = earlier.fields if earlier else {}
    undone = {name: PROFILE_DEFAULTS[name] for name in filled if profile[name] == filled[name]}
    if "steps" not in preset.fields:
        undone |= {name: PROFILE_DEFAULTS[name] for name in ("steps", "caution")}
    return {**profile, **undone, **preset.fields, "beta": None}
