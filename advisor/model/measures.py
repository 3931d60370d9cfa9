"""What a site could change in its profile. A measure is worded by the macro of its name in sentences/measures.txt."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from advisor.model.profile import AIR_CHANGES, BASE_CONTACTS, CONTACTS_PER_COLLEAGUE, Profile

CONTACTS_KEPT = 0.75
_MOST_STAFF = 0.8  # as many as can be hoped to wear a mask, or to stay home with symptoms
_TEST_INTERVALS = (7.0, 3.5, 1.0)
_VACCINATION_RATES = (0.8, 0.95)
_EVERYDAY_VACCINATION_RATES = (0.5, 0.8, 0.95)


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
    return next((days for days in _TEST_INTERVALS if days < profile.test_interval), None)


def _fewer_contacts_at(profile: Profile, present: int) -> float | None:
    now = profile.contacts_at(present)
    fewer = min(round(CONTACTS_KEPT * now), 500)
    return fewer if 0 < fewer < round(now) else None


def _reduced(profile: Profile, contacts: float | str) -> float:
    if isinstance(contacts, str):
        contacts = BASE_CONTACTS + CONTACTS_PER_COLLEAGUE[contacts] * profile.employees
    return min(CONTACTS_KEPT * contacts, 500)


_AIR = Measure("air_changes", 2, lambda profile, _: _above(profile.air_changes, [AIR_CHANGES["good"]]), is_lever=False)
_MASKS = Measure("masks", 3, lambda profile, _: _above(profile.masks, [_MOST_STAFF]), is_lever=False)
_TESTS = Measure("test_interval", 5, _more_tests)
WAVE_MEASURES = (
    _AIR,
    _MASKS,
    _TESTS,
    Measure("vaccinated", 4, lambda profile, _: _above(profile.vaccinated, _VACCINATION_RATES)),
    Measure("contacts", 6, _fewer_contacts_at),
)
EVERYDAY_MEASURES = (
    Measure("stay_home_when_ill", 1, lambda profile, _: _above(profile.stay_home_when_ill, [_MOST_STAFF])),
    replace(_AIR, is_lever=True),
    replace(_MASKS, is_lever=True),
    _TESTS,
    Measure("vaccinated", 4, lambda profile, _: _above(profile.vaccinated, _EVERYDAY_VACCINATION_RATES)),
    Measure("contacts", 6, lambda profile, _: _reduced(profile, profile.contacts)),
)


def next_values(measures: Iterable[Measure], profile: Profile, present: int) -> dict[Measure, float]:
    """Return the new value for each measure that this site could take."""
    return {measure: value for measure in measures if (value := measure.next_value(profile, present)) is not None}


def changed(profile: Profile, field: str, value: float) -> Profile:
    """Return the profile with a measure taken. Fewer contacts apply to each department."""
    if field != "contacts" or not profile.departments:
        return profile.with_value(field, value)
    departments = [
        replace(department, contacts=_reduced(profile, contacts))
        for department, contacts in zip(profile.departments, profile.group_contacts, strict=True)
    ]
    return replace(profile, departments=tuple(departments))
