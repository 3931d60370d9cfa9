"""Who meets whom at a site with departments. All methods use this.

An allocation has the number on site in each department. The functions take one allocation in each row, and return a
matrix for each, with a row and a column for each department.
"""

import numpy as np

from advisor.model.grid import Floats
from advisor.model.profile import BASE_CONTACTS, CONTACTS_PER_COLLEAGUE, EVERYDAY_METHOD, Profile


class Staff:
    """A site's departments as arrays."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.sizes: Floats = np.array([department.employees for department in profile.departments], dtype=np.float64)
        self.same: Floats = np.eye(len(self.sizes))  # δ
        self.colleagues: Floats = self.sizes - self.same  # of somebody in the row's department, in the column's

    def contacts(self, present: Floats) -> Floats:
        """Return κ, the daily contacts of a person in each department.

        `low` and `high` follow the site's total. A number is fixed in a wave. Under `endemic` it is for a full
        department, and falls to a third in an empty one.
        """
        given = self.profile.group_contacts
        numbers = np.array([0.0 if isinstance(contacts, str) else contacts for contacts in given])
        if self.profile.method == EVERYDAY_METHOD:
            kappa: Floats = numbers * (1 + 2 * present / self.sizes) / 3
        else:
            kappa = numbers[None].repeat(len(present), axis=0)
        for at, contacts in enumerate(given):
            if isinstance(contacts, str):
                kappa[:, at] = BASE_CONTACTS + CONTACTS_PER_COLLEAGUE[contacts] * present.sum(axis=1)
        return kappa

    def meetings(self, present: Floats, contacts: Floats | None = None) -> Floats:
        """Return m(a,b), how often a day two people meet if both are on site. `contacts` replaces the profile's κ.

        The share `mixing` of a person's contacts is with anybody, and the rest is within the department.
        """
        kappa, mixing = self.contacts(present) if contacts is None else contacts, self.profile.mixing
        pairs = kappa[:, :, None] * kappa[:, None, :]
        pool = (kappa * present).sum(axis=1)[:, None, None] - np.sqrt(pairs)
        meetings: Floats = mixing * pairs / np.where(pool > 0, pool, np.inf)
        meetings += self.same * ((1 - mixing) * kappa / np.maximum(present - 1, 1))[:, :, None]
        return meetings

    def share_on_site(self, present: Floats) -> Floats:
        """Return t(a,b): for a person of a who is on site, the share of their colleagues in b who are there too."""
        share: Floats = np.maximum(present[:, None, :] - self.same, 0) / np.maximum(self.colleagues, 1)
        return share

    def vaccinated_colleagues(self) -> Floats:
        """Return nv(s,b), the vaccinated colleagues in b of a first case in s. That case counts as unvaccinated."""
        vaccinated: Floats = np.minimum(np.floor(self.profile.group_vaccinated * self.sizes + 0.5), self.colleagues)
        return vaccinated
