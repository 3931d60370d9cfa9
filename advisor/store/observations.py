"""Stored figures, and the state of each source."""

import sys
from array import array
from bisect import bisect_left
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, delete, select

from advisor.store.database import upsert
from advisor.store.tables import observations, sources

if TYPE_CHECKING:
    from fetchers.release import Release


@dataclass(frozen=True, kw_only=True)
class SourceState:
    name: str
    settings_digest: str
    attempted_at: datetime
    fetched_at: datetime | None = None
    not_before: datetime | None = None
    failures: int = 0
    error: str | None = None
    validators: dict[str, str] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)


def source_state(db: Connection, name: str) -> SourceState | None:
    row = db.execute(select(sources).where(sources.c.name == name)).first()
    return SourceState(**row._mapping) if row else None


def save_source_state(db: Connection, state: SourceState) -> None:
    upsert(db, sources, [vars(state)])


class Timeline:
    """One region's observations. It does without numpy, which an idle cycle would pay for."""

    def __init__(self, days: bytes = b"", incidences: bytes = b"") -> None:
        self.days, self.incidences = array("i", days), array("d", incidences)
        if sys.byteorder == "big":
            self.days.byteswap()
            self.incidences.byteswap()

    def newest_before(self, day: int) -> tuple[int, float] | None:
        at = bisect_left(self.days, day) - 1
        return (self.days[at], self.incidences[at]) if at >= 0 else None


def timeline(db: Connection, source: str, region: str) -> Timeline:
    found = select(observations.c.days, observations.c.incidences)
    row = db.execute(found.where(observations.c.source == source, observations.c.region == region)).first()
    return Timeline(*row) if row else Timeline()


def region_names(db: Connection, source: str) -> dict[str, str]:
    rows = db.execute(select(observations.c.region, observations.c.name).where(observations.c.source == source))
    return {row.region: row.name for row in rows}


def forget(db: Connection, source: str) -> None:
    db.execute(delete(observations).where(observations.c.source == source))


def save_release(db: Connection, source: str, release: "Release", drop_later: bool) -> None:
    """Revised figures replace stored ones. Days that the release lacks stay, unless it calls them unreported."""
    import numpy as np

    stored = {row.region: row for row in db.execute(select(observations).where(observations.c.source == source))}
    rows = []
    for region, series in release.series.items():
        days, values = series.days, series.values
        if old := stored.get(region):
            old_days, old_values = np.frombuffer(old.days, "<i4"), np.frombuffer(old.incidences, "<f8")
            revised_throughout = np.array_equal(old_days, days[: len(old_days)])
            kept = np.zeros(len(old_days), np.bool_) if revised_throughout else ~np.isin(old_days, days)
            if end := series.unreported_from or (drop_later and release.last_day + 1):
                kept &= old_days < end
            if kept.any():
                days, values = (np.concatenate([days, old_days[kept]]), np.concatenate([values, old_values[kept]]))
                order = days.argsort()
                days, values = days[order], values[order]
        packed = days.astype("<i4").tobytes(), values.astype("<f8").tobytes()
        if not old or (old.name, old.days, old.incidences) != (series.name, *packed):
            rows.append(
                {"source": source, "region": region, "name": series.name, "days": packed[0], "incidences": packed[1]}
            )
    upsert(db, observations, rows)
