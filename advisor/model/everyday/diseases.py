"""The properties of COVID-19, influenza and other respiratory illness. They are our estimates; see docs/everyday.md."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from advisor.errors import InputError
from advisor.model.allowed_values import INCIDENCE
from advisor.model.units import PER

Parts = Mapping[str, float]  # new illnesses per 100,000 in a week, by disease
Level = Literal["low", "usual", "high", "very_high"]


@dataclass(frozen=True)
class Disease:
    days_before_symptoms: int  # working days on which a case is infectious
    days_with_symptoms: int
    sick_leave: float  # the share of cases who take sick leave when symptoms begin
    sick_days: float  # for each illness, on average over all cases
    has_vaccine: bool  # a disease with a vaccine also has a test

    @property
    def infectious_days(self) -> int:
        return self.days_before_symptoms + self.days_with_symptoms


DISEASES = {
    "influenza": Disease(1, 2, 0.6, 3.0, True),
    "covid": Disease(2, 2, 0.5, 2.5, True),
    "other": Disease(1, 2, 0.2, 0.8, False),
}
GENERATIONS = 4  # generations of infection that are followed: about the paper's 14 days
# the upper bound of each level
LEVELS: dict[Level, float] = {"low": 4.0, "usual": 7.5, "high": 9.0, "very_high": float("inf")}


def checked_parts(parts: Parts) -> dict[str, float]:
    """Return the checked incidence of all three diseases, with 0 for one that is not given."""
    if not parts or parts.keys() - DISEASES.keys():
        unknown = ", ".join(str(name)[:60] for name in parts if name not in DISEASES)
        raise InputError(
            'its parts are %(words)s, not "%(value)s"', "incidence", words=", ".join(DISEASES), value=unknown
        )
    checked = {name: INCIDENCE.checked("incidence", parts.get(name, 0)) for name in DISEASES}
    if sum(checked.values()) > PER * (1 + 1e-12):
        raise InputError("its parts add up to more than %(limit)s", "incidence", limit=PER)
    return checked


def sick_days_of(parts: Parts) -> float:
    """Return the sick days that these illnesses cause among 100 people in a week, wherever they were caught."""
    return sum(value * DISEASES[name].sick_days for name, value in parts.items()) / 1000


def level_of(parts: Parts) -> Level:
    sick_days = sick_days_of(parts)
    return next(level for level, end in LEVELS.items() if sick_days < end)


def level_number_of(parts: Parts) -> float:
    """Return the level's number Λ, rounded as it is published. It is the sick days among 100 people in a week."""
    return round(sick_days_of(parts), 4)
