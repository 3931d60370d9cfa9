"""What a profile would have been told in each of many weeks, all at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from advisor.model.choice import choose
from advisor.model.everyday.diseases import Parts
from advisor.model.everyday.ladder import ladders
from advisor.model.everyday.step_count import Exposure, count_steps, working_days_lost
from advisor.model.everyday.steps import CAUTIONS
from advisor.model.grid import Floats, Ints
from advisor.model.methods import Method
from advisor.model.planning import output_curve
from advisor.model.profile import Profile
from advisor.model.units import PER, WORKING_DAYS

_CELLS = 500_000  # weeks times people in one pass, which bounds its memory


@dataclass(frozen=True)
class Year:
    announced: list[int]  # for each week
    restricted: int  # the weeks in which fewer could come than in its usual week
    cost: float  # of illness, when following the advice: sick days under `endemic`, else infections
    cost_with_everybody: float
    working_days_lost: float


def year_of(profile: Profile, curves: Floats, weeks: Sequence[Parts]) -> Year:
    """`weeks` has each week's incidence by disease."""
    output = output_curve(profile, curves)
    at_once = max(_CELLS // profile.employees, 1)
    passes = [_weeks(profile, curves, output, weeks[at : at + at_once]) for at in range(0, len(weeks), at_once)]
    announced, cost, with_everybody = (np.concatenate(each) for each in zip(*passes, strict=True))
    full = profile.usual_present
    lost = WORKING_DAYS * profile.employees * float((output[full] - output[announced]).sum())
    return Year(announced.tolist(), int((announced < full).sum()), float(cost.sum()), float(with_everybody.sum()), lost)


def _weeks(profile: Profile, curves: Floats, output: Floats, weeks: Sequence[Parts]) -> tuple[Ints, Floats, Floats]:
    """For each week the announced number, and the cost of illness with that many and with the usual number."""
    fewest, most = profile.advisable
    bounds = slice(fewest, most + 1)
    staff, risk_weights, loss_weights = _mixes(
        profile.model, profile.exposure, tuple(tuple(each.items()) for each in weeks)
    )
    rows = curves[: len(risk_weights[0]), bounds]
    loss = np.dot(loss_weights, rows)
    announced = choose(profile, staff[:, None], np.dot(risk_weights, rows), loss, output[bounds]).announced

    def cost(losses: Floats) -> Floats:
        unit = WORKING_DAYS if profile.model.counts_sick_days else 1
        return unit * profile.employees * np.minimum(staff / PER * losses, 1)

    return announced + bounds.start, cost(loss[np.arange(len(weeks)), announced]), cost(loss[:, -1])


@lru_cache(maxsize=16)  # most measures and all limits leave them as they are
def _mixes(method: Method, exposure: float, weeks: tuple[tuple[tuple[str, float], ...], ...]) -> tuple[Floats, ...]:
    """For each week the staff's incidence, and the weights of the curves for the risk and for the loss."""
    exposures, risk_weights, loss_weights = zip(*(method.mix(exposure, dict(parts)) for parts in weeks), strict=True)
    staff = np.minimum(np.multiply(exposures, [sum(dict(parts).values()) for parts in weeks]), PER)
    return staff, np.array(risk_weights), np.array(loss_weights)


@dataclass(frozen=True)
class YearWithSteps:
    taken: list[int]  # for each week
    sick_days_usual: float  # caught at work, without any step
    sick_days_saved: float
    working_days_lost: float


def years_with_steps(profile: Profile, weeks: Sequence[Parts | None]) -> dict[str, YearWithSteps]:
    """By caution. The weeks follow each other, and one without a figure is None."""
    (ladder,) = ladders([profile])
    exposures = [Exposure.of(parts, profile.model.mix(profile.exposure, parts)) if parts else None for parts in weeks]
    usual = sum(each.sick_days(ladder[0].spread, profile.employees) for each in exposures if each)
    years = {}
    for caution in CAUTIONS:
        taken, saved, lost = [0], 0.0, 0.0
        for each in exposures:
            taken.append(count := count_steps(ladder, each, caution, taken[-1]).taken if each else 0)
            if each and count:
                before, after = (each.sick_days(ladder[at].spread, profile.employees) for at in (0, count))
                saved += before - after
                lost += working_days_lost(ladder, count, each)
        years[caution] = YearWithSteps(taken[1:], usual, saved, lost)
    return years
