"""The refined method: a branching process that follows the rules of the agent simulation."""

import numpy as np

from advisor.model.grid import Floats, Grid, Ints
from advisor.model.units import LONGEST_OUTBREAK

CROWDING = 3.0  # how strongly colleagues who are already infected slow a chain; fitted to the simulation


def missed_by_own_tests(days: int | Ints, interval: Floats, sensitivity: float | Floats) -> Floats:
    """Return u(d), the chance that a case's own tests miss it for this many days."""
    rounds = days / interval
    whole = np.floor(rounds)
    missed: Floats = (1 - sensitivity) ** whole * (1 - sensitivity * (rounds - whole))
    return missed


def risk_ratios(grid: Grid) -> Floats:
    """Return the colleagues infected for each outside case, until a test finds the chain. See docs/model.md."""
    o = grid.occupancy
    met = np.maximum(grid.present - 1, 0)
    meetings = grid.contacts / np.maximum(met, 1)
    caught = grid.nu * np.expm1(-meetings * grid.beta_u) + grid.nv * np.expm1(-meetings * grid.beta_v)
    mu = -met / grid.colleagues * caught

    # βu cancels out of h, which spares a 0/0 at β = 0.
    relative = grid.of_profiles(lambda p: 1 - p.vaccine_effect)
    reach = (grid.nu + grid.nv * relative) ** 2
    crowding = CROWDING * (grid.nu + grid.nv * relative**2) / np.maximum(reach, 1e-300)

    interval = grid.of_profiles(lambda p: p.group_test_interval[0])
    sensitivity = grid.of_profiles(lambda p: p.test_sensitivity)
    unseen, offspring_unseen = np.ones_like(o), np.ones_like(o)  # q(d), and the product of g(q(j))
    descendants, total = np.zeros_like(o), np.zeros_like(o)  # m(d)/q(d) − 1, and the sum
    for day in range(LONGEST_OUTBREAK):
        size = unseen * (1 + descendants)
        total += size / (1 + crowding * descendants)
        on_site = o * np.exp(mu * (unseen - 1))
        g = np.maximum(1 - o + on_site, 1e-300)
        descendants += size * mu * on_site / g
        offspring_unseen *= g
        unseen = missed_by_own_tests(day + 1, interval, sensitivity) * offspring_unseen

    spread = o * mu * total
    ratios: Floats = spread + grid.of_profiles(lambda p: p.visitor_arrivals) * (1 + spread)
    ratios[grid.starts] = 0
    return ratios
