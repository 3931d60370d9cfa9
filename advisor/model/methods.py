"""The ways to estimate infections at work. Other code asks a profile's `model` what it can do, never for its name.

The formulas are imported when they are used, because they need numpy and a profile does not.
"""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple

from advisor.model.everyday.diseases import DISEASES, Parts
from advisor.model.units import WORKING_DAYS

if TYPE_CHECKING:
    from advisor.model.grid import Floats, Grid
    from advisor.model.profile import Profile


class DiseaseWeights(NamedTuple):
    """What one week's diseases make of a profile's curves. There is a weight for each row of them."""

    exposure: float  # the staff's incidence over the region's
    risk_weights: tuple[float, ...]  # they give R
    loss_weights: tuple[float, ...]  # they give the working weeks that are lost for each outside case


class Method(ABC):
    name: str
    counts_sick_days = False  # by disease, for a site or its departments. Otherwise it counts infections
    unused_fields: tuple[str, ...] = ("stay_home_when_ill", "sick_day_limit", "mixing")
    rival = ""  # the method whose advice is given beside this one's

    @abstractmethod
    def curves(self, grid: "Grid", pass_key: int) -> "Floats":
        """Rows over the cells of the grid, whose profiles all have this `pass_key`."""

    def pass_key(self, profile: "Profile") -> int:
        """Profiles with the same key can be computed in one pass."""
        return 0

    def mix(self, exposure: float, parts: Parts | None) -> DiseaseWeights:
        """`exposure` is the profile's. All diseases count alike, and each infection costs a week (Eq. 1)."""
        return DiseaseWeights(exposure, (1.0,), (1.0,))

    def contact_line(self, contacts: float, employees: int) -> tuple[float, float]:
        """The intercept and slope of a given number of contacts, over the number of people present."""
        return contacts, 0.0


class Paper(Method):
    """One row: the paper's risk ratio R."""

    name = "paper"
    rival = "refined"

    def curves(self, grid: "Grid", pass_key: int) -> "Floats":
        from advisor.model.wave.paper import risk_ratios

        return risk_ratios(grid, days=pass_key)[None]

    def pass_key(self, profile: "Profile") -> int:
        return profile.testing_days


class Refined(Method):
    """One row: R from a branching process."""

    name = "refined"
    rival = "paper"

    def curves(self, grid: "Grid", pass_key: int) -> "Floats":
        from advisor.model.wave.refined import risk_ratios

        return risk_ratios(grid)[None]


class Endemic(Method):
    """A row for each disease: S, the colleagues infected for each outside case."""

    name = "endemic"
    counts_sick_days = True
    unused_fields = ()

    def curves(self, grid: "Grid", pass_key: int) -> "Floats":
        from advisor.model.everyday.spread import spread_in_one_group

        return spread_in_one_group(grid)

    def mix(self, exposure: float, parts: Parts | None) -> DiseaseWeights:
        """Each disease weighs as its share of the staff's illnesses. Vaccination changes only some of them."""
        parts = parts or {}
        of_region = sum(parts.values())
        by_disease = [parts.get(name, 0) * (exposure if each.has_vaccine else 1) for name, each in DISEASES.items()]
        if of_staff := sum(by_disease):
            shares = [each / of_staff for each in by_disease]
        else:
            shares = [float(name == "other") for name in DISEASES]
        weeks = [share * (each.sick_days / WORKING_DAYS) for share, each in zip(shares, DISEASES.values(), strict=True)]
        return DiseaseWeights(of_staff / of_region if of_region else 1.0, tuple(shares), tuple(weeks))

    def contact_line(self, contacts: float, employees: int) -> tuple[float, float]:
        """The number is for a full house, and an empty one would have a third of it."""
        return contacts / 3, 2 * contacts / (3 * employees)


METHODS = {each.name: each for each in (Paper(), Refined(), Endemic())}
