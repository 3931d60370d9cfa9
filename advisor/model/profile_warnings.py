"""Warns about profile values that are allowed but probably not intended."""

from collections.abc import Mapping
from dataclasses import dataclass

from advisor.errors import InputError
from advisor.model.presets import PRESETS
from advisor.model.profile import EVERYDAY_FIELDS, EVERYDAY_METHOD, PLAUSIBLE_CONTACTS, WAVE_FIELDS, Profile

_HIGHEST_EVERYDAY_BETA = 3 * PRESETS["everyday"].beta  # the paper's values would infect whole sites, without tests
CONCERNS = {
    "contacts_for_size": "at your size, this means up to %(count)s a day. Give a number, such as 15",
    "many_contacts": "is far more close contacts than people have in a day; 5 to 25 are usual",
    "high_beta": "is far above the 1% that everyday illness was calibrated with",
    "unused_by_method": "has no effect under the method %(method)s",
    "needs_departments": "has no effect without at least two departments",
    "unused_with_steps": "has no effect with steps",
    "needs_steps": "has no effect without steps",
    "no_parts": "need figures of all respiratory illness, as the source respiratory has them. "
    "With others, they begin too late or never",
}


@dataclass(frozen=True)
class Concern:
    """A warning about a field, kept so that it can be worded in any language."""

    kind: str  # a key of CONCERNS
    field: str
    values: Mapping[str, int | str]

    @property
    def error(self) -> InputError:
        error = InputError(CONCERNS[self.kind], self.field, **self.values)
        return error.with_code("steps_without_parts") if self.kind == "no_parts" else error


def profile_warnings(profile: Profile, has_parts: bool = True) -> list[InputError]:
    """Return warnings that each name their field. `has_parts` says whether the source has all three diseases."""
    return [concern.error for concern in concerns(profile, has_parts)]


def concerns(profile: Profile, has_parts: bool) -> list[Concern]:
    most_given = max((contacts for contacts in profile.group_contacts if not isinstance(contacts, str)), default=0)
    beta_is_too_high = profile.method == EVERYDAY_METHOD and profile.beta > _HIGHEST_EVERYDAY_BETA
    found = listed(profile, profile.implausible_contacts, most_given > PLAUSIBLE_CONTACTS, beta_is_too_high)
    return [*found, Concern("no_parts", "steps", {})] if profile.steps and not has_parts else found


def listed(profile: Profile, implied_contacts: float | None, many_contacts: bool, high_beta: bool) -> list[Concern]:
    found = []
    if implied_contacts:
        found.append(Concern("contacts_for_size", "contacts", {"count": round(implied_contacts)}))
    elif many_contacts:
        found.append(Concern("many_contacts", "contacts", {}))
    if high_beta:
        found.append(Concern("high_beta", "beta", {}))
    for name in profile.ignored_fields:
        if name in (WAVE_FIELDS if profile.method == EVERYDAY_METHOD else EVERYDAY_FIELDS):
            found.append(Concern("unused_by_method", name, {"method": profile.method}))
        else:
            kind = {"mixing": "needs_departments", "caution": "needs_steps"}.get(name, "unused_with_steps")
            found.append(Concern(kind, name, {}))
    return found
