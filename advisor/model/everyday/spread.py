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
from advisor.model.meetings import Staff
from advisor.model.profile import Profile
from advisor.model.units import LONGEST_OUTBREAK


def spread_in_one_group(grid: Grid) -> Floats:
    """Return S with a row for each disease, for sites without departments. Each sum over departments has one term."""
    met = np.maximum(grid.present - 1, 0)
    meetings, both_on_site = grid.contacts / np.maximum(met, 1), grid.occupancy * met / grid.colleagues
    daily = [-both_on_site * np.expm1(-meetings * beta) for beta in (grid.beta_u, grid.beta_v)]
    vaccinated, between = grid.of_profiles(lambda p: p.mean_vaccinated), -np.maximum(grid.n - 2, 0)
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
    staff = Staff(profile)
    sizes, colleagues, meetings = staff.sizes, staff.colleagues, staff.meetings(present, contacts)
    both_on_site = (present / sizes)[:, :, None] * staff.share_on_site(present)

    diseases, rows = list(diseases), []
    betas = (profile.beta_unvaccinated, profile.beta_vaccinated)[: 1 + any(disease.has_vaccine for disease in diseases)]
    daily = [-both_on_site * np.expm1(-meetings * beta) for beta in betas]
    for disease in diseases:
        # The tests are those of the case's department, and the vaccination is that of the colleague's.
        working = np.array([_still_working(profile, disease, group) for group in range(len(sizes))]).T[:, :, None]
        direct = _over_an_illness(disease, daily, working, np.array(profile.group_vaccinated))
        # Neither end of a chain is a step between them: the last one is taken off here, the first one below.
        reached, onward = direct, colleagues.T * direct
        for _ in range(GENERATIONS - 1):
            via = reached @ onward - np.einsum("kaa->ka", reached)[:, :, None] * direct
            reached = direct - (1 - direct) * np.expm1(-np.maximum(via, 0))
        spread = np.einsum("kab,ab->k", reached, sizes[:, None] * colleagues) / profile.employees
        visitors = profile.visitor_arrivals_of(disease.has_vaccine) * present.any(axis=1)
        rows.append(spread + visitors * (1 + spread))
    return np.array(rows)


def _still_working(profile: Profile, disease: Disease, group: int = 0) -> list[float]:
    """Return w(j), the chance that a case in this group still works on each of its infectious days."""
    ill = (1 - disease.sick_leave) * (1 - profile.stay_home_when_ill)
    chances = [1.0] * disease.days_before_symptoms + [ill] * disease.days_with_symptoms
    if disease.has_vaccine and (interval := profile.group_test_interval[group]) < LONGEST_OUTBREAK:
        for day in range(1, len(chances)):
            part, tests = math.modf(day / interval)
            chances[day] *= (1 - profile.test_sensitivity) ** tests * (1 - profile.test_sensitivity * part)
    return chances


def _over_an_illness(disease: Disease, daily: list[Floats], working: Floats, vaccinated: Floats) -> Floats:
    """Return the chance of infecting one colleague during a whole illness.

    `daily` has one day's chance, without and with a vaccine.
    """

    def summed(chance: Floats) -> Floats:
        spared = 1 - chance
        total: Floats = spared * working[-1]
        for weight in working[-2:0:-1]:
            total += weight
            total *= spared
        total += working[0]
        total *= chance
        return total

    unprotected = summed(daily[0])
    return unprotected + vaccinated * (summed(daily[1]) - unprotected) if disease.has_vaccine else unprotected
