"""The steps that a site can take. A step is worded by the macro of its name in sentences/steps.txt.

docs/everyday.md has the evidence for each strength.
"""

from collections.abc import Callable
from dataclasses import dataclass
from operator import add, mul

CAUTIONS = {"careful": 6.0, "normal": 7.5, "relaxed": 9.0}  # the level's number from which steps begin


@dataclass(frozen=True)
class Step:
    name: str
    changes: str  # the profile field that it changes, or else `contacts_kept` or `home_days`
    new_value: Callable[[float, float], float]  # computes the new value from the old one and the step's strength
    expected: float  # the strength that trials suggest
    weakest: float
    strongest: float
    repeatable: bool = False
    is_burden: bool = False  # the end of a burden is announced; the other steps are good habits that may stay


def _more_stay_home(share: float, still_coming: float) -> float:
    return 1 - (1 - share) * still_coming


def _more_air(air_changes: float, factor: float) -> float:
    return min(air_changes * factor, 30)


STEPS = {
    step.name: step
    for step in (
        Step("stay_home", "stay_home_when_ill", _more_stay_home, expected=0.85, weakest=0.96, strongest=0.74),
        Step("hands", "beta", mul, expected=0.9, weakest=1, strongest=0.81),
        Step("air", "air_changes", _more_air, expected=2, weakest=1, strongest=3),
        Step("contacts", "contacts_kept", mul, expected=0.75, weakest=0.9, strongest=0.6, is_burden=True),
        Step("masks", "masks", max, expected=0.45, weakest=0, strongest=0.8, is_burden=True),
        Step("home_day", "home_days", add, expected=1, weakest=1, strongest=1, repeatable=True, is_burden=True),
    )
}
BURDENS = frozenset(name for name, step in STEPS.items() if step.is_burden)


def worth_doing(steps: tuple[str, ...], present: int) -> tuple[str, ...]:
    """Return the steps that make sense. If nobody is on site, only the home days do."""
    return steps if present else tuple(step for step in steps if step == "home_day")
