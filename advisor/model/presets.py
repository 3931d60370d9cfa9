"""Presets: sets of values for the fields that a user does not give."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from advisor.model.allowed_values import AllowedValues


@dataclass(frozen=True)
class Preset:
    name: str
    source: str  # a kind of source
    fields: Mapping[str, Any]
    beta: float = 0.10  # used if the source has no β of its own
    national: bool = False  # whether the region is Germany unless another is given


def _for_respiratory_illness(name: str, **own: Any) -> Preset:
    fields = {
        "method": "endemic",
        "contacts": 10.0,
        "vaccinated": 0.15,
        "regional_vaccinated": 0.15,
        "vaccine_effect": 0.4,
        "test_sensitivity": 0.6,
        "home_productivity": 0.95,
        "risk_ceiling": None,
    }
    return Preset(name, "respiratory", fields | own, beta=0.01, national=True)


PRESETS = {
    preset.name: preset
    for preset in (
        _for_respiratory_illness("everyday", sick_day_limit=2.0),
        Preset("pandemic", "rki", {"method": "refined", "contacts": 15.0}),
        Preset("paper", "rki", {"method": "paper"}),
        _for_respiratory_illness("office", steps=("stay_home", "hands", "air", "contacts", "home_day")),
        _for_respiratory_illness(
            "hybrid", usual_days=3.0, home_productivity=1.0, steps=("stay_home", "hands", "home_day", "air")
        ),
        _for_respiratory_illness(
            "onsite", home_productivity=0.0, steps=("hands", "air", "contacts", "masks", "stay_home")
        ),
    )
}


def preset_named(name: str) -> Preset:
    preset: Preset = AllowedValues(keywords=PRESETS).checked("preset", name)
    return preset
