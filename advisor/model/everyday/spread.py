"""The endemic method: S, the colleagues infected for each outside case, where no test ends an outbreak.

A case works until it recovers or withdraws, and its chain is followed for four generations.
docs/everyday.md has the formulas.
"""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from advisor.model.everyday.diseases import DISEASES, GENERATIONS, Disease
from advisor.model.grid import Floats, Grid
from advisor.model.profile import BASE_CONTACTS, CONTACTS_PER_COLLEAGUE, LONGEST_OUTBREAK, Profile


def spread_in_one_group(grid: Grid) -> Floats:
    """Return S with a row for each disease, for sites without departments. Each sum over departments has one term."""
    met = np.maximum(grid.present - 1, 0)
    meetings, both_on_site = grid.contacts / np.maximum(met, 1), grid.occupancy * met / grid.colleagues
    daily = [-both_on_site * np.expm1(-meetings * beta) for beta in (grid.beta_u, grid.beta_v)]
    vaccinated, between = grid.of_profiles(lambda p: p.vaccinated), -np.maximum(grid.n - 2, 0)
    rows = []
    for disease in DISEASES.values():
        direct = _over_an_illness(
            disease, daily, grid.rows_of_profiles(partial(_still_working, disease=disease)), vaccinated
        )
        reached, onward = direct, between * direct
        for _ in range(GENERATIONS - 1):
            reached = direct - (1 - direct) * np.expm1(onward * reached)
        spread = (grid.n - 1) * reached
        visitors = grid.of_profiles(partial(Profile.visitor_arrivals_of, has_vaccine=disease.has_vaccine))
        rows.append(spread + visitors * (1 + spread))
    result = np.array(rows)
    result[:, grid.starts[grid.present[grid.starts] == 0]] = 0  # an empty site has no visitors
    return result


def spread_among_departments(
    profile: Profile, present: Floats, diseases: Iterable[Disease], contacts: Floats | None = None
) -> Floats:
    """Return S with a row for each disease and a column for each row of `present`.

    `present` has a number for each department. `contacts`, in the same shape, replaces the profile's κ.
    """
    sizes = np.array([department.employees for department in profile.departments], dtype=np.float64)
    same = np.eye(len(sizes))
    colleagues = sizes - same  # of somebody in the row's department, in the column's
    kappa = department_contacts(profile, present) if contacts is None else contacts

    others = np.maximum(present[:, None, :] - same, 0)
    both_on_site = (present / sizes)[:, :, None] * others / np.maximum(colleagues, 1)
    pairs = kappa[:, :, None] * kappa[:, None, :]
    pool = (kappa * present).sum(axis=1)[:, None, None] - np.sqrt(pairs)
    meetings = profile.mixing * pairs / np.where(pool > 0, pool, np.inf)
    meetings += same * ((1 - profile.mixing) * kappa / np.maximum(present - 1, 1))[:, :, None]

    diseases, rows = list(diseases), []
    betas = (profile.beta_unvaccinated, profile.beta_vaccinated)[: 1 + any(disease.has_vaccine for disease in diseases)]
    daily = [-both_on_site * np.expm1(-meetings * beta) for beta in betas]
    for disease in diseases:
        direct = _over_an_illness(disease, daily, _still_working(profile, disease), profile.vaccinated)
        # Neither end of a chain is a step between them: the last one is taken off here, the first one below.
        reached, onward = direct, colleagues.T * direct
        for _ in range(GENERATIONS - 1):
            via = reached @ onward - np.einsum("kaa->ka", reached)[:, :, None] * direct
            reached = direct - (1 - direct) * np.expm1(-np.maximum(via, 0))
        spread = np.einsum("kab,ab->k", reached, sizes[:, None] * colleagues) / profile.employees
        visitors = profile.visitor_arrivals_of(disease.has_vaccine) * present.any(axis=1)
        rows.append(spread + visitors * (1 + spread))
    return np.array(rows)


def department_contacts(profile: Profile, present: Floats) -> Floats:
    """Return each department's daily contacts.

    A number scales with its own occupancy; `low` and `high` with the site's.
    """
    sizes = np.array([department.employees for department in profile.departments])
    given = profile.group_contacts
    full_house = np.array([0 if isinstance(contacts, str) else contacts for contacts in given])
    kappa: Floats = full_house * (1 + 2 * present / sizes) / 3
    for at, contacts in enumerate(given):
        if isinstance(contacts, str):
            kappa[:, at] = BASE_CONTACTS + CONTACTS_PER_COLLEAGUE[contacts] * present.sum(axis=1)
    return kappa


def _still_working(profile: Profile, disease: Disease) -> list[float]:
    """Return w(j), the chance that a case still works on each of its infectious days."""
    ill = (1 - disease.sick_leave) * (1 - profile.stay_home_when_ill)
    chances = [1.0] * disease.days_before_symptoms + [ill] * disease.days_with_symptoms
    if disease.has_vaccine and profile.test_interval < LONGEST_OUTBREAK:
        for day in range(1, len(chances)):
            part, tests = math.modf(day / profile.test_interval)
            chances[day] *= (1 - profile.test_sensitivity) ** tests * (1 - profile.test_sensitivity * part)
    return chances


def _over_an_illness(
    disease: Disease, daily: list[Floats], working: Floats | list[float], vaccinated: Floats | float
) -> Floats:
    """Return the chance of infecting one colleague during a whole illness.

    `daily` has one day's chance, without and with a vaccine.
    """

    def summed(chance: Floats) -> Floats:
        spared = 1 - chance
        total = spared * working[-1]
        for weight in working[-2:0:-1]:
            total += weight
            total *= spared
        total += working[0]
        total *= chance
        return total

    unprotected = summed(daily[0])
    return unprotected + vaccinated * (summed(daily[1]) - unprotected) if disease.has_vaccine else unprotected
