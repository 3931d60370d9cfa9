"""Which preset applies, and what it makes of the fields that are not given."""

from collections.abc import Mapping
from typing import Any

from advisor.domain.organization import PROFILE_DEFAULTS
from advisor.intake.values import read_word
from advisor.model.presets import PRESETS, Preset
from advisor.model.units import WORKING_DAYS
from fetchers.tables.text import Cell, text_of

# The fields that decide who is on site. Another kind of work resets them, for a site and for its departments.
SET_BY_KIND_OF_WORK = ("usual_days", "home_productivity", "min_occupancy", "max_occupancy", "steps")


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


def has_preset(profile: Mapping[str, Any], preset: Preset) -> bool:
    """Return whether a stored profile can have begun as this preset, whatever was edited since."""
    if nearest_preset_name(profile) == preset.name:
        return True
    has_edited_steps = all(other.fields.get("steps", ()) != profile["steps"] for other in PRESETS.values())
    is_kind_of_work = "steps" in preset.fields
    return is_kind_of_work and has_edited_steps and profile["home_productivity"] == preset.fields["home_productivity"]


def for_kind_of_work(profile: Mapping[str, Any], preset: Preset) -> dict[str, Any]:
    """Return a profile in which the preset decides who is on site. All other values stay."""
    departments = [
        {name: None if name in SET_BY_KIND_OF_WORK else value for name, value in department.items()}
        for department in profile["departments"]
    ]
    defaults = defaults_under(preset)
    return {**profile, **{name: defaults[name] for name in SET_BY_KIND_OF_WORK}, "departments": departments}


def switched(profile: Mapping[str, Any], preset: Preset) -> dict[str, Any]:
    """Move a stored profile to another preset.

    The earlier preset's defaults are dropped, and the site's own values stay.
    """
    if profile["steps"] and "steps" in preset.fields:
        return for_kind_of_work(profile, preset)
    earlier = preset_behind(profile, setting="pandemic")
    filled = earlier.fields if earlier else {}
    undone = {name: PROFILE_DEFAULTS[name] for name in filled if profile[name] == filled[name]}
    if "steps" not in preset.fields:
        undone |= {name: PROFILE_DEFAULTS[name] for name in ("steps", "caution")}
    return {**profile, **undone, **preset.fields, "beta": None}
