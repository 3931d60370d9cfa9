"""Finds the order in which the people of several departments return, so that the front has a single dimension."""

import math
from collections.abc import Callable

import numpy as np

from advisor.model.curves import Curves
from advisor.model.grid import Floats, Ints
from advisor.model.profile import Profile

STEPS = 150  # a larger site returns in about this many steps, which bounds the work


def stops_of(profile: Profile, risk_of: Callable[[Floats], Floats]) -> Floats:
    """Return the allocation after each step, from nobody to everybody. `risk_of` gives the risk of each allocation.

    Each step goes to the department where the risk rises least for the output gained. The path passes through all
    minimums, and later through the usual week. Outside that range it is only used for comparisons.
    The first person is a step alone, because visitors begin to count with that person.
    """
    gains, stride = 1 - np.array(profile.group_home_productivity), math.ceil(profile.employees / STEPS)
    steps, order = np.eye(len(gains)), _order_in_a_tie(profile)

    def best_step(now: Floats, risk: float, goal: Floats, most_people: int) -> tuple[Floats, float]:
        free = order[(now < goal)[order]]
        if (gaining := free[gains[free] > 0]).size:
            free = gaining
        people = np.minimum(goal[free] - now[free], most_people)
        tried = now + steps[free] * people[:, None]
        risks = risk_of(tried)
        rise = (risks - risk) / people
        # If no department gains, prefer the one that loses least, and then the one that spreads least.
        best = (rise / gains[free]).argmin() if gaining.size else np.lexsort((rise, -gains[free]))[0]
        return tried[best], risks[best]

    stops, risk = [np.zeros(len(gains))], 0.0
    for goal in _goals(profile):
        while (stops[-1] < goal).any():
            if len(stops) > 1:
                stop, risk = best_step(stops[-1], risk, goal, stride)
            elif profile.kind == "wave":
                # One person alone meets nobody. Looking further spares a large canteen the advice "1 of 100".
                stop = np.sign(best_step(stops[0], profile.visitor_arrivals, goal, max(stride, 2))[0])
                (risk,) = risk_of(stop[None])
            else:
                stop, risk = best_step(stops[0], risk, goal, 1)
            stops.append(stop)
    return np.array(stops)


def curves_along(stops: Floats, rows: Floats) -> Curves:
    """Return the curves for rows that have a value at each stop. They are linear within a step, and never fall."""
    totals = stops.sum(axis=1)
    everyone = np.arange(totals[-1] + 1)
    return Curves(
        np.maximum.accumulate([np.interp(everyone, totals, row) for row in rows], axis=1),
        np.diff(stops, axis=0).argmax(axis=1).repeat(np.diff(totals).astype(np.intp)),
    )


def _goals(profile: Profile) -> Floats:
    """Return the allocations that the path passes through, in their order.

    Everyday illness never sends away those who cannot work from home. In a wave, only a minimum keeps people on site.
    """
    goals = [
        (
            group.fewest,
            group.fewest if group.can_work_from_home or profile.kind == "wave" else group.usual_present,
            group.usual_present,
            group.employees,
        )
        for group in profile.groups
    ]
    return np.array(goals, dtype=np.float64).T


def _order_in_a_tie(profile: Profile) -> Ints:
    """Return the departments in the order in which they are preferred if their risk rises alike.

    A wave prefers those who lose most at home, so that the order in the profile does not matter.
    """
    indexes = list(range(len(profile.departments)))
    if profile.kind == "wave":
        home = profile.group_home_productivity
        indexes.sort(key=lambda index: (home[index], profile.departments[index].name))
    return np.array(indexes)
