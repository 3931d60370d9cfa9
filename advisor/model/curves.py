"""A profile's curves of risk over the number of people present. They do not depend on the incidence."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from advisor.model.grid import Floats, Ints
from advisor.model.profile import Profile


@dataclass(frozen=True, eq=False, slots=True)
class Curves:
    rows: Floats  # over 0 to n present: R under `paper` and `refined`, and S for each disease under `endemic`
    return_order: Ints | None = None  # each person's department, in the order of return. None with fewer than two

    @classmethod
    def from_array(cls, profile: Profile, array: Floats) -> Self:
        """Reverse `as_array`."""
        if len(profile.departments) < 2:
            return cls(array)
        return cls(array[:-1], array[-1, 1:].astype(np.intp))

    def as_array(self) -> Floats:
        """Return the stored form, in which the order of return is a last row that begins with a 0."""
        if self.return_order is None:
            return self.rows
        return np.vstack([self.rows, np.concatenate([[0], self.return_order])])

    def allocation(self, present: int, departments: int) -> list[int]:
        """Return how many of the first `present` people belong to each department."""
        if self.return_order is None:
            return [present]
        counts: list[int] = np.bincount(self.return_order[:present], minlength=departments).tolist()
        return counts
