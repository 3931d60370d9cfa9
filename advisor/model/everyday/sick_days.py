"""Estimates a site's total sick days in a week, and how many people are off work."""

from advisor.model.illness import Illness
from advisor.model.units import PER, WORKING_DAYS

# A share of the region's illness. It is calibrated so that a default office has the region's sick days in all.
_CAUGHT_ELSEWHERE = 0.75
_DOUBT = 0.3  # the relative error of the expected sick days, as found against insurers' counts
_ALL_BUT_UNUSUAL_DAYS = 0.95


def expected_sick_days(illness: Illness, employees: int, caught_at_work: float) -> float:
    weeks_lost = _CAUGHT_ELSEWHERE * illness.staff_incidence / PER * sum(illness.weights.loss_weights)
    return caught_at_work + WORKING_DAYS * employees * weeks_lost


def people_off_at_most(mean: float, employees: int) -> int:
    """Return the 95th percentile of a negative binomial with this mean and the variance mean + (0.3·mean)²."""
    shape = _DOUBT**-2
    failure = mean / (mean + shape)
    people, chance = 0, (1 - failure) ** shape
    up_to_here = chance
    while up_to_here < _ALL_BUT_UNUSUAL_DAYS and people < employees:
        chance *= failure * (people + shape) / (people + 1)
        up_to_here += chance
        people += 1
    return people
