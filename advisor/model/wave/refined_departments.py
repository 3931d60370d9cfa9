"""The refined method for a site with departments: a branching process with one type for each department."""

import numpy as np

from advisor.model.grid import Floats
from advisor.model.meetings import Staff
from advisor.model.profile import Profile
from advisor.model.units import LONGEST_OUTBREAK
from advisor.model.wave.refined import CROWDING, missed_by_own_tests

_TINY = 1e-300  # keeps a divisor above zero


class RefinedDepartments:
    """Computes R for allocations of one site. docs/model.md has the formulas."""

    def __init__(self, profile: Profile) -> None:
        self.profile, self.staff = profile, Staff(profile)
        self.nv = self.staff.vaccinated_colleagues()
        self.nu = self.staff.colleagues - self.nv
        days = np.arange(1, LONGEST_OUTBREAK)[:, None, None, None]
        intervals = np.array(profile.group_test_interval)[:, None]
        self.missed = missed_by_own_tests(days, intervals, profile.test_sensitivity)

    def risk_ratios(self, present: Floats) -> Floats:
        """Return R for each row of `present`, which has the number on site in each department."""
        profile, staff = self.profile, self.staff
        meetings, share = staff.meetings(present), staff.share_on_site(present)
        caught = self.nu * np.expm1(meetings * -profile.beta_unvaccinated)
        caught += self.nv * np.expm1(meetings * -profile.beta_vaccinated)
        unseen, size, infected_next = self._chains(-share * caught, (present / staff.sizes)[:, :, None])
        by_first_case = (unseen * infected_next / (1 + self._crowding(meetings * share) * (size - 1))).sum(axis=0)
        spread = by_first_case @ staff.sizes / profile.employees
        ratios: Floats = spread + profile.visitor_arrivals * present.any(axis=1) * (1 + spread)
        return ratios

    def _chains(self, mu: Floats, occupancy: Floats) -> tuple[Floats, Floats, Floats]:
        """Return q, z and y by day, allocation and the first case's department.

        q is the chance that a chain is still unseen. Given that, z is its size and y the number that it infects next.
        """
        offspring, away = mu.sum(axis=2, keepdims=True), 1 - occupancy + _TINY
        unseen = np.ones((LONGEST_OUTBREAK, *offspring.shape))
        counts = np.ones((LONGEST_OUTBREAK, *mu.shape[:2], 2))  # z and y, which follow the same recursion
        counts[0, :, :, 1:] = occupancy * offspring
        offspring_unseen, today = unseen[0], counts[0]
        for day in range(1, LONGEST_OUTBREAK):
            q = unseen[day - 1]
            on_site = occupancy * np.exp(mu @ q - offspring)
            g = away + on_site
            today = counts[day] = today + on_site / g * (mu @ (q * today))
            offspring_unseen = offspring_unseen * g
            np.multiply(self.missed[day - 1], offspring_unseen, out=unseen[day])
        return unseen[..., 0], counts[..., 0], counts[..., 1]

    def _crowding(self, met: Floats) -> Floats:
        """Return 3h for each department. βu cancels out of h, which spares a 0/0 at β = 0."""
        relative = 1 - self.profile.vaccine_effect
        reach = (met * (self.nu + self.nv * relative)).sum(axis=2)
        squares = (met * met * (self.nu + self.nv * relative**2)).sum(axis=2)
        crowding: Floats = CROWDING * squares / np.maximum(reach * reach, _TINY)
        return crowding
