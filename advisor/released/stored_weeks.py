"""Advice as schemas 0001 and 0002 stored it, which left part of each outcome to be worked out on reading.

The constants here are those of the releases that wrote it. They never follow the model.
"""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from advisor.domain.advice import Advice, Previous
from advisor.domain.figure import Estimate, Figure
from advisor.domain.illness_trend import IllnessTrend
from advisor.model.alternatives import Alternatives
from advisor.model.deciding import outcome_of
from advisor.model.everyday.diseases import Level, Parts
from advisor.model.methods import DiseaseWeights
from advisor.model.outcome import Assumed, Effect, Lever, OtherMethod, Outcome
from advisor.model.planning import plan_with
from advisor.model.profile import Profile, stored_profile
from advisor.model.profile_warnings import listed
from advisor.model.units import PER

_DEFAULTS: dict[str, Any] = {
    "vaccinated": 0.5, "test_interval": 14.0, "home_productivity": 0.8, "contacts": "low", "beta": 0.1,
    "vaccine_effect": 0.8, "risk_floor": 100.0, "risk_ceiling": 1000.0, "air_changes": 2.0,
}  # fmt: skip
_SICK_DAYS = {"influenza": 3.0, "covid": 2.5, "other": 0.8}
_LEVELS: dict[Level, float] = {"low": 4.0, "usual": 7.5, "high": 9.0}
_CONTACTS_PER_COLLEAGUE = {"low": 0.1, "high": 0.2}
_DECIDED = ("incidence", "rho", "background_present", "recommended_present", "limited_by")


def advice_of(row: Any) -> Advice:
    """From a row of the table `advice`, joined with its curve."""
    profile, figure = stored_profile(_DEFAULTS | row.profile), _figure(row.figure)
    previous = None
    if stored := row.details["previous"]:
        previous = Previous(date.fromisoformat(stored[0]), stored[1], row.details.get("shared_anew", False))
    return Advice(
        profile=profile,
        outcome=_outcome(row, profile, figure) if row.risk_ratios else None,
        figure=figure,
        regions=tuple(map(tuple, row.details["regions"])),
        week_start=row.week_start,
        previous=previous,
        course=_course(figure),
        curves=row.risk_ratios or b"",
    )


def _figure(stored: dict[str, Any]) -> Figure:
    typed: dict[str, Any] = {
        "day": stored["day"] and date.fromisoformat(stored["day"]),
        "regions": tuple(map(tuple, stored["regions"])),
        "trend": tuple(stored["trend"]),
    }
    if estimate := stored.get("estimate"):
        typed["estimate"] = Estimate(
            weeks_ahead=estimate["weeks_ahead"],
            parts=tuple(map(tuple, estimate["parts"])),
            likely_within=1.22,
            missing=tuple(estimate["missing"]),
            state_influenza=estimate["state_influenza"] and _figure(estimate["state_influenza"]),
        )
    return Figure(**stored | typed)


def _course(figure: Figure) -> IllnessTrend | None:
    if not (figure.estimate and figure.reported and (surveyed := figure.trend[-1])):
        return None
    change = figure.reported / surveyed
    return IllnessTrend("rising" if change > 1.1 else "falling" if change < 1 / 1.1 else "steady")


def _outcome(row: Any, profile: Profile, figure: Figure) -> Outcome:
    by_disease = profile.model.counts_sick_days
    total, parts, level = figure.incidence, None, None
    if isinstance(given := figure.for_method(profile.model), dict):
        parts = {name: given.get(name, 0.0) for name in _SICK_DAYS}
        total = min(sum(parts.values()), PER)
        level = _level(parts) if len(given) > 1 else None
    mix = _mix(profile, parts) if parts and by_disease else DiseaseWeights(profile.exposure, (1.0,), (1.0,))
    curves = np.frombuffer(row.risk_ratios, "<f8").reshape(-1, profile.employees + 1)
    plan = plan_with(profile, total, parts, level, mix, curves, (profile.fewest_present, profile.most_present))
    announced = (row.details.get("announced") or [row.recommended_present])[0]  # the first release knew no other
    plan = replace(plan, announced_present=announced, **{name: getattr(row, name) for name in _DECIDED})

    def contacts(given: float | str, present: int) -> float:
        return 5 + _CONTACTS_PER_COLLEAGUE[given] * present if isinstance(given, str) else given

    implied = max(
        (contacts(each, profile.employees) for each in profile.group_contacts if isinstance(each, str)), default=0
    )
    many = any(not isinstance(each, str) and each > 50 for each in profile.group_contacts)
    warnings = listed(profile, implied if implied > 50 else None, many, by_disease and profile.beta > 0.03)
    crowd = profile.employees if by_disease else plan.recommended_present
    assumed = Assumed(contacts(profile.group_contacts[0], crowd), profile.test_interval < 14, profile.air_changes == 2)
    outcome = outcome_of(plan, _alternatives(row.details["alternatives"]), warnings, assumed)
    return replace(outcome, expected_sick_days=None)


def _level(parts: Parts) -> Level:
    sick_days = sum(value * _SICK_DAYS[name] for name, value in parts.items()) / 1000
    return next((level for level, end in _LEVELS.items() if sick_days < end), "very_high")


def _mix(profile: Profile, parts: Parts) -> DiseaseWeights:
    own = [value * (1 if name == "other" else profile.exposure) for name, value in parts.items()]
    shares = tuple(each / sum(own) for each in own) if any(own) else (0.0, 0.0, 1.0)
    weeks = tuple(share * (days / 5) for share, days in zip(shares, _SICK_DAYS.values(), strict=True))
    return DiseaseWeights(sum(own) / sum(parts.values()) if any(parts.values()) else 1.0, shares, weeks)


def _alternatives(stored: dict[str, Any]) -> Alternatives:
    def records(rows: list[Any]) -> list[Any]:
        """The second release wrote the keys only once, as a first row."""
        return (
            [dict(zip(rows[0], each, strict=True)) for each in rows[1:]] if rows and isinstance(rows[0], list) else rows
        )

    return Alternatives(
        levers=tuple(Lever(**each) for each in records(stored["levers"])),
        other_method=stored["other_method"] and OtherMethod(**stored["other_method"]),
        measures=tuple(Effect(**each) for each in records(stored.get("measures", stored["levers"]))),
    )
