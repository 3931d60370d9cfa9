"""The steps that a site can take. A step is worded by the macro of its name in sentences/steps.txt.

docs/everyday.md has the evidence for each strength.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from advisor.model.profile import Profile

CAUTIONS = {"careful": 6.0, "normal": 7.5, "relaxed": 9.0}  # the level's number from which steps begin


class Habits(NamedTuple):
    """How a site works, after some steps."""

    profile: "Profile"
    contacts_kept: float = 1.0
    home_days: int = 0

    def with_field(self, name: str, value: float) -> "Habits":
        return self._replace(profile=self.profile.with_step(name, value))


@dataclass(frozen=True)
class Step:
    name: str
    change: Callable[[Habits, float], Habits]  # at some strength
    expected: float  # the strength that trials suggest
    weakest: float
    strongest: float
    repeatable: bool = False


def _stay_home(habits: Habits, still_coming: float) -> Habits:
    return habits.with_field("stay_home_when_ill", 1 - (1 - habits.profile.stay_home_when_ill) * still_coming)


def _hands(habits: Habits, factor: float) -> Habits:
    return habits.with_field("beta", habits.profile.beta * factor)


def _air(habits: Habits, factor: float) -> Habits:
    return habits.with_field("air_changes", min(habits.profile.air_changes * factor, 30))


def _contacts(habits: Habits, factor: float) -> Habits:
    return habits._replace(contacts_kept=habits.contacts_kept * factor)


def _masks(habits: Habits, share: float) -> Habits:
    return habits.with_field("masks", max(habits.profile.masks, share))


def _home_day(habits: Habits, _strength: float) -> Habits:
    return habits._replace(home_days=habits.home_days + 1)


STEPS = {
    each.name: each
    for each in (
        Step("stay_home", _stay_home, expected=0.85, weakest=0.96, strongest=0.74),
        Step("hands", _hands, expected=0.9, weakest=1, strongest=0.81),
        Step("air", _air, expected=2, weakest=1, strongest=3),
        Step("contacts", _contacts, expected=0.75, weakest=0.9, strongest=0.6),
        Step("masks", _masks, expected=0.45, weakest=0, strongest=0.8),
        Step("home_day", _home_day, expected=1, weakest=1, strongest=1, repeatable=True),
    )
}
