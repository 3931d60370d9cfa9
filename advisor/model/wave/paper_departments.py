"""Extends the paper's growth (Eq. 5 to 7) and detection (Eq. 10) to a site with departments.

One outbreak is followed for each department s of the first case. The axes of an array are, where it has them: the day,
the vaccination status, the allocation, s, and the department of those who are infected.
"""

import math

import numpy as np

from advisor.model.grid import Floats
from advisor.model.meetings import Staff
from advisor.model.profile import Profile, effective_interval
from advisor.model.wave.paper import LOG_ZERO


class PaperDepartments:
    """Computes R for allocations of one site. docs/model.md has the formulas."""

    def __init__(self, profile: Profile) -> None:
        self.profile, self.staff = profile, Staff(profile)
        nv = self.staff.vaccinated_colleagues()
        self.colleagues = np.array([self.staff.colleagues - nv, nv])[:, None]  # unvaccinated, then vaccinated
        self.betas = np.array([profile.beta_unvaccinated, profile.beta_vaccinated])[:, None, None, None]
        sensitivity = profile.test_sensitivity
        intervals = np.array([effective_interval(days, sensitivity) for days in profile.group_test_interval])
        self.test_rates = 1 / intervals
        self.days = np.arange(1, math.ceil(intervals.max()) + 1)[:, None, None]
        self.share_of_day = np.clip(intervals - self.days + 1, 0, 1)  # testing ends after the first case's interval

    def risk_ratios(self, present: Floats) -> Floats:
        """Return R for each row of `present`, which has the number on site in each department."""
        employees, total = self.profile.employees, present.sum(axis=1)
        with np.errstate(divide="ignore"):
            by_department = self._infected(present)
            infected = by_department.sum(axis=3)
            when = self._detection_day(infected, by_department @ self.test_rates)
        # Linear interpolation between whole days. τ̄ is at least 1, so day 0 never counts.
        when_found = (infected * np.maximum(1 - np.abs(self.days - when), 0)).sum(axis=0)
        mean_outbreak = (present * when_found).sum(axis=1) / np.maximum(total, 1)  # of a first case who is on site
        ratios: Floats = (total / employees + self.profile.visitor_arrivals) * mean_outbreak
        return ratios

    def _infected(self, present: Floats) -> Floats:
        """Return Eₐ(t) from day 1 on. As in the paper's module, the chances of staying healthy are logarithms."""
        staff, betas, colleagues = self.staff, self.betas, self.colleagues
        occupancy = present / staff.sizes
        # By the department of the one who infects, then by that of the one who is infected.
        met = (occupancy[:, :, None] * staff.meetings(present) * staff.share_on_site(present)).swapaxes(1, 2).copy()
        with_others = met * (1 - 1 / (self.profile.employees - 1))
        from_first_case = self._log_escape(-betas) * (occupancy[:, :, None] * met)
        healthy, minus_p = from_first_case, np.empty((len(self.days), *from_first_case.shape))
        np.expm1(healthy, out=minus_p[0])
        for day in range(1, len(self.days)):
            minus_pu, minus_pv = minus_p[day - 1]
            escape = self._log_escape(minus_pu * betas) * colleagues[0]
            escape += self._log_escape(minus_pv * betas[1]) * colleagues[1]
            healthy = healthy + from_first_case + escape @ with_others
            np.expm1(healthy, out=minus_p[day])
        minus_p *= colleagues
        infected: Floats = staff.same - minus_p[:, 0] - minus_p[:, 1]
        return infected

    def _detection_day(self, infected: Floats, tests_of_the_infected: Floats) -> Floats:
        """Return τ̄, given that the outbreak is found. The site is tested at the mean rate of those who are infected."""
        employees = self.profile.employees
        tested = employees * tests_of_the_infected / infected * self.share_of_day
        log_negative = np.maximum(np.log1p(np.maximum(infected / -employees, -1)), LOG_ZERO)
        found = -np.expm1((tested * log_negative).cumsum(axis=0))
        # Σ t·d(t) summed by parts, where `found` is the running sum of d.
        mean_day: Floats = len(self.days) - found[:-1].sum(axis=0) / found[-1]
        return mean_day

    def _log_escape(self, negative_chance: Floats) -> Floats:
        logs: Floats = np.log1p(negative_chance)
        return np.maximum(logs, LOG_ZERO) if self.betas.flat[0] == 1 else logs
