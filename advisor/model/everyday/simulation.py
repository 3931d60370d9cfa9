"""An agent simulation of the endemic method. It shares the table of diseases with that method, but no formula.

One generation of cases after another lives through its infectious days. Each case's sick leave, staying home and tests
are drawn one by one. The healthy of one department and vaccination status are interchangeable, and are only counted.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from advisor.model.everyday.diseases import GENERATIONS, Disease
from advisor.model.grid import Floats
from advisor.model.profile import BASE_CONTACTS, CONTACTS_PER_COLLEAGUE, Profile
from advisor.model.units import LONGEST_OUTBREAK

Counts = NDArray[np.int64]
_CASES_AT_ONCE = 1_000_000


def colleagues_infected(
    profile: Profile, present: Sequence[int], disease: Disease, outbreaks: int, rng: np.random.Generator
) -> Counts:
    """Return the colleagues infected in each outbreak.

    `present` has a number for each department, or one for the site.
    """
    sizes = np.array([department.employees for department in profile.departments] or [profile.employees])
    on_site = np.array(present)
    cases = rng.multinomial(1, sizes / sizes.sum(), outbreaks)
    protected = rng.binomial(sizes - cases, profile.group_vaccinated if disease.has_vaccine else 0)
    healthy = np.array([sizes - cases - protected, protected])  # by vaccination, outbreak and department
    meetings = _meetings(profile, sizes, on_site)
    betas = np.array([profile.beta_unvaccinated, profile.beta_vaccinated])[:, None, None]

    for _ in range(GENERATIONS):
        going = np.flatnonzero(cases.any(axis=1))
        working = _working_by_day(profile, disease, cases[going], rng)
        cases = np.zeros_like(cases)
        for at_work in working:
            sources = _among(at_work, sizes, on_site, rng)
            exposed = sources.any(axis=1)
            which, sources, at_work = going[exposed], sources[exposed], at_work[exposed]
            unvaccinated = _among(healthy[0, which], sizes - at_work, on_site - sources, rng)
            vaccinated = _among(
                healthy[1, which], sizes - at_work - healthy[0, which], on_site - sources - unvaccinated, rng
            )
            # Meetings with the sources are Poisson, and so are those among them that infect.
            new = rng.binomial(np.array([unvaccinated, vaccinated]), -np.expm1(-betas * (sources @ meetings)))
            healthy[:, which] -= new
            cases[which] += new.sum(axis=0)
    infected: Counts = profile.employees - 1 - healthy.sum(axis=(0, 2))
    return infected


def days_worked(profile: Profile, disease: Disease, groups: Counts, rng: np.random.Generator) -> Counts:
    """Draw each case's infectious days at work, until it recovers, stays home with symptoms, or tests positive.

    `groups` has each case's department, or 0 at a site without any.
    """
    cases = len(groups)
    stays_away = (rng.random(cases) < disease.sick_leave) | (rng.random(cases) < profile.stay_home_when_ill)
    days = np.where(stays_away, disease.days_before_symptoms, disease.infectious_days)
    if disease.has_vaccine and min(profile.group_test_interval) < LONGEST_OUTBREAK:
        interval = np.array(profile.group_test_interval)[groups]
        tested_at = rng.random(cases) * interval
        for _ in range(disease.infectious_days):
            positive = rng.random(cases) < profile.test_sensitivity  # the result comes in the evening
            positive &= interval < LONGEST_OUTBREAK
            days = np.where(positive, np.minimum(days, np.floor(tested_at).astype(np.int64) + 1), days)
            tested_at += interval
    return days


def _working_by_day(profile: Profile, disease: Disease, cases: Counts, rng: np.random.Generator) -> Counts:
    """Return how many of these cases still work on each of their infectious days."""
    ends = cases.ravel().cumsum()
    working = np.zeros((disease.infectious_days, cases.size), dtype=np.int64)
    for start in range(0, int(cases.sum()), _CASES_AT_ONCE):
        owners = ends.searchsorted(np.arange(start, min(start + _CASES_AT_ONCE, ends[-1])), "right")
        days = days_worked(profile, disease, owners % cases.shape[1], rng)
        for day, counts in enumerate(working):
            counts += np.bincount(owners[days > day], minlength=cases.size)
    return working.reshape(-1, *cases.shape) if cases.size else working[:0]


def _among(marked: Counts, people: Counts, drawn: Counts, rng: np.random.Generator) -> Counts:
    """Draw people without replacement, and return how many of them are marked."""
    return rng.hypergeometric(marked, people - marked, drawn)


def _meetings(profile: Profile, sizes: Counts, on_site: Counts) -> Floats:
    """Return how often a day a person of the row's department meets one of the column's, if both are on site.

    The share `mixing` of a person's contacts goes to all others on site, in proportion to their own contacts. The rest
    is spread evenly over the person's department.
    """
    contacts = np.array(
        [
            BASE_CONTACTS + CONTACTS_PER_COLLEAGUE[given] * on_site.sum()
            if isinstance(given, str)
            else given / 3 + 2 / 3 * given * here / size
            for given, here, size in zip(profile.group_contacts, on_site, sizes, strict=True)
        ]
    )
    meetings = np.zeros((len(sizes), len(sizes)))
    for own, wanted in enumerate(contacts):
        if on_site[own] and (of_others := contacts @ on_site - wanted) > 0:
            meetings[own] = profile.mixing * wanted * contacts / of_others
        if on_site[own] > 1:
            meetings[own, own] += (1 - profile.mixing) * wanted / (on_site[own] - 1)
    return meetings
