"""Outbreaks on measured contacts, beside the endemic method's formula for the same departments.

On each infectious day a case relives one of the days on which it was seen. Everybody stays home at random, and a lost
contact is not replaced. So the formula is given each department's measured contacts times the occupancy.
"""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from advisor.model.department import Department
from advisor.model.everyday.diseases import DISEASES, GENERATIONS
from advisor.model.everyday.simulation import days_worked
from advisor.model.everyday.spread import spread_among_departments
from advisor.model.grid import Floats, Ints
from advisor.model.profile import Profile
from advisor.validation.contact_files import Measured

OCCUPANCIES = (0.4, 0.6, 0.8, 1.0)
_DISEASE = DISEASES["other"]
_BATCH = 200_000


@dataclass(frozen=True)
class _Network:
    """Measured contacts as flat arrays, ordered by person, then by day, then by the person met."""

    first_day: Ints
    days: Ints
    first_met: Ints
    met_count: Ints
    met: Ints


def on_measured_contacts(measured: Measured, outbreaks: int, seed: int) -> dict[str, Any]:
    number = {person: at for at, person in enumerate(measured.departments)}
    sizes = Counter(measured.departments.values())
    home = np.array([list(sizes).index(name) for name in measured.departments.values()])
    rows = np.array(sorted((number[one], day, number[other]) for day, one, other in measured.contacts))
    seen, first_met, met_count = np.unique(rows[:, :2], axis=0, return_index=True, return_counts=True)
    _, first_day, days = np.unique(seen[:, 0], return_index=True, return_counts=True)
    network = _Network(first_day, days, first_met, met_count, rows[:, 2])

    staff = np.array(list(sizes.values()), dtype=np.float64)
    contacts = np.bincount(home, np.bincount(rows[:, 0]) / days) / staff
    mixing = _mixing(home[rows[:, 0]], home[rows[:, 2]])
    departments = [Department(name=name, employees=size) for name, size in sizes.items()]
    profile, rng, results = (
        Profile.from_preset("everyday", departments=departments, mixing=mixing),
        np.random.default_rng(seed),
        [],
    )
    for share in OCCUPANCIES:
        formula = float(
            spread_among_departments(profile, share * staff[None], [_DISEASE], share * contacts[None])[0, 0]
        )
        count = min(round(outbreaks * (1 + 4 / formula)), 500 * outbreaks) if formula else outbreaks
        sizes_played = [min(_BATCH, count - start) for start in range(0, count, _BATCH)]
        infected = np.concatenate([_played(network, profile, share, size, rng) for size in sizes_played])
        mean = float(infected.mean())
        results.append(
            {
                "occupancy": share,
                "formula": formula,
                "played": mean,
                "standard_error": float(infected.std()) / math.sqrt(count),
                "error": formula / mean - 1 if mean else None,
            }
        )
    facts = {"people": len(number), "departments": len(sizes), "contacts": float(met_count.mean()), "mixing": mixing}
    return facts | {"occupancies": results}


def _mixing(own: Ints, other: Ints) -> float:
    """Return the share of contacts across departments, divided by the share under random mixing."""
    by_chance = 1 - float(np.square(np.bincount(own) / len(own)).sum())
    return min(float((own != other).mean()) / by_chance, 1) if by_chance else 1.0


def _played(network: _Network, profile: Profile, share: float, outbreaks: int, rng: np.random.Generator) -> Floats:
    """Return the colleagues infected in each outbreak. A case is encoded as outbreak × staff + person."""
    people = profile.employees
    cases = infected = np.arange(outbreaks) * people + rng.integers(people, size=outbreaks)
    for _ in range(GENERATIONS):
        working = cases.repeat(days_worked(profile, _DISEASE, np.zeros_like(cases), rng))
        working = working[rng.random(len(working)) < share]
        person = working % people
        day = network.first_day[person] + rng.integers(network.days[person])
        counts = network.met_count[day]
        within = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
        met = (working - person).repeat(counts) + network.met[network.first_met[day].repeat(counts) + within]
        cases = np.setdiff1d(met[rng.random(len(met)) < share * profile.beta_unvaccinated], infected)
        infected = np.concatenate([infected, cases])
    return np.bincount(infected // people, minlength=outbreaks).astype(np.float64) - 1
