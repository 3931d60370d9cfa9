"""Converts a region's incidence into the illness and the background risk ρ of one site."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from advisor.model.allowed_values import INCIDENCE
from advisor.model.everyday.diseases import DISEASES, Level, Parts, checked_parts, level_number_of, level_of
from advisor.model.profile import Profile
from advisor.model.units import PER, WORKING_DAYS

Incidence = float | Parts


def background_risk(incidence: float, employees: int) -> float:
    """Return ρ = 1 − (1 − p)ⁿ, the chance that at least one employee is infected outside work in a week.

    p is the 7-day incidence as a probability. This is the ρ of Eq. 8, which section 4 of the paper derives.
    """
    chance = incidence / PER
    return -math.expm1(employees * math.log1p(-chance)) + 0.0 if chance < 1 else 1.0


class DiseaseWeights(NamedTuple):
    """The weights with which the rows of a profile's curves are added up in one week."""

    exposure: float  # the staff's incidence over the region's
    risk_weights: tuple[float, ...]  # they give the risk ratio R
    loss_weights: tuple[float, ...]  # they give the working weeks that are lost for each outside case


@dataclass(frozen=True)
class Illness:
    incidence: float  # the region's, per 100,000 in a week
    staff_incidence: float  # the same, adjusted for the staff's vaccination
    rho: float  # the chance that at least one of the staff is infected outside work
    weights: DiseaseWeights
    parts: Parts | None = None  # the incidence by disease, where that is known
    level: Level | None = None  # only of all respiratory illness together
    level_number: float | None = None  # Λ, from which the level follows. The first releases did not store it

    @classmethod
    def of(
        cls, employees: int, incidence: float, weights: DiseaseWeights, parts: Parts | None, level: Level | None
    ) -> "Illness":
        staff_incidence = min(incidence * weights.exposure, PER)
        rho = background_risk(staff_incidence, employees)
        level_number = level_number_of(parts) if parts and level else None
        return cls(incidence, staff_incidence, rho, weights, parts, level, level_number)


def as_one_disease(profile: Profile, incidence: Incidence, _disease: str = "other") -> Illness:
    """Return the illness as the paper sees it: all diseases are alike, and each infection costs a week (Eq. 1)."""
    total, parts, level = _checked(incidence)
    return Illness.of(profile.employees, total, DiseaseWeights(profile.exposure, (1.0,), (1.0,)), parts, level)


def by_disease(profile: Profile, incidence: Incidence, disease: str = "other") -> Illness:
    """Return the illness with each disease weighted by its share. A plain number counts as `disease`."""
    total, parts, level = _checked(incidence)
    parts = parts or checked_parts({disease: total})
    return Illness.of(profile.employees, total, _weights_by_disease(profile.exposure, parts), parts, level)


def _checked(incidence: Incidence) -> tuple[float, Parts | None, Level | None]:
    """Validate an incidence. Return the total, with its parts and its level if it has any."""
    if not isinstance(incidence, Mapping):
        return INCIDENCE.checked("incidence", incidence), None, None
    parts = checked_parts(incidence)
    level = level_of(parts) if len(incidence) > 1 else None  # one disease alone says nothing of the season
    return min(sum(parts.values()), PER), parts, level


def _weights_by_disease(exposure: float, parts: Parts) -> DiseaseWeights:
    """Return the weight of each disease. The staff's vaccination only changes the diseases that have a vaccine."""
    of_region = sum(parts.values())
    among_staff = [parts[name] * (exposure if disease.has_vaccine else 1) for name, disease in DISEASES.items()]
    if of_staff := sum(among_staff):
        shares = [part / of_staff for part in among_staff]
    else:
        shares = [float(name == "other") for name in DISEASES]
    weeks_off = [disease.sick_days / WORKING_DAYS for disease in DISEASES.values()]
    losses = [share * weeks for share, weeks in zip(shares, weeks_off, strict=True)]
    return DiseaseWeights(of_staff / of_region if of_region else 1.0, tuple(shares), tuple(losses))
