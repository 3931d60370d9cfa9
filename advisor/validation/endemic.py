"""How far the endemic method's S is from its simulation's, on random sites."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from advisor.model.department import Department
from advisor.model.everyday.diseases import DISEASES
from advisor.model.plan import plan
from advisor.model.profile import Profile
from advisor.model.simulation import MOST_OUTBREAKS, simulate
from advisor.validation.accuracy import summary


@dataclass(frozen=True)
class Sites:
    employees: tuple[int, int]
    departments: tuple[int, int] = (1, 1)
    spread: tuple[float, float] = (0.03, 1)  # below that, telling 1% would take millions of outbreaks


SITES = (Sites((5, 50)), Sites((50, 2000)), Sites((24, 2000), (2, 12)), Sites((50, 2000), spread=(1, 3)))


def endemic_accuracy(
    sites: Sites, profiles: int, outbreaks: int, seed: int, progress: Callable[[int], None]
) -> dict[str, Any]:
    """Compare formula and simulation on sites with one disease and one occupancy.

    Rarer infections get more outbreaks.
    """
    rng, compared = random.Random(f"{seed} {sites}"), list[tuple[float, float, float]]()
    while len(compared) < profiles:
        profile, parts = _random_profile(rng, sites), {rng.choice(list(DISEASES)): 1000}
        present = round(profile.employees * rng.uniform(0.4, 1))
        spread = plan(profile, parts).at(present).risk_ratio
        if sites.spread[0] <= spread < sites.spread[1]:
            count = min(round(outbreaks * (1 + 2 / spread)), MOST_OUTBREAKS)
            played = simulate(profile, present, outbreaks=count, seed=rng.getrandbits(32), parts=parts)
            compared.append((spread, played.risk_ratio, played.standard_error))
            progress(1)
    return {name: list(value) for name, value in vars(sites).items()} | summary(compared)


def _random_profile(rng: random.Random, sites: Sites) -> Profile:
    people = round(math.exp(rng.uniform(*map(math.log, sites.employees))))
    ends = [0, *sorted(rng.sample(range(1, people), rng.randint(*sites.departments) - 1)), people]
    departments = [
        Department(
            name=str(at), employees=end - ends[at], contacts=rng.uniform(3, 25), home_productivity=rng.uniform(0.6, 1)
        )
        for at, end in enumerate(ends[1:])
    ]
    return Profile(
        method="endemic",
        employees=people,
        departments=tuple(departments) if len(departments) > 1 else (),
        mixing=rng.random(),
        contacts=rng.uniform(3, 25),
        beta=rng.uniform(0.005, 0.04),
        vaccinated=rng.random(),
        vaccine_effect=rng.uniform(0.2, 0.8),
        stay_home_when_ill=rng.random(),
        test_interval=rng.choice([14, 14, 7, 3.5, 1]),
        test_sensitivity=rng.uniform(0.4, 1),
        air_changes=rng.choice([0.5, 2, 6]),
        masks=rng.choice([0, rng.random()]),
    )
