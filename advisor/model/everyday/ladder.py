"""Computes a site's ladder: its usual week, then its week after each further step. It is independent of the illness."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from advisor.model.everyday.diseases import DISEASES
from advisor.model.everyday.spread import spread_among_departments, spread_in_one_group
from advisor.model.everyday.steps import STEPS, Step
from advisor.model.grid import Grid
from advisor.model.group import Group
from advisor.model.meetings import Staff
from advisor.model.profile import Profile
from advisor.model.units import on_site

Spread = Sequence[float]  # for each disease, the colleagues infected for each outside case


class Habits(NamedTuple):
    """How a site works after some of its steps: one rung of its ladder."""

    profile: Profile
    contacts_kept: float = 1.0
    home_days: int = 0

    def after(self, step: Step, strength: float) -> "Habits":
        if step.changes in self._fields:
            changed: dict[str, Any] = {step.changes: step.new_value(getattr(self, step.changes), strength)}
            return self._replace(**changed)
        value = step.new_value(getattr(self.profile, step.changes), strength)
        return self._replace(profile=self.profile.with_value(step.changes, value))


class Rung(NamedTuple):
    step: str  # the step that leads to this rung; empty for the usual week
    habits: Habits
    present: tuple[int, ...]  # the number on site in each group
    spread: Spread


Ladder = list[Rung]


def ladders(profiles: Sequence[Profile]) -> list[Ladder]:
    """Return each site's ladder.

    A step is skipped if it lowers no disease's spread, or would break the site's bounds.
    """
    groups = [profile.groups for profile in profiles]
    usual = [
        (Habits(profile), tuple(group.usual_present for group in own))
        for profile, own in zip(profiles, groups, strict=True)
    ]
    found = [[Rung("", *week, spread)] for week, spread in zip(usual, spreads(usual), strict=True)]
    # All sites try their first step in one pass, then their second, and so on.
    for place in range(max((len(profile.steps) for profile in profiles), default=0)):
        tries = []
        for profile, own, ladder in zip(profiles, groups, found, strict=True):
            if place < len(profile.steps):
                step, last = STEPS[profile.steps[place]], ladder[-1]
                habits = last.habits.after(step, step.expected)
                present = last.present if habits.home_days == last.habits.home_days else _present(habits, own)
                if present:
                    tries.append((ladder, step.name, (habits, present)))
        for (ladder, name, week), spread in zip(tries, spreads([week for _, _, week in tries]), strict=True):
            if sum(spread) < sum(ladder[-1].spread):
                ladder.append(Rung(name, *week, spread))
    return found


def _present(habits: Habits, groups: list[Group]) -> tuple[int, ...] | None:
    """Return the number on site in each group, within its bounds, or None if the total is below the site's minimum."""
    days = [group.days_after(habits.home_days) for group in groups]
    present = tuple(map(Group.present_with, groups, days))
    total = sum(present) if habits.profile.departments else on_site(groups[0].employees, days[0])
    return present if total >= habits.profile.fewest_present else None


def at_both_ends(rungs: Ladder) -> list[tuple[Habits, tuple[int, ...]]]:
    """Return the last rung twice: with every step at its weakest, and with every step at its strongest."""
    weakest = strongest = rungs[0].habits
    for step in (STEPS[rung.step] for rung in rungs[1:]):
        weakest = weakest.after(step, step.weakest)
        strongest = strongest.after(step, step.strongest)
    return [(weakest, rungs[-1].present), (strongest, rungs[-1].present)]


def spreads(weeks: Sequence[tuple[Habits, tuple[int, ...]]]) -> list[Spread]:
    """Return S for each disease under each of these habits. All sites without departments are computed in one pass."""
    simple = [(habits, present[0]) for habits, present in weeks if len(present) == 1]
    of_simple = iter(_in_one_group(simple) if simple else ())
    return [next(of_simple) if len(present) == 1 else _among_departments(habits, present) for habits, present in weeks]


def _in_one_group(weeks: Sequence[tuple[Habits, int]]) -> list[Spread]:
    grid = Grid([habits.profile for habits, _ in weeks], present=[present for _, present in weeks])
    grid.contacts *= [habits.contacts_kept for habits, _ in weeks]
    rows: list[Spread] = spread_in_one_group(grid).T.tolist()
    return rows


def _among_departments(habits: Habits, present: tuple[int, ...]) -> Spread:
    numbers = np.array([present], dtype=np.float64)
    contacts = habits.contacts_kept * Staff(habits.profile).contacts(numbers)
    spread: Spread = spread_among_departments(habits.profile, numbers, DISEASES.values(), contacts)[:, 0].tolist()
    return spread
