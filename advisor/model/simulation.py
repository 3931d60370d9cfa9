"""`simulate`: outbreaks among simulated people, under any method."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from advisor.model.allowed_values import AllowedValues
from advisor.model.case import Case
from advisor.model.deciding import decide
from advisor.model.everyday.diseases import DISEASES, Parts
from advisor.model.everyday.simulation import colleagues_infected
from advisor.model.methods import risk_curves
from advisor.model.profile import Profile
from advisor.model.wave import department_simulation
from advisor.model.wave.simulation import Counts, batches, infected_until_found

MOST_OUTBREAKS = 10_000_000
OUTBREAKS = AllowedValues((2, MOST_OUTBREAKS), whole=True)
SEED = AllowedValues((0, 2**63), whole=True)


@dataclass(frozen=True)
class Simulation:
    """The mean number of colleagues infected for each outside case."""

    risk_ratio: float
    standard_error: float
    outbreaks: int


def simulate(
    profile: Profile, present: int, *, outbreaks: int = 10_000, seed: int = 0, parts: Parts | None = None
) -> Simulation:
    """Simulate outbreaks with `present` people on site, who are shared among departments as in the advice.

    Under `endemic`, the outbreaks are run for each disease in `parts`, or for `other`, and weighted by those parts.
    Under the other methods, each outbreak lasts until its first positive test or day 14.
    """
    present = AllowedValues((0, profile.employees), whole=True).checked("present", present)
    outbreaks = OUTBREAKS.checked("outbreaks", outbreaks)
    rng = np.random.default_rng(SEED.checked("seed", seed))
    if profile.kind == "wave":
        played = _outbreaks_in_a_wave(profile, present, outbreaks, rng)
        return Simulation(*_mean(played, outbreaks, profile.visitor_arrivals if present else 0.0), outbreaks)

    (decision,) = decide([Case(profile, parts or {"other": 1})])
    staffing, mean, variance = decision.front.allocation(present), 0.0, 0.0
    for disease, weight in zip(DISEASES.values(), decision.front.illness.weights.risk_weights, strict=True):
        if weight:
            played = (colleagues_infected(profile, staffing, disease, size, rng) for size in batches(outbreaks))
            own, error = _mean(played, outbreaks, profile.visitor_arrivals_of(disease.has_vaccine) if present else 0.0)
            mean, variance = mean + weight * own, variance + (weight * error) ** 2
    return Simulation(float(mean), math.sqrt(variance), outbreaks)


def _outbreaks_in_a_wave(profile: Profile, present: int, outbreaks: int, rng: np.random.Generator) -> Iterator[Counts]:
    if len(profile.departments) < 2:
        return (infected_until_found(profile, present, size, rng) for size in batches(outbreaks))
    staffing = risk_curves([profile])[0].allocation(present, len(profile.departments))
    return (department_simulation.infected_until_found(profile, staffing, size, rng) for size in batches(outbreaks))


def _mean(played: Iterable[Counts], outbreaks: int, visitors: float) -> tuple[float, float]:
    """Return the mean and its standard error."""
    total = squares = 0.0
    for caught in played:
        total += float(caught.sum())
        squares += float(np.square(caught.astype(np.float64)).sum())
    mean = total / outbreaks
    error = math.sqrt(max(squares - total * mean, 0) / (outbreaks - 1) / outbreaks)
    # A visitor's infection is one more case on site, and starts an outbreak like any other.
    return mean + visitors * (1 + mean), error * (1 + visitors)
