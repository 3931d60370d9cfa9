"""Profiles and occupancies laid end to end, so that one numpy call serves many of both."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from advisor.model.profile import Profile

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]


class Grid:
    """One cell for each profile and each number present, from 0 to all. With `present`, only that one for each."""

    def __init__(self, profiles: Sequence[Profile], present: Sequence[int] | None = None) -> None:
        self.profiles = profiles
        self.sizes = np.array([1 if present else profile.employees + 1 for profile in profiles])
        self.starts = self.sizes.cumsum() - self.sizes
        self.n, self.nv, self.beta_u, vaccine_effect, base_contacts, slope = self.rows_of_profiles(_inputs)
        self.present = np.arange(len(self.n), dtype=np.float64) - self.starts.repeat(self.sizes)
        if present:
            self.present += present
        self.occupancy = self.present / self.n
        self.colleagues = np.maximum(self.n - 1, 1)  # with one person on site nu = nv = 0, so the value does not matter
        self.nu = self.n - 1 - self.nv
        self.beta_v = (1 - vaccine_effect) * self.beta_u
        self.contacts = base_contacts + slope * self.present

    def of_profiles(self, value: Callable[[Profile], float]) -> Floats:
        """Return a value of each profile, repeated for each of its cells."""
        return np.array([value(profile) for profile in self.profiles], dtype=np.float64).repeat(self.sizes)

    def rows_of_profiles(self, values: Callable[[Profile], Sequence[float]]) -> Floats:
        """Like `of_profiles`, but return a row for each of several values."""
        return np.array([values(profile) for profile in self.profiles]).T.repeat(self.sizes, axis=1)


def _inputs(profile: Profile) -> tuple[float, ...]:
    people = (profile.employees, profile.vaccinated_colleagues)
    return *people, profile.beta_unvaccinated, profile.vaccine_effect, *profile.contact_line
