"""The three parts of respiratory illness. The table is our estimate; docs/everyday.md says what it was held against."""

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
    sick_leave: float  # the share of cases who take it when symptoms begin
    sick_days: float  # for each illness, on average over all cases
    has_vaccine: bool  # and a test

    @property
    def infectious_days(self) -> int:
        return self.days_before_symptoms + self.days_with_symptoms


DISEASES = {
    "influenza": Disease(1, 2, 0.6, 3.0, True),
    "covid": Disease(2, 2, 0.5, 2.5, True),
    "other": Disease(1, 2, 0.2, 0.8, False),
}
GENERATIONS = 4  # of a chain that are followed: about the paper's 14 days
LEVELS: dict[Level, float] = {"low": 4.0, "usual": 7.5, "high": 9.0, "very_high": float("inf")}  # each one's end


def checked_parts(parts: Parts) -> dict[str, float]:
    """All three parts, with 0 for one that is not named."""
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
    """What these illnesses cost 100 people in a week, wherever they were caught."""
    return sum(value * DISEASES[name].sick_days for name, value in parts.items()) / 1000


def level_of(parts: Parts) -> Level:
    sick_days = sick_days_of(parts)
    return next(level for level, end in LEVELS.items() if sick_days < end)


def level_number_of(parts: Parts) -> float:
    """Λ as it is published."""
    return round(sick_days_of(parts), 4)
