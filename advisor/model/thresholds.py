"""The incidences at which the advice on a front would change."""

import math

import numpy as np

from advisor.model.front import Front
from advisor.model.limits import Limits
from advisor.model.units import PER


def steady_range(front: Front, limits: Limits, recommended: int) -> tuple[float | None, float | None]:
    """Return the incidence below which more people may come, and that above which fewer. Either may be None."""
    exposure, (fewest, most) = front.illness.weights.exposure, front.bounds
    if min(front.profile.group_home_productivity) >= 1 or exposure == 0:
        return None, None
    within, at = slice(fewest, most + 1), recommended - fewest
    loss, output = front.loss_curve[within], front.output_curve[within]
    allowed = limits.tolerated_incidence(front.risk_curve[within], loss)
    with np.errstate(divide="ignore", invalid="ignore"):
        # The incidence at which each point's Eq. 1 meets the recommended one's.
        crossing = PER * np.abs((output - output[at]) / (output * loss - output[at] * loss[at]))
    lower = np.minimum(allowed, crossing)[at + 1 :][output[at + 1 :] > output[at]].max(initial=0.0)
    upper = crossing[:at].min(initial=allowed[at]) if at else math.inf
    more, fewer = float(lower) / exposure, float(upper) / exposure
    return (more if 0 < more < PER else None), (fewer if max(upper, fewer) < PER else None)


def full_house_up_to(front: Front, limits: Limits) -> float | None:
    """Return the highest incidence, at the same mix of diseases, at which the limits allow a full house."""
    full, exposure = [front.bounds[1]], front.illness.weights.exposure
    (tolerated,) = limits.tolerated_incidence(front.risk_curve[full], front.loss_curve[full])
    return float(tolerated) / exposure if 0 < tolerated < PER * exposure else None
