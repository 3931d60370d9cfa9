"""Stored figures, and the state of each source."""

import sys
from array import array
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, Text, cast, delete, select

from advisor.store.database import upsert
from advisor.store.tables import observations, sources
from fetchers.regions import table_key

if TYPE_CHECKING:
    from fetchers.release import Series

# A long series is padded, so that its row keeps its size. SQLite then writes only the pages that differ.
_PADDING, _ROOM = 2**31 - 1, 256
_STAMP = select(sources.c.name, sources.c.attempted_at, sources.c.error, cast(sources.c.summary, Text)).order_by(
    sources.c.name
)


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

    def key_of(self, name: str) -> str:
        """Return the key under which the figures of an own table's region are stored."""
        return table_key(name, self.summary.get("progress", {}).get("look_alikes", ()))


def source_state(db: Connection, name: str) -> SourceState | None:
    row = db.execute(select(sources).where(sources.c.name == name)).first()
    is_sound = row and isinstance(row.failures, int) and type(row.validators) is type(row.summary) is dict
    return SourceState(**row._mapping) if row and is_sound else None


def save_source_state(db: Connection, state: SourceState) -> None:
    upsert(db, sources, [vars(state)])


def stamp(db: Connection) -> list[tuple[Any, ...]]:
    """Return a value that changes with each attempt to fetch any source."""
    return [tuple(row) for row in db.execute(_STAMP)]


class Timeline:
    """One region's observations. It avoids numpy, whose import would slow down an idle cycle."""

    def __init__(self, days: bytes = b"", incidences: bytes = b"") -> None:
        self.days, self.incidences = array("i", days), array("d", incidences)
        if sys.byteorder == "big":
            self.days.byteswap()
            self.incidences.byteswap()
        count = bisect_left(self.days, _PADDING)
        del self.days[count:], self.incidences[count:]

    def newest_before(self, day: int) -> tuple[int, float] | None:
        at = bisect_left(self.days, day) - 1
        return (self.days[at], self.incidences[at]) if at >= 0 else None


def timeline(db: Connection, source: str, region: str) -> Timeline:
    found = select(observations.c.days, observations.c.incidences)
    row = db.execute(found.where(observations.c.source == source, observations.c.region == region)).first()
    try:
        return Timeline(*row or ())
    except (TypeError, ValueError):  # it is damaged, so the next cycle fetches it again
        return Timeline()


def region_names(db: Connection, source: str) -> dict[str, str]:
    rows = db.execute(select(observations.c.region, observations.c.name).where(observations.c.source == source))
    return {row.region: row.name for row in rows}


def forget(db: Connection, source: str) -> None:
    db.execute(delete(observations).where(observations.c.source == source))


def all_series(db: Connection, source: str) -> dict[str, "Series"]:
    import numpy as np

    from fetchers.release import Series

    found = {}
    for row in db.execute(select(observations).where(observations.c.source == source)):
        days = np.frombuffer(row.days, "<i4")
        count = int(days.searchsorted(np.int32(_PADDING)))
        found[row.region] = Series(row.name, days[:count], np.frombuffer(row.incidences, "<f8", count))
    return found


def save_series(db: Connection, source: str, new: Mapping[str, "Series"], stored: Mapping[str, "Series"]) -> None:
    """Store the series that differ from the stored ones."""

    def packed(series: "Series") -> dict[str, Any]:
        days, incidences = series.days.astype("<i4", copy=False), series.values.astype("<f8", copy=False)
        spare = -len(days) % _ROOM if len(days) > _ROOM else 0
        filling = _PADDING.to_bytes(4, "little") * spare
        return {
            "name": series.name,
            "days": days.tobytes() + filling,
            "incidences": incidences.tobytes() + bytes(8 * spare),
        }

    rows = ((key, packed(series)) for key, series in new.items())
    changed = ((key, row) for key, row in rows if key not in stored or packed(stored[key]) != row)
    upsert(db, observations, [{"source": source, "region": key, **row} for key, row in changed])
