"""The paper's method: one outbreak's growth (Eq. 5 to 9) and its detection (Eq. 10)."""

import numpy as np

from advisor.model.grid import Floats, Grid
from advisor.model.profile import Profile

# Stands for log 0. Unlike -inf it gives 0, not NaN, when multiplied by no contacts.
LOG_ZERO = -1e200


def infected(grid: Grid, days: int) -> Floats:
    """Return E(t) for t = 0 to `days`, one row a day (Eq. 5 to 7).

    The chances of staying healthy are kept as logarithms: at 100,000 employees they differ from 1 by less than a
    product of powers can hold.
    """
    beta_u, beta_v = grid.beta_u, grid.beta_v
    per_colleague = grid.occupancy * grid.contacts / grid.colleagues
    with_first_case = grid.occupancy * per_colleague
    with_others = per_colleague - per_colleague / grid.colleagues
    wu, wv = with_others * grid.nu, with_others * grid.nv
    certain = beta_u.max() == 1

    def escape(negative_chance: Floats, contacts: Floats) -> Floats:
        logs = np.log1p(negative_chance)
        if certain:
            np.maximum(logs, LOG_ZERO, out=logs)
        logs *= contacts
        return logs

    expected = np.ones((days + 1, len(grid.n)))
    with np.errstate(divide="ignore"):
        first_u, first_v = escape(-beta_u, with_first_case), escape(-beta_v, with_first_case)
        healthy_u, healthy_v = first_u.copy(), first_v.copy()
        for day in range(1, days + 1):
            minus_pu, minus_pv = np.expm1(healthy_u), np.expm1(healthy_v)
            today = expected[day]
            today -= grid.nu * minus_pu
            today -= grid.nv * minus_pv
            if day < days:
                from_vaccinated = escape(minus_pv * beta_v, wv)
                healthy_u += escape(minus_pu * beta_u, wu)
                healthy_u += from_vaccinated
                healthy_u += first_u
                healthy_v += escape(minus_pu * beta_v, wu)
                healthy_v += from_vaccinated
                healthy_v += first_v
    return expected


def detection_day(grid: Grid, expected: Floats) -> Floats:
    """Return τ̄ (Eq. 10), given that the outbreak is found.

    All profiles must have as many testing days as `expected`.
    """
    interval = grid.of_profiles(lambda p: p.effective_test_interval)
    days = len(expected) - 1
    tested = grid.n / interval
    minus_n = -grid.n
    log_unseen = np.zeros_like(tested)
    found = found_sum = np.zeros_like(tested)
    with np.errstate(divide="ignore"):
        for day in range(1, days + 1):
            log_miss = np.log1p(expected[day] / minus_n)
            log_miss *= tested if day < days else tested * (interval - day + 1)
            log_unseen += log_miss
            found_sum = found_sum + found
            found = 1 - np.exp(log_unseen)
    # Σ t·d(t) summed by parts, where `found` is the running sum of d.
    mean_day: Floats = days - found_sum / found
    return mean_day


def risk_ratios(grid: Grid) -> Floats:
    """Return R = (o + a)·E(τ̄): the cases that arrive on site, times their outbreak's size when it is found."""
    days = grid.profiles[0].testing_days
    expected = infected(grid, days)
    when = detection_day(grid, expected)
    before = np.minimum(when.astype(np.intp), days - 1)
    cells = before * len(when) + np.arange(len(when))
    early, late = expected.take(cells), expected.take(cells + len(when))
    arrivals = grid.occupancy + grid.of_profiles(lambda p: p.visitor_arrivals)
    arrivals[grid.starts] = 0
    ratios: Floats = arrivals * (early + (when - before) * (late - early))
    return ratios


def infection_curve(profile: Profile, present: int, days: int) -> Floats:
    """Return the expected number of infected people on each day of an outbreak, at one occupancy."""
    return infected(Grid([profile]), days)[:, present]


def cumulative_infections(expected: Floats, employees: int, rho: float) -> Floats:
    """Return the daily chance of an arrival times Z(T), for each T (Eq. 8 and 9, with E(T) in the overlap)."""
    # Eq. 9 unrolled: 1 − Z(T)/n is the product of all 1 − E(t)/n.
    z: Floats = employees * (1 - np.cumprod(1 - expected / employees))
    daily: float = 1 - (1 - rho) ** (1 / 7)
    return daily * z
