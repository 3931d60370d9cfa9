"""Finds the order in which the people of several departments return, so that the front has a single dimension."""

import math
from functools import lru_cache

import numpy as np

from advisor.model.everyday.diseases import DISEASES
from advisor.model.everyday.spread import spread_among_departments
from advisor.model.grid import Floats, Ints
from advisor.model.profile import Profile

STEPS = 150  # a larger site returns in about this many steps, which bounds the work


def curves_along_path(profile: Profile) -> Floats:
    """Return a row of S for each disease, over 0 to n present, and a last row with each newcomer's department.

    S is exact at the end of each step, and linear within a step.
    """
    stops, spread = _stops_and_spread(profile)
    totals, everyone = stops.sum(axis=1), np.arange(profile.employees + 1)
    newcomers = np.diff(stops, axis=0).argmax(axis=1).repeat(np.diff(totals).astype(np.intp))
    return np.array([*(np.interp(everyone, totals, row) for row in spread), np.concatenate([[0], newcomers])])


def allocation(profile: Profile, curves: Floats, present: int) -> Ints:
    """Return how many of the first `present` people belong to each department."""
    return np.bincount(curves[-1, 1 : present + 1].astype(np.intp), minlength=len(profile.departments))


@lru_cache(maxsize=256)  # a page, or a replay, asks for the same site and its measures again and again
def _stops_and_spread(profile: Profile) -> tuple[Floats, Floats]:
    stops = _stops(profile)
    return stops, spread_among_departments(profile, stops, DISEASES.values())


def _stops(profile: Profile) -> Floats:
    """Return the allocation after each step, from nobody to everybody.

    The path passes through all minimums, and later through the usual week. Outside that range it is only used for
    comparisons.
    """
    groups = profile.groups
    sizes = np.array([group.employees for group in groups], dtype=np.float64)
    usual = np.array([group.usual_present for group in groups], dtype=np.float64)
    fewest = np.array([group.fewest for group in groups], dtype=np.float64)
    needed = np.where([group.can_work_from_home for group in groups], fewest, usual)
    gains, stride = 1 - np.array(profile.group_home_productivity), math.ceil(profile.employees / STEPS)
    steps, other = np.eye(len(sizes)), [DISEASES["other"]]
    stops, spread = [np.zeros(len(sizes))], 0.0
    for goal in (fewest, needed, usual, sizes):
        while len(free := np.flatnonzero(stops[-1] < goal)):
            now = stops[-1]
            if (gaining := free[gains[free] > 0]).size:
                free = gaining
            # The first person is added alone, because visitors begin to count with that person.
            people = np.minimum(goal[free] - now[free], stride if len(stops) > 1 else 1)
            tried = now + steps[free] * people[:, None]
            (spreads,) = spread_among_departments(profile, tried, other)
            rise = (spreads - spread) / people
            # If no department gains, prefer the one that loses least, and then the one that spreads least.
            best = (rise / gains[free]).argmin() if gaining.size else np.lexsort((rise, -gains[free]))[0]
            stops.append(tried[best])
            spread = spreads[best]
    return np.array(stops)
