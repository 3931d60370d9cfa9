"""How far each method's risk ratio is from the simulation's, on random profiles."""

import random
from collections.abc import Callable
from statistics import fmean
from typing import Any

from advisor.model.planning import plan
from advisor.model.profile import Profile
from advisor.model.simulation import simulate

SIZES = ((50, 200), (10, 50), (200, 2000))
METHODS = ("paper", "refined")


def random_profile(rng: random.Random, sizes: tuple[int, int], method: str) -> Profile:
    return Profile(
        employees=rng.randint(*sizes),
        vaccinated=rng.random(),
        test_interval=rng.choice([1, 2, 3.5, 7, 14, rng.uniform(1, 14)]),
        contacts=rng.choice(list[float | str](["low", "high", rng.uniform(3, 30)])),
        beta=rng.uniform(0.02, 0.15),
        vaccine_effect=rng.uniform(0.3, 0.9),
        test_sensitivity=rng.choice([1, rng.uniform(0.5, 1)]),
        method=method,
    )


def accuracy(
    method: str,
    sizes: tuple[int, int],
    profiles: int,
    outbreaks: int,
    seed: int,
    progress: Callable[[int], None],
) -> dict[str, Any]:
    """Relative errors at the method's own background-risk occupancy. Both methods get the same profiles."""
    rng, errors, noise = random.Random(f"{seed} {sizes}"), [], []
    for _ in range(profiles):
        each = plan(random_profile(rng, sizes, method), 500)
        simulated = simulate(each.profile, each.background_present, outbreaks=outbreaks, seed=rng.getrandbits(32))
        if simulated.risk_ratio:  # one person on site infects nobody, and leaves nothing to be relative to
            errors.append(abs(each.at(each.background_present).risk_ratio / simulated.risk_ratio - 1))
            noise.append(simulated.standard_error / simulated.risk_ratio)
        progress(1)
    row: dict[str, Any] = {"method": method, "employees": list(sizes), "profiles": len(errors)}
    if not errors:
        return row | dict.fromkeys(["mean_error", "worst_error", "sampling_error"])
    return row | {"mean_error": fmean(errors), "worst_error": max(errors), "sampling_error": fmean(noise)}
