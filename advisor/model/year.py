"""What a profile would have been told in each of many weeks, all at once."""

import math
from dataclasses import dataclass

import numpy as np

from advisor.model.diseases import DISEASES
from advisor.model.domain import PER
from advisor.model.grid import Floats, Ints
from advisor.model.plan import ROUNDING, WORKING_DAYS
from advisor.model.planning import WEEKS_LOST, bearable_loss, ceiling, output_curve
from advisor.model.profile import Profile

_CELLS = 500_000  # weeks times people in one pass, which bounds its memory


@dataclass(frozen=True)
class Year:
    announced: list[int]  # for each week
    restricted: int  # the weeks in which fewer could come than the site's own bounds allow
    cost: float  # of illness, when following the advice: sick days under `endemic`, else infections
    cost_with_everybody: float
    working_days_lost: float


def year_of(profile: Profile, curves: Floats, weeks: Floats) -> Year:
    """`weeks` has a row for each week: its incidence by disease. It is `plan_on_curve`, with a row for each week."""
    pieces = np.array_split(weeks, min(math.ceil(len(weeks) * profile.employees / _CELLS), len(weeks)))
    announced, cost, with_everybody = (
        np.concatenate(each) for each in zip(*(_weeks(profile, curves, piece) for piece in pieces), strict=True)
    )
    output, full = output_curve(profile, curves), profile.most_present
    lost = WORKING_DAYS * profile.employees * float((output[full] - output[announced]).sum())
    return Year(announced.tolist(), int((announced < full).sum()), float(cost.sum()), float(with_everybody.sum()), lost)


def _weeks(profile: Profile, curves: Floats, weeks: Floats) -> tuple[Ints, Floats, Floats]:
    """For each week the announced number, and the cost of illness with that many and with a full site."""
    fewest, most, endemic = profile.fewest_present, profile.most_present, profile.method == "endemic"
    own = weeks * [profile.exposure if each.has_vaccine or not endemic else 1 for each in DISEASES.values()]
    total = own.sum(axis=1, keepdims=True)
    staff = np.minimum(total, PER)
    own *= staff / np.where(total > 0, total, 1)
    # Both are times the staff's incidence.
    spread = curves[: len(DISEASES), fewest : most + 1]
    risk = own @ spread if endemic else staff * spread[0]
    loss = (own * WEEKS_LOST) @ spread if endemic else risk

    budget = np.minimum(np.maximum(staff, profile.risk_floor), ceiling(profile))
    within = (risk <= budget * ROUNDING) & (loss <= bearable_loss(profile) * ROUNDING)
    allowed, ill = np.maximum(within.sum(axis=1) - 1, 0), np.minimum(loss / PER, 1)
    productivity = output_curve(profile, curves)[fewest : most + 1] * (1 - ill)
    best = np.where(within, productivity, -1).argmax(axis=1)
    announced = np.where(best == productivity.argmax(axis=1), allowed, best)
    people = profile.employees * (WORKING_DAYS if endemic else 1)
    return announced + fewest, people * ill[np.arange(len(weeks)), announced], people * ill[:, -1]
