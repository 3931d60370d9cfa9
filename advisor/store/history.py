"""Each week's advice. A front is kept as its risk curve, which all weeks of one profile share."""

import hashlib
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, replace
from datetime import date, datetime
from typing import Any

import numpy as np
from sqlalchemy import Connection, insert, select, update

from advisor.advice import Advice, Announced, Estimate, Figure
from advisor.model.planning import plan_on_curve
from advisor.model.profile import DEFAULTS, Profile
from advisor.store.announced import ANNOUNCED, announced_of
from advisor.store.database import AnyRow, AnySelect, upsert
from advisor.store.organizations import regions_of
from advisor.store.tables import advice as table
from advisor.store.tables import curves

_RESULTS = ("incidence", "rho", "background_present", "recommended_present", "limited_by")
_UNSAID: dict[str, Any] = DEFAULTS | {"departments": []}  # no default ever changes, so none needs storing
_WITH_CURVE = select(table, curves.c.risk_ratios).outerjoin(curves)


@dataclass(frozen=True)
class Week:
    """A stored week in brief."""

    id: int
    week_start: date
    announced: Announced | None  # None: there was no figure


def weeks_since(db: Connection, ids: Sequence[int], since: date) -> dict[int, list[Week]]:
    """These organizations' weeks, oldest first."""
    found: dict[int, list[Week]] = {each: [] for each in ids}
    brief = select(table.c.organization_id, table.c.id, table.c.week_start, *ANNOUNCED)
    for owner, which, week_start, *numbers in db.execute(
        brief.where(table.c.organization_id.in_(ids), table.c.week_start >= since).order_by(table.c.week_start)
    ):
        found[owner].append(Week(which, week_start, announced_of(*numbers)))
    return found


def save(db: Connection, new: dict[int, Advice], now: datetime) -> dict[int, int]:
    """Store advice by organization id, and answer the ids it got. One with an id replaces a week without a figure."""
    packed, rows = {}, list[dict[str, Any]]()
    for owner, advice in new.items():
        digest = None
        if advice.plan:
            data = advice.plan.curves.astype("<f8").tobytes()
            digest = hashlib.sha256(data).hexdigest()[:32]
            packed[digest] = data
        rows.append(_columns(advice) | {"organization_id": owner, "curve": digest, "created_at": now})
    # Sorted, so that two workers who store the same curves cannot deadlock.
    upsert(db, curves, [{"digest": key, "risk_ratios": packed[key]} for key in sorted(packed)], replace=False)

    ids = {owner: advice.id for owner, advice in new.items() if advice.id}
    for row in rows:
        if row["organization_id"] in ids:
            db.execute(update(table).where(table.c.id == ids[row["organization_id"]]), row)
    if fresh := [row for row in rows if row["organization_id"] not in ids]:
        inserted = db.execute(insert(table).returning(table.c.organization_id, table.c.id), fresh)
        ids |= {row.organization_id: row.id for row in inserted}
    return ids


def of_organization(db: Connection, owner: int, last: int | None = None) -> list[Advice]:
    """Oldest first."""
    query = _WITH_CURVE.where(table.c.organization_id == owner).order_by(table.c.week_start.desc()).limit(last)
    return _load(db, query)[::-1]


def latest(db: Connection, owner: int, week_start: date) -> Advice | None:
    """That week's advice, or the one before or, failing both, after it."""
    own = _WITH_CURVE.where(table.c.organization_id == owner)
    order = (table.c.week_start > week_start, table.c.week_start.desc())
    return next(iter(_load(db, own.order_by(*order).limit(1))), None)


def by_ids(db: Connection, ids: Sequence[int]) -> dict[int, Advice]:
    return {each.id: each for each in _load(db, _WITH_CURVE.where(table.c.id.in_(ids)))}


def _columns(advice: Advice) -> dict[str, Any]:
    previous = advice.previous
    return {
        "week_start": advice.week_start,
        "state": advice.state,
        **{name: getattr(advice.plan, name, None) for name in _RESULTS},
        "profile": {name: value for name, value in advice.profile.items() if value != _UNSAID.get(name, MISSING)},
        "figure": _figure_as_json(advice.figure),
        "details": {
            "regions": advice.regions,
            "alternatives": {key: _as_table(value) for key, value in advice.alternatives.items()},
            "previous": previous and (previous[0].isoformat(), previous[1]),
            "announced": advice.announced,
            "shared_anew": advice.shared_anew,
        },
    }


def _load(db: Connection, query: AnySelect) -> list[Advice]:
    return [_advice(row) for row in db.execute(query)]


def _advice(row: AnyRow) -> Advice:
    figure, previous, plan = _figure(row.figure), row.details["previous"], None
    fields = {"employees": 0, **_UNSAID, **row.profile}
    if row.curve:
        profile = Profile(**fields)
        rows = np.frombuffer(row.risk_ratios, "<f8").reshape(-1, profile.employees + 1)
        plan = plan_on_curve(profile, figure.for_method(profile.method), rows)
        # What was advised stands, whatever a later version of the model would say.
        plan = replace(plan, **{name: getattr(row, name) for name in _RESULTS})
    return Advice(
        id=row.id,
        week_start=row.week_start,
        regions=regions_of(row.details["regions"]),
        profile=fields,
        figure=figure,
        plan=plan,
        alternatives={key: _from_table(value) for key, value in row.details["alternatives"].items()},
        previous=previous and (date.fromisoformat(previous[0]), previous[1]),
        shared_anew=row.details.get("shared_anew", False),
    )


def _as_table(value: Any) -> Any:
    """A list of records, with their keys only once. Two rows of advice then fit on a page of SQLite's."""
    return [list(value[0]), *(list(each.values()) for each in value)] if isinstance(value, list) and value else value


def _from_table(value: Any) -> Any:
    if isinstance(value, list) and value and isinstance(value[0], list):
        return [dict(zip(value[0], each, strict=True)) for each in value[1:]]
    return value


def _figure_as_json(figure: Figure) -> dict[str, Any]:
    stored = {name: value for name, value in vars(figure).items() if value != getattr(Figure, name, None)}
    stored |= {"day": figure.day and figure.day.isoformat(), "trend": figure.trend}
    if estimate := figure.estimate:
        state = estimate.state_influenza
        stored["estimate"] = vars(estimate) | {"state_influenza": state and _figure_as_json(state)}
    return stored


def _figure(stored: dict[str, Any]) -> Figure:
    typed: dict[str, Any] = {
        "day": stored["day"] and date.fromisoformat(stored["day"]),
        "regions": regions_of(stored["regions"]),
        "trend": tuple(stored["trend"]),
    }
    if estimate := stored.get("estimate"):
        typed["estimate"] = Estimate(
            weeks_ahead=estimate["weeks_ahead"],
            parts=tuple((name, value) for name, value in estimate["parts"]),
            missing=tuple(estimate["missing"]),
            state_influenza=estimate["state_influenza"] and _figure(estimate["state_influenza"]),
        )
    return Figure(**stored | typed)
