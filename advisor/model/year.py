"""Computes the advice of one profile for many weeks at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from advisor.model.curves import Curves
from advisor.model.everyday.diseases import Parts
from advisor.model.everyday.ladder import ladders
from advisor.model.everyday.step_count import WeekWithSteps
from advisor.model.everyday.steps import CAUTIONS
from advisor.model.front import output_curve, total_productivity
from advisor.model.grid import Floats, Ints
from advisor.model.illness import Illness, by_disease
from advisor.model.kinds.restricting import RestrictingDecision
from advisor.model.limits import ROUNDING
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


def year_of(
    decision_type: type[RestrictingDecision], profile: Profile, curves: Curves, weeks: Sequence[Illness]
) -> Year:
    output = output_curve(profile, curves)
    at_once = max(_CELLS // profile.employees, 1)
    passes = [
        _weeks(decision_type, profile, curves, output, weeks[at : at + at_once]) for at in range(0, len(weeks), at_once)
    ]
    announced, cost, with_everybody = (np.concatenate(column) for column in zip(*passes, strict=True))
    full = profile.usual_present
    lost = WORKING_DAYS * profile.employees * float((output[full] - output[announced]).sum())
    return Year(announced.tolist(), int((announced < full).sum()), float(cost.sum()), float(with_everybody.sum()), lost)


def _weeks(
    decision_type: type[RestrictingDecision], profile: Profile, curves: Curves, output: Floats, weeks: Sequence[Illness]
) -> tuple[Ints, Floats, Floats]:
    """Return for each week the announced number, and the cost of illness with that number and with the usual one."""
    fewest, most = profile.advisable
    staff = np.array([[week.staff_incidence] for week in weeks])
    rows = curves.rows[:, fewest : most + 1]
    risk = np.dot([week.weights.risk_weights for week in weeks], rows)
    loss = np.dot([week.weights.loss_weights for week in weeks], rows)
    productivity = total_productivity(output[fewest : most + 1], staff, loss)
    # The rule of `RestrictingDecision.on_front`, for all weeks in one pass.
    within = decision_type.limits_of(profile).tolerated_incidence(risk, loss) >= staff / ROUNDING
    allowed = np.maximum(within.sum(axis=1) - 1, 0)
    recommended = (productivity * within).argmax(axis=1)
    announced = np.where(recommended == productivity.argmax(axis=1), allowed, recommended)

    def cost(losses: Floats) -> Floats:
        weeks_lost: Floats = np.minimum(staff[:, 0] / PER * losses, 1)
        return decision_type.days_in_a_lost_week * profile.employees * weeks_lost

    return announced + fewest, cost(loss[np.arange(len(weeks)), announced]), cost(loss[:, -1])


@dataclass(frozen=True)
class YearWithSteps:
    taken: list[int]  # for each week
    sick_days_usual: float  # caught at work, without any step
    sick_days_saved: float
    working_days_lost: float


def years_with_steps(profile: Profile, weeks: Sequence[Parts | None]) -> dict[str, YearWithSteps]:
    """Return the year's steps for each caution. The weeks are consecutive, and one without a figure is None."""
    (ladder,) = ladders([profile])
    illnesses = [by_disease(profile, parts) if parts else None for parts in weeks]
    years = {}
    for caution in CAUTIONS:
        taken, usual, saved, lost = [0], 0.0, 0.0, 0.0
        for illness in illnesses:
            week = illness and WeekWithSteps.of(ladder, illness, caution, taken[-1])
            taken.append(week.count.taken if week else 0)
            if week:
                usual += week.sick_days(week.usual.spread)
            if week and week.count.taken:
                saved += week.sick_days_saved(week.advised.spread)
                lost += week.working_days_lost()
        years[caution] = YearWithSteps(taken[1:], usual, saved, lost)
    return years
