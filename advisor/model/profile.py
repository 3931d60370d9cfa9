"""An organization's profile. Flags, forms, import columns and JSON all follow from this definition."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from numbers import Real
from typing import Any

from advisor.errors import InputError

PER = 100_000  # incidence counts cases per this many people
LONGEST_OUTBREAK = 14  # days, after which symptoms have shown
BETAS = {"delta": 0.04, "omicron": 0.10}
BASE_CONTACTS = 5.0
CONTACTS_PER_COLLEAGUE = {"low": 0.10, "high": 0.20}
PLAUSIBLE_CONTACTS = 50


@dataclass(frozen=True)
class Domain:
    """What a field may hold: a number in a range, one of some words, or either."""

    bounds: tuple[float, float] | None = None
    words: Mapping[str, Any] = field(default_factory=dict)
    whole: bool = False
    share: bool = False

    def holds(self, number: float) -> bool:
        if self.bounds is None or not self.bounds[0] <= number <= self.bounds[1]:
            return False
        return not self.whole or number == int(number)

    def checked(self, name: str, value: Any) -> Any:
        if isinstance(value, str) and value in self.words:
            return self.words[value]
        if (value is None or value == math.inf) and None in self.words.values():
            return None
        number: Any = value
        if isinstance(value, Real) and not isinstance(value, bool) and self.holds(number):
            return int(number) if self.whole else float(number) + 0.0  # adding 0.0 turns -0.0 into 0.0
        raise self.refusal(name, value)

    def refusal(self, name: str, value: object) -> InputError:
        said: dict[str, Any] = {"value": str(value)[:60], "words": ", ".join(self.words)}
        if self.bounds is None:
            return InputError('must be one of %(words)s, not "%(value)s"', name, **said)
        low, high = self.bounds
        said |= {"low": f"{low:g}", "high": f"{high:g}"}
        if self.words:
            return InputError('must be %(words)s or a number from %(low)s to %(high)s, not "%(value)s"', name, **said)
        if self.whole:
            return InputError('must be a whole number from %(low)s to %(high)s, not "%(value)s"', name, **said)
        if self.share:
            said["percent"] = f"{100 * high:g}%"
            return InputError(
                'must be a share from %(low)s to %(high)s (up to %(percent)s), not "%(value)s"', name, **said
            )
        return InputError('must be a number from %(low)s to %(high)s, not "%(value)s"', name, **said)


def _field(domain: Domain, default: Any = MISSING) -> Any:
    return field(default=default, metadata={"domain": domain})


SHARE = Domain((0, 1), share=True)
INCIDENCE = Domain((0, PER))


@dataclass(frozen=True, kw_only=True, slots=True)
class Profile:
    """The model's inputs. docs/model.md gives the source of each default."""

    employees: int = _field(Domain((1, 100_000), whole=True))
    vaccinated: float = _field(SHARE, 0.5)
    test_interval: float = _field(Domain((1, LONGEST_OUTBREAK)), 14.0)  # days
    home_productivity: float = _field(Domain((0, 2), share=True), 0.8)
    contacts: float | str = _field(Domain((0, 500), {"low": "low", "high": "high"}), "low")  # a day
    beta: float = _field(Domain((0, 1), BETAS, share=True), BETAS["omicron"])
    vaccine_effect: float = _field(SHARE, 0.8)
    min_occupancy: float = _field(SHARE, 0.0)
    max_occupancy: float = _field(SHARE, 1.0)
    risk_floor: float = _field(INCIDENCE, 100.0)
    risk_ceiling: float | None = _field(Domain((0, PER), {"none": None}), 1000.0)
    method: str = _field(Domain(words={"paper": "paper", "refined": "refined"}), "paper")
    test_sensitivity: float = _field(SHARE, 1.0)
    regional_vaccinated: float | None = _field(Domain((0, 1), {"none": None}, share=True), None)
    visitor_contacts: float = _field(Domain((0, 1_000_000)), 0.0)  # a working day, all staff together

    def __post_init__(self) -> None:
        for name, domain in DOMAINS.items():
            value = getattr(self, name)
            if value is not DEFAULTS.get(name, MISSING):
                object.__setattr__(self, name, domain.checked(name, value))
        self._refuse_contradictions()

    def _refuse_contradictions(self) -> None:
        if self.min_occupancy > self.max_occupancy:
            raise _above("min_occupancy", "max_occupancy", self.max_occupancy)
        if self.risk_ceiling is not None and self.risk_floor > self.risk_ceiling:
            raise _above("risk_floor", "risk_ceiling", self.risk_ceiling)
        if self.fewest_present > self.most_present:
            raise InputError(
                "no whole number of the %(employees)s employees lies between min_occupancy and max_occupancy",
                "min_occupancy",
                employees=self.employees,
            )
        if self.regional_vaccinated == 1 and self.vaccine_effect == 1:
            raise InputError(
                "must be below 1 when vaccine_effect is 1, or the region could have no cases",
                "regional_vaccinated",
            )

    @property
    def fewest_present(self) -> int:
        return math.ceil(self.min_occupancy * self.employees - 1e-9)  # 0.07 * 100 is a hair above 7

    @property
    def most_present(self) -> int:
        return math.floor(self.max_occupancy * self.employees + 1e-9)

    @property
    def vaccinated_colleagues(self) -> int:
        """nv. The first case counts as unvaccinated."""
        return min(math.floor(self.vaccinated * self.employees + 0.5), self.employees - 1)

    @property
    def beta_vaccinated(self) -> float:
        return (1 - self.vaccine_effect) * self.beta

    @property
    def contact_line(self) -> tuple[float, float]:
        """κ as a line over the number present: intercept and slope."""
        if isinstance(self.contacts, str):
            return BASE_CONTACTS, CONTACTS_PER_COLLEAGUE[self.contacts]
        return self.contacts, 0.0

    def contacts_at(self, present: int) -> float:
        base, slope = self.contact_line
        return base + slope * present

    @property
    def contacts_are_implausible(self) -> bool:
        """`low` and `high` were made for about 100 people, and grow without bound."""
        return isinstance(self.contacts, str) and self.contacts_at(self.employees) > PLAUSIBLE_CONTACTS

    @property
    def visitor_arrivals(self) -> float:
        """a: infections that visitors bring in, for each one that staff catch outside."""
        mean_beta = self.beta * (1 - self.vaccine_effect * self.vaccinated)
        return 5 * self.visitor_contacts * mean_beta / self.employees

    @property
    def exposure(self) -> float:
        """The staff's incidence over the region's, from their vaccination rates."""
        if self.regional_vaccinated is None:
            return 1.0
        effect = self.vaccine_effect
        return (1 - effect * self.vaccinated) / (1 - effect * self.regional_vaccinated)

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in DOMAINS}


def _above(name: str, other: str, limit: float) -> InputError:
    return InputError("must be from 0 to %(other)s, which is %(limit)s", name, other=other, limit=f"{limit:g}")


DOMAINS: dict[str, Domain] = {each.name: each.metadata["domain"] for each in fields(Profile)}
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Profile) if each.default is not MISSING}
