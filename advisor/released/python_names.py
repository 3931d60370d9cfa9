"""Names that a release gave `Profile`. Importing this module adds them, and `advisor` does that for its users."""

from typing import NamedTuple

from advisor.model.profile import EVERYDAY_FIELDS, Profile


class Method(NamedTuple):
    name: str
    counts_sick_days: bool
    unused_fields: tuple[str, ...]
    rival: str


_UNUSED_IN_A_WAVE = (*EVERYDAY_FIELDS, "mixing")  # without departments
_METHODS = {
    "paper": Method("paper", False, _UNUSED_IN_A_WAVE, "refined"),
    "refined": Method("refined", False, _UNUSED_IN_A_WAVE, "paper"),
    "endemic": Method("endemic", True, (), ""),
}

Profile.model = property(lambda profile: _METHODS[profile.method])  # type: ignore[attr-defined]
Profile.with_step = Profile.with_value  # type: ignore[attr-defined]
