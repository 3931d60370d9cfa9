"""What a site could change in its profile. A measure is worded by the macro of its name in sentences/measures.txt."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from advisor.model.department import DEPARTMENT_FIELDS
from advisor.model.profile import AIR_CHANGES, BASE_CONTACTS, CONTACTS_PER_COLLEAGUE, Profile

CONTACTS_KEPT = 0.75
_MOST_STAFF = 0.8  # as many as can be hoped to wear a mask, or to stay home with symptoms
_TEST_INTERVALS = (7.0, 3.5, 1.0)
_VACCINATION_RATES = (0.8, 0.95)
_EVERYDAY_VACCINATION_RATES = (0.5, 0.8, 0.95)
_BETTER_OF: dict[str, Callable[[float, float], float]] = {"vaccinated": max, "test_interval": min}


@dataclass(frozen=True, eq=False)
class Measure:
    field: str  # of the profile
    effort: int  # a rank: if two measures would each be enough, the easier one is named
    # the field's new value at a number on site, or None if the site already has it
    next_value: Callable[[Profile, int], float | None]
    is_lever: bool = True  # whether JSON may list it among the `levers`


def _above(now: float, goals: Iterable[float]) -> float | None:
    return next((goal for goal in goals if goal > now), None)


def _more_tests(profile: Profile, _present: int) -> float | None:
    return next((days for days in _TEST_INTERVALS if days < max(profile.group_test_interval)), None)


def _fewer_contacts_at(profile: Profile, present: int) -> float | None:
    if len(profile.departments) > 1:  # the value is the staff's mean
        sizes = [department.employees for department in profile.departments]
        return fmean([_reduced(contacts, present) for contacts in profile.group_contacts], sizes) or None
    now = profile.contacts_at(present)
    fewer = min(round(CONTACTS_KEPT * now), 500)
    return fewer if 0 < fewer < round(now) else None


def _reduced(contacts: float | str, present: int) -> float:
    """Return a quarter fewer contacts. `low` and `high` are taken at this number on site."""
    if isinstance(contacts, str):
        contacts = BASE_CONTACTS + CONTACTS_PER_COLLEAGUE[contacts] * present
    return min(CONTACTS_KEPT * contacts, 500)


_AIR = Measure("air_changes", 2, lambda profile, _: _above(profile.air_changes, [AIR_CHANGES["good"]]), is_lever=False)
_MASKS = Measure("masks", 3, lambda profile, _: _above(profile.masks, [_MOST_STAFF]), is_lever=False)
_TESTS = Measure("test_interval", 5, _more_tests)
WAVE_MEASURES = (
    _AIR,
    _MASKS,
    _TESTS,
    Measure("vaccinated", 4, lambda profile, _: _above(min(profile.group_vaccinated), _VACCINATION_RATES)),
    Measure("contacts", 6, _fewer_contacts_at),
)
EVERYDAY_MEASURES = (
    Measure("stay_home_when_ill", 1, lambda profile, _: _above(profile.stay_home_when_ill, [_MOST_STAFF])),
    replace(_AIR, is_lever=True),
    replace(_MASKS, is_lever=True),
    _TESTS,
    Measure("vaccinated", 4, lambda profile, _: _above(min(profile.group_vaccinated), _EVERYDAY_VACCINATION_RATES)),
    Measure("contacts", 6, lambda profile, _: _reduced(profile.contacts, profile.employees)),
)


def next_values(measures: Iterable[Measure], profile: Profile, present: int) -> dict[Measure, float]:
    """Return the new value for each measure that this site could take."""
    return {measure: value for measure in measures if (value := measure.next_value(profile, present)) is not None}


def changed(profile: Profile, field: str, value: float, present: int) -> Profile:
    """Return the profile with a measure taken. It applies to each department, and makes none of them worse.

    `present` is the number on site for which the measure's value was chosen.
    """
    if not profile.departments or field not in DEPARTMENT_FIELDS:
        return profile.with_value(field, value)
    values: list[Any]
    if field in _BETTER_OF:
        values = [_BETTER_OF[field](own, value) for own in profile.of_each_group(field)]
    elif profile.kind != "wave":
        values = [_reduced(contacts, profile.employees) for contacts in profile.group_contacts]
    elif len(profile.departments) > 1:
        values = [_reduced(contacts, present) for contacts in profile.group_contacts]
    else:
        values = [value]
    pairs = zip(profile.departments, values, strict=True)
    return replace(profile, departments=tuple(replace(department, **{field: own}) for department, own in pairs))
