"""How far each method's risk ratio is from the simulation's, on random profiles."""

import random
from collections.abc import Callable
from statistics import fmean
from typing import Any

from advisor.model.plan import plan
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
    """Return the relative errors at each method's own background-risk occupancy. Both methods get the same profiles."""
    rng, compared = random.Random(f"{seed} {sizes}"), []
    for _ in range(profiles):
        compared.append(at_background_risk(random_profile(rng, sizes, method), outbreaks, rng))
        progress(1)
    return {"method": method, "employees": list(sizes)} | summary(compared)


def at_background_risk(profile: Profile, outbreaks: int, rng: random.Random) -> tuple[float, float, float]:
    """Return the method's risk ratio at its background-risk occupancy, the simulated one, and that one's error."""
    result = plan(profile, 500)
    simulated = simulate(profile, result.background_present, outbreaks=outbreaks, seed=rng.getrandbits(32))
    return result.at(result.background_present).risk_ratio, simulated.risk_ratio, simulated.standard_error


def summary(compared: list[tuple[float, float, float]]) -> dict[str, Any]:
    """Summarize the errors, given each formula value with the simulated value and its standard error."""
    usable = [pair for pair in compared if pair[1]]  # where nobody was infected, there is nothing to be relative to
    errors = [abs(formula / simulated - 1) for formula, simulated, _ in usable]
    if not errors:
        return {"profiles": 0, **dict.fromkeys(["mean_error", "worst_error", "sampling_error"])}
    noise = fmean(error / simulated for _, simulated, error in usable)
    return {"profiles": len(errors), "mean_error": fmean(errors), "worst_error": max(errors), "sampling_error": noise}
