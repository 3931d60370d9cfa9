"""An agent simulation that checks `paper` and `refined`. It shares no formula with those methods.

People of one vaccination status are interchangeable, so it draws how many of them are on site, infected or found, not
which. That has the same distribution as following each person, and its memory does not depend on the number of
employees.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from advisor.model.grid import Floats
from advisor.model.profile import Profile
from advisor.model.units import LONGEST_OUTBREAK

Counts = NDArray[np.int64]
_BATCH = 100_000


def untested_curve(profile: Profile, present: int, days: int, outbreaks: int, seed: int) -> Floats:
    """Return the mean number infected on day 0 to `days`, including the first case, when nobody is tested."""
    rng = np.random.default_rng(seed)
    totals: Floats = np.full(days + 1, float(outbreaks))
    for size in batches(outbreaks):
        caught = np.zeros((2, size), dtype=np.int64)
        for day in range(1, days + 1):
            caught += _one_day(profile, present, caught, rng)
            totals[day] += caught.sum()
    totals /= outbreaks
    return totals


def batches(outbreaks: int) -> Iterator[int]:
    return (min(_BATCH, outbreaks - start) for start in range(0, outbreaks, _BATCH))


def infected_until_found(profile: Profile, present: int, size: int, rng: np.random.Generator) -> Counts:
    """Return the colleagues infected in each of `size` outbreaks, up to the first positive test."""
    caught = np.zeros((2, size), dtype=np.int64)  # colleagues: unvaccinated, vaccinated
    tests = profile.group_test_interval[0], profile.test_sensitivity
    last_day = days_to_positive(np.ones(size, dtype=np.int64), *tests, rng)
    for day in range(1, LONGEST_OUTBREAK + 1):
        going = np.flatnonzero(last_day >= day)
        new = _one_day(profile, present, caught[:, going], rng)
        caught[:, going] += new
        count = new.sum(axis=0)
        grown = going[count > 0]
        last_day[grown] = np.minimum(last_day[grown], day + days_to_positive(count[count > 0], *tests, rng))
    total: Counts = caught.sum(axis=0)
    return total


def _one_day(profile: Profile, present: int, caught: Counts, rng: np.random.Generator) -> Counts:
    """Draw who is on site, and which of them are infected in a meeting."""
    new = np.zeros_like(caught)
    if present < 2:
        return new
    n, nv = profile.employees, profile.vaccinated_colleagues
    infected = 1 + caught.sum(axis=0)
    sources = rng.hypergeometric(infected, n - infected, present)
    exposed = np.flatnonzero(sources)
    sources = sources[exposed]
    vaccinated = rng.hypergeometric(nv - caught[1, exposed], n - 1 - nv - caught[0, exposed], present - sources)
    unvaccinated = present - sources - vaccinated
    # Meetings with the sources are Poisson, and so are those among them that infect.
    meetings = sources * (profile.contacts_at(present) / (present - 1))
    new[0, exposed] = rng.binomial(unvaccinated, -np.expm1(-meetings * profile.beta_unvaccinated))
    new[1, exposed] = rng.binomial(vaccinated, -np.expm1(-meetings * profile.beta_vaccinated))
    return new


def days_to_positive(people: Counts, interval: float, sensitivity: float, rng: np.random.Generator) -> Floats:
    """Draw the days until the first of some newly infected people tests positive."""
    days = np.full(len(people), math.inf)
    waiting = np.arange(len(people))
    for tests_before in range(math.ceil(LONGEST_OUTBREAK / interval)):
        positive = rng.binomial(people[waiting], sensitivity)
        earliest_phase = rng.beta(1, positive[positive > 0])  # the least of that many uniform phases
        days[waiting[positive > 0]] = np.ceil((tests_before + earliest_phase) * interval)
        waiting = waiting[positive == 0]
    return days
