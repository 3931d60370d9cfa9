"""How far each wave method's risk ratio is from the simulation's, on random sites with departments."""

import random
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from advisor.model.department import Department
from advisor.model.profile import Profile
from advisor.validation.accuracy import at_background_risk, random_profile, summary

DEPARTMENTS = (2, 6)
_DEPARTMENT_SIZES = (5, 80)


def department_accuracy(
    method: str, profiles: int, outbreaks: int, seed: int, progress: Callable[[int], None]
) -> dict[str, Any]:
    """Return the relative errors at the method's own background-risk occupancy. Both methods get the same sites."""
    rng, compared = random.Random(f"{seed} departments"), []
    for _ in range(profiles):
        compared.append(at_background_risk(_random_site(rng, method), outbreaks, rng))
        progress(1)
    return {"method": method, "departments": list(DEPARTMENTS)} | summary(compared)


def _random_site(rng: random.Random, method: str) -> Profile:
    site, *parts = (random_profile(rng, _DEPARTMENT_SIZES, method) for _ in range(1 + rng.randint(*DEPARTMENTS)))
    departments = tuple(
        Department(
            name=str(at),
            employees=part.employees,
            contacts=part.contacts,
            vaccinated=part.vaccinated,
            test_interval=part.test_interval,
            home_productivity=rng.uniform(0, 0.95),
        )
        for at, part in enumerate(parts)
    )
    employees = sum(department.employees for department in departments)
    return replace(site, employees=employees, departments=departments, mixing=rng.uniform(0.05, 1))
