"""From a profile's curves and an incidence to the Pareto front and the recommendation."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from advisor.model.allowed_values import INCIDENCE
from advisor.model.choice import ROUNDING, Choice, budget, choose
from advisor.model.everyday.diseases import Level, Parts, checked_parts, level_of
from advisor.model.everyday.ladder import Ladder, at_both_ends, ladders, spreads
from advisor.model.everyday.step_count import Exposure, WithSteps, count_steps
from advisor.model.grid import Floats, Ints
from advisor.model.methods import DiseaseWeights
from advisor.model.outcome import Limit
from advisor.model.plan import Plan
from advisor.model.profile import Profile
from advisor.model.risk import risk_curves
from advisor.model.units import PER

Incidence = float | Parts


def plan(profile: Profile, incidence: Incidence, steps_before: int = 0) -> Plan:
    """The front and the recommendation at a 7-day incidence per 100,000, or at its parts by disease.

    `steps_before` is the number of steps that the site took in the week before.
    """
    return plan_many([profile], [incidence], [steps_before])[0]


def plan_many(
    profiles: Sequence[Profile], incidences: Sequence[Incidence], steps_before: Sequence[int] | None = None
) -> list[Plan]:
    """`plan` for each pair, several times faster than one by one."""
    plans = [plan_on_curve(*each) for each in zip(profiles, incidences, risk_curves(profiles), strict=True)]
    if places := [at for at, profile in enumerate(profiles) if profile.steps]:
        before = [steps_before[at] if steps_before else 0 for at in places]
        stepped = with_steps([plans[at] for at in places], ladders([profiles[at] for at in places]), before)
        for at, each in zip(places, stepped, strict=True):
            plans[at] = each
    return plans


def with_steps(plans: Sequence[Plan], their_ladders: Sequence[Ladder], steps_before: Sequence[int]) -> list[Plan]:
    """The front stays that of the site without its steps. The advice becomes theirs."""
    weeks = []
    for each, ladder, before in zip(plans, their_ladders, steps_before, strict=True):
        exposure = Exposure.of(each.parts or {}, each.mix)
        weeks.append((ladder, exposure, count_steps(ladder, exposure, each.profile.caution, before)))
    ends = iter(
        spreads([end for ladder, _, count in weeks if count.taken for end in at_both_ends(ladder[: count.taken + 1])])
    )
    found = []
    for each, (ladder, exposure, count) in zip(plans, weeks, strict=True):
        steps = WithSteps(ladder, exposure, count, [next(ends), next(ends)] if count.taken else [ladder[0].spread] * 2)
        present = sum(steps.present)
        limit: Limit = "steps" if steps.home_days else "nothing" if present == each.profile.employees else "usual_week"
        numbers: dict[str, Any] = dict.fromkeys(
            ("recommended_present", "allowed_present", "announced_present"), present
        )
        found.append(replace(each, **numbers, limited_by=limit, steps=steps))
    return found


def plan_on_curve(profile: Profile, incidence: Incidence, curves: Floats) -> Plan:
    """Without the site's steps."""
    total, parts, level = _illness(profile, incidence)
    return plan_with(
        profile, total, parts, level, profile.model.mix(profile.exposure, parts), curves, profile.advisable
    )


def plan_with(
    profile: Profile,
    total: float,
    parts: Parts | None,
    level: Level | None,
    mix: DiseaseWeights,
    curves: Floats,
    bounds: tuple[int, int],
) -> Plan:
    """Algorithm 1, then the most productive point that is within the limits."""
    staff = min(total * mix.exposure, PER)
    risk = weighted(mix.risk_weights, curves)
    loss = weighted(mix.loss_weights, curves)
    output = output_curve(profile, curves)

    fewest, most = bounds
    within = slice(fewest, most + 1)
    choice = choose(profile, staff, risk[within], loss[within], output[within])
    front = pareto_front(choice.productivity)
    chance = staff / PER
    return Plan(
        profile=profile,
        incidence=total,
        staff_incidence=staff,
        rho=-math.expm1(profile.employees * math.log1p(-chance)) + 0.0 if chance < 1 else 1.0,
        background_present=int(risk.searchsorted(ROUNDING, "right")) - 1,
        recommended_present=fewest + int(choice.recommended),
        limited_by=_limited_by(profile, bounds, staff, risk, choice, front),
        budget=budget(profile, staff),
        risk_curve=risk,
        front_present=fewest + front,
        allowed_present=fewest + int(choice.allowed),
        parts=parts,
        level=level,
        curves=curves,
        output_curve=output,
        loss_curve=loss,
        announced_present=fewest + int(choice.announced),
        mix=mix,
        bounds=bounds,
    )


def _illness(profile: Profile, incidence: Incidence) -> tuple[float, Parts | None, Level | None]:
    """The checked total, with its parts and its level where there are any."""
    if not isinstance(incidence, Mapping):
        total = INCIDENCE.checked("incidence", incidence)
        return total, checked_parts({"other": total}) if profile.model.counts_sick_days else None, None
    parts = checked_parts(incidence)
    level = level_of(parts) if len(incidence) > 1 else None  # one disease alone says nothing of the season
    return min(sum(parts.values()), PER), parts, level


def _limited_by(
    profile: Profile, bounds: tuple[int, int], staff_incidence: float, risk: Floats, choice: Choice, front: Ints
) -> Limit:
    recommended = bounds[0] + int(choice.recommended)
    if choice.over_budget:
        return "over_budget"
    if recommended == profile.employees:
        return "nothing"
    if recommended == bounds[1]:
        return "usual_week" if profile.has_usual_week else "max_occupancy"
    if choice.recommended == front[-1]:
        return "productivity"
    limit = budget(profile, staff_incidence)
    if staff_incidence * risk[bounds[0] + int(choice.allowed) + 1] <= limit * ROUNDING:
        return "sick_day_limit"  # the budget would have room for one more
    return "risk_floor" if staff_incidence < limit else "risk_ceiling" if staff_incidence > limit else "background"


def pareto_front(productivity: Floats) -> Ints:
    """The places whose productivity is above that of all before them (Algorithm 1)."""
    better = np.empty(len(productivity), dtype=np.bool_)
    better[0] = True
    np.greater(productivity[1:], np.maximum.accumulate(productivity)[:-1], out=better[1:])
    return better.nonzero()[0]


def weighted(weights: Sequence[float], curves: Floats) -> Floats:
    """The weighted sum of the first rows."""
    total: Floats = curves[0] if weights == (1.0,) else np.dot(weights, curves[: len(weights)])
    return total


def output_curve(profile: Profile, curves: Floats) -> Floats:
    """The work done at each number present if nobody fell ill. It is exactly constant if home is as good."""
    home = profile.group_home_productivity
    if len(home) == 1:
        return home[0] + (1 - home[0]) / profile.employees * np.arange(profile.employees + 1)
    gains = (1 - np.array(home))[curves[-1].astype(np.intp)]
    gains[0] = np.dot(home, [each.employees for each in profile.departments])  # everybody at home
    output: Floats = gains.cumsum() / profile.employees
    return output
