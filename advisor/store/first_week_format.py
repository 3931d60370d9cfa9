"""Reads advice as schemas 0001 and 0002 stored it. They left part of each outcome to be computed on reading.

The constants here are those of the releases that wrote the data. They must not change with the model.
"""

from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

from pydantic import BaseModel

from advisor.domain.advice import Advice, Previous
from advisor.domain.figure import Figure
from advisor.domain.illness_trend import IllnessTrend
from advisor.domain.organization import Regions
from advisor.model.everyday.diseases import Level, Parts
from advisor.model.front import Front
from advisor.model.illness import DiseaseWeights, Illness
from advisor.model.kinds.limit import LimitDecision
from advisor.model.kinds.restricting import MeasureResults
from advisor.model.kinds.wave import WaveDecision
from advisor.model.outcome import Assumed, Effect, Lever, Limit, LimitOutcome, OtherMethod, Outcome, WaveOutcome
from advisor.model.profile import Profile
from advisor.model.profile_warnings import Concern, listed
from advisor.model.units import PER
from advisor.store.stored_values import Unreadable, check_curves, profile_of, validated

_DEFAULTS: dict[str, Any] = {
    "vaccinated": 0.5, "test_interval": 14.0, "home_productivity": 0.8, "contacts": "low", "beta": 0.1,
    "vaccine_effect": 0.8, "risk_floor": 100.0, "risk_ceiling": 1000.0, "air_changes": 2.0,
}  # fmt: skip
_SICK_DAYS = {"influenza": 3.0, "covid": 2.5, "other": 0.8}
_LEVELS: dict[Level, float] = {"low": 4.0, "usual": 7.5, "high": 9.0}
_CONTACTS_PER_COLLEAGUE = {"low": 0.1, "high": 0.2}
_Decision = TypeVar("_Decision", WaveDecision, LimitDecision)


class _Alternatives(BaseModel):
    levers: list[Any] = []
    measures: list[Any] | None = None
    other_method: OtherMethod | None = None


class _Details(BaseModel):
    regions: Regions
    alternatives: _Alternatives
    previous: tuple[date, int] | None
    shared_anew: bool = False
    announced: tuple[int, int, Any] | None = None


class _Week(BaseModel):
    profile: dict[str, Any]
    figure: dict[str, Any]
    details: _Details


class _Results(BaseModel):
    incidence: float
    rho: float
    background_present: int
    recommended_present: int
    limited_by: Limit


def advice_of(columns: Any, week_start: date, curves: bytes | None) -> Advice:
    """Build the advice from a row's columns and its curves. Raise `Unreadable` if the row is damaged."""
    week: _Week = validated(_Week, columns)
    profile, figure, details = profile_of(_DEFAULTS | week.profile), _figure(week.figure), week.details
    return Advice(
        profile=profile,
        outcome=_outcome(validated(_Results, columns), details, curves, profile, figure) if curves else None,
        figure=figure,
        regions=details.regions,
        week_start=week_start,
        previous=Previous(*details.previous, details.shared_anew) if details.previous else None,
        illness_trend=_illness_trend(figure),
        curves=curves or b"",
    )


def _figure(stored: dict[str, Any]) -> Figure:
    if isinstance(estimate := stored.get("estimate"), dict):
        stored = stored | {"estimate": estimate | {"likely_within": 1.22}}
    figure: Figure = validated(Figure, stored)
    return figure


def _illness_trend(figure: Figure) -> IllnessTrend | None:
    if not (figure.estimate and figure.reported and figure.trend and (surveyed := figure.trend[-1])):
        return None
    change = figure.reported / surveyed
    return IllnessTrend("rising" if change > 1.1 else "falling" if change < 1 / 1.1 else "steady")


def _outcome(row: _Results, details: _Details, curves: bytes, profile: Profile, figure: Figure) -> Outcome:
    if profile.kind != "wave" and figure.reported is None:
        raise Unreadable("it has results, but no figure")
    illness = _illness(row, profile, figure)
    check_curves(curves, profile.employees, rows=len(illness.weights.risk_weights))
    front = Front.unpacked(profile, illness, curves, bounds=(profile.fewest_present, profile.most_present))
    announced = details.announced[0] if details.announced else row.recommended_present  # schema 0001 knew no other
    if not (0 <= announced <= profile.employees and 0 <= row.recommended_present <= profile.employees):
        raise Unreadable("it advises more people than the site has")
    stored = details.alternatives

    def as_stored(decision: _Decision) -> _Decision:
        numbers: dict[str, Any] = {"recommended_present": row.recommended_present, "announced_present": announced}
        return replace(decision, limited_by=row.limited_by, **numbers)

    outcome: WaveOutcome | LimitOutcome
    if profile.kind == "wave":
        outcome = as_stored(WaveDecision.on_front(front)).outcome(_measures(stored), stored.other_method)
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


def _illness(row: _Results, profile: Profile, figure: Figure) -> Illness:
    weights, parts, level = DiseaseWeights(profile.exposure, (1.0,), (1.0,)), None, None
    if profile.kind == "limit" or (figure.estimate and figure.reported):
        parts = {name: figure.parts.get(name, 0.0) for name in _SICK_DAYS}
        level = _level(parts) if len(figure.parts) > 1 else None
        weights = _disease_weights(profile, parts) if profile.kind == "limit" else weights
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


def _disease_weights(profile: Profile, parts: Parts) -> DiseaseWeights:
    own = [value * (1 if name == "other" else profile.exposure) for name, value in parts.items()]
    shares = tuple(part / sum(own) for part in own) if any(own) else (0.0, 0.0, 1.0)
    weeks = tuple(share * (days / 5) for share, days in zip(shares, _SICK_DAYS.values(), strict=True))
    return DiseaseWeights(sum(own) / sum(parts.values()) if any(parts.values()) else 1.0, shares, weeks)


def _measures(stored: _Alternatives) -> MeasureResults:
    effects = stored.levers if stored.measures is None else stored.measures
    return validated(tuple[Lever, ...], _records(stored.levers)), validated(tuple[Effect, ...], _records(effects))


def _records(rows: list[Any]) -> list[Any]:
    """Return the rows as dicts. Schema 0002 stored the keys only once, as a first row."""
    if not (rows and isinstance(rows[0], list)):
        return rows
    keys, values = validated(list[str], rows[0]), validated(list[list[Any]], rows[1:])
    return [dict(zip(keys, row, strict=False)) for row in values]
