"""The agent simulation for a site with departments. Of the methods' formulas it uses only the meetings.

The people of one department and vaccination status are interchangeable, so they are only counted.
"""

import math
from collections.abc import Sequence

import numpy as np

from advisor.model.grid import Floats
from advisor.model.meetings import Staff
from advisor.model.profile import Profile
from advisor.model.units import LONGEST_OUTBREAK
from advisor.model.wave.simulation import Counts, days_to_positive


def infected_until_found(profile: Profile, present: Sequence[int], size: int, rng: np.random.Generator) -> Counts:
    """Return the colleagues infected in each of `size` outbreaks. `present` has a number for each department."""
    sizes, on_site = np.array([department.employees for department in profile.departments]), np.array(present)
    (meetings,) = Staff(profile).meetings(on_site[None].astype(np.float64))
    first_case = rng.multinomial(1, sizes / profile.employees, size)
    all_vaccinated = np.floor(sizes * profile.group_vaccinated + 0.5).astype(np.int64)
    vaccinated = np.minimum(all_vaccinated, sizes - first_case)  # the first case is not vaccinated
    healthy = np.array([sizes - first_case - vaccinated, vaccinated])  # by vaccination, outbreak and department
    betas = np.array([profile.beta_unvaccinated, profile.beta_vaccinated])[:, None, None]
    last_day = _days_to_first_positive(profile, first_case, rng)
    for day in range(1, LONGEST_OUTBREAK + 1):
        going = np.flatnonzero(last_day >= day)
        all_healthy = healthy[:, going].sum(axis=0)
        sources = rng.hypergeometric(sizes - all_healthy, all_healthy, on_site)
        exposed = sources.any(axis=1)
        going, sources = going[exposed], sources[exposed]
        unvaccinated = rng.hypergeometric(healthy[0, going], healthy[1, going], on_site - sources)
        met = np.array([unvaccinated, on_site - sources - unvaccinated])
        # Meetings with the sources are Poisson, and so are those among them that infect.
        new = rng.binomial(met, -np.expm1(-betas * (sources @ meetings)))
        healthy[:, going] -= new
        last_day[going] = np.minimum(last_day[going], day + _days_to_first_positive(profile, new.sum(axis=0), rng))
    infected: Counts = profile.employees - 1 - healthy.sum(axis=(0, 2))
    return infected


def _days_to_first_positive(profile: Profile, new_cases: Counts, rng: np.random.Generator) -> Floats:
    """Draw the days until one of each outbreak's new cases tests positive, each at its own department's interval."""
    days = np.full(len(new_cases), math.inf)
    for cases, interval in zip(new_cases.T, profile.group_test_interval, strict=True):
        some = np.flatnonzero(cases)
        days[some] = np.minimum(days[some], days_to_positive(cases[some], interval, profile.test_sensitivity, rng))
    return days
