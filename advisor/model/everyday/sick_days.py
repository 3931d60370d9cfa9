"""All the sick days that a site can expect in a week."""

from advisor.model.illness import Illness
from advisor.model.units import PER, WORKING_DAYS

# Of the region's illness. It is calibrated so that a default office has the region's sick days in all.
_CAUGHT_ELSEWHERE = 0.75


def expected_sick_days(illness: Illness, employees: int, caught_at_work: float) -> float:
    weeks_lost = _CAUGHT_ELSEWHERE * illness.staff_incidence / PER * sum(illness.weights.loss_weights)
    return caught_at_work + WORKING_DAYS * employees * weeks_lost
