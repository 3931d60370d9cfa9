"""Advice as schemas 0001 and 0002 stored it, which left part of each outcome to be worked out on reading.

The constants here are those of the releases that wrote it. They never follow the model.
"""

from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

from advisor.domain.advice import Advice, Previous
from advisor.domain.figure import Estimate, Figure
from advisor.domain.illness_trend import IllnessTrend
from advisor.model.everyday.diseases import Level, Parts
from advisor.model.front import Front
from advisor.model.illness import DiseaseWeights, Illness
from advisor.model.kinds.limit import LimitDecision
from advisor.model.kinds.restricting import MeasureResults
from advisor.model.kinds.wave import WaveDecision
from advisor.model.outcome import Assumed, Effect, Lever, LimitOutcome, OtherMethod, Outcome, WaveOutcome
from advisor.model.profile import Profile, stored_profile
from advisor.model.profile_warnings import Concern, listed
from advisor.model.units import PER

_DEFAULTS: dict[str, Any] = {
    "vaccinated": 0.5, "test_interval": 14.0, "home_productivity": 0.8, "contacts": "low", "beta": 0.1,
    "vaccine_effect": 0.8, "risk_floor": 100.0, "risk_ceiling": 1000.0, "air_changes": 2.0,
}  # fmt: skip
_SICK_DAYS = {"influenza": 3.0, "covid": 2.5, "other": 0.8}
_LEVELS: dict[Level, float] = {"low": 4.0, "usual": 7.5, "high": 9.0}
_CONTACTS_PER_COLLEAGUE = {"low": 0.1, "high": 0.2}
_Decision = TypeVar("_Decision", WaveDecision, LimitDecision)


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
        illness_trend=_course(figure),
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
    bounds = (profile.fewest_present, profile.most_present)
    front = Front.unpacked(profile, _illness(row, profile, figure), row.risk_ratios, bounds)
    announced = (row.details.get("announced") or [row.recommended_present])[0]  # the first release knew no other
    stored = row.details["alternatives"]

    def as_stored(decision: _Decision) -> _Decision:
        numbers = {"recommended_present": row.recommended_present, "announced_present": announced}
        return replace(decision, limited_by=row.limited_by, **numbers)

    outcome: WaveOutcome | LimitOutcome
    if profile.kind == "wave":
        other_method = stored["other_method"] and OtherMethod(**stored["other_method"])
        outcome = as_stored(WaveDecision.on_front(front)).outcome(_measures(stored), other_method)
        contacts = _contacts(profile.group_contacts[0], row.recommended_present)
    else:
        outcome = as_stored(LimitDecision.on_front(front)).outcome(_measures(stored))
        outcome = replace(outcome, sick_days=replace(outcome.sick_days, expected=None))
        contacts = _contacts(profile.group_contacts[0], profile.employees)
    return replace(
        outcome,
        front=replace(outcome.front, background_present=row.background_present),
        assumed=Assumed(contacts, profile.test_interval < 14, profile.air_changes == 2),
        concerns=_concerns(profile),
    )


def _illness(row: Any, profile: Profile, figure: Figure) -> Illness:
    weights, parts, level = DiseaseWeights(profile.exposure, (1.0,), (1.0,)), None, None
    if profile.kind == "limit" or (figure.estimate and figure.reported):
        parts = {name: figure.parts.get(name, 0.0) for name in _SICK_DAYS}
        level = _level(parts) if len(figure.parts) > 1 else None
        weights = _mix(profile, parts) if profile.kind == "limit" else weights
    return Illness(row.incidence, min(row.incidence * weights.exposure, PER), row.rho, weights, parts, level)


def _contacts(given: float | str, present: int) -> float:
    return 5 + _CONTACTS_PER_COLLEAGUE[given] * present if isinstance(given, str) else given


def _concerns(profile: Profile) -> tuple[Concern, ...]:
    words = [given for given in profile.group_contacts if isinstance(given, str)]
    implied = max((_contacts(word, profile.employees) for word in words), default=0)
    many = any(not isinstance(given, str) and given > 50 for given in profile.group_contacts)
    return tuple(
        listed(profile, implied if implied > 50 else None, many, profile.kind == "limit" and profile.beta > 0.03)
    )


def _level(parts: Parts) -> Level:
    sick_days = sum(value * _SICK_DAYS[name] for name, value in parts.items()) / 1000
    return next((level for level, end in _LEVELS.items() if sick_days < end), "very_high")


def _mix(profile: Profile, parts: Parts) -> DiseaseWeights:
    own = [value * (1 if name == "other" else profile.exposure) for name, value in parts.items()]
    shares = tuple(part / sum(own) for part in own) if any(own) else (0.0, 0.0, 1.0)
    weeks = tuple(share * (days / 5) for share, days in zip(shares, _SICK_DAYS.values(), strict=True))
    return DiseaseWeights(sum(own) / sum(parts.values()) if any(parts.values()) else 1.0, shares, weeks)


def _measures(stored: dict[str, Any]) -> MeasureResults:
    def records(rows: list[Any]) -> list[Any]:
        """The second release wrote the keys only once, as a first row."""
        return (
            [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] if rows and isinstance(rows[0], list) else rows
        )

    levers = tuple(Lever(**lever) for lever in records(stored["levers"]))
    return levers, tuple(Effect(**effect) for effect in records(stored.get("measures", stored["levers"])))
