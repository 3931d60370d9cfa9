"""Joins a release to the stored figures, and holds back those that cannot be believed yet."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from fetchers.doubts import LeapLimits, doubtful, rewritten
from fetchers.errors import Implausible, counted, doubt_in_words
from fetchers.release import Release, Series

_NEWS = 60  # days for which a figure that is left out is worth a warning
_REMEMBERED = 15  # of a region's newest doubtful figures, which a release with a single day may yet confirm


@dataclass(frozen=True)
class JoinedFigures:
    sound: dict[str, Series]
    held: dict[str, list[tuple[int, float]]]  # by region, the doubtful figures after the newest sound one
    accepted: dict[str, int]
    notes: list[str]
    totals: dict[str, float]  # the release's, without those in doubt: their correction must not look like a loss

    def summary(self) -> dict[str, Any]:
        return {"totals": self.totals, "held": self.held, "accepted": self.accepted}


def join(
    release: Release, stored: Mapping[str, Series], before: Mapping[str, Any], leap: float, force: bool
) -> JoinedFigures:
    """Join a release to the stored figures. Revised figures replace stored ones.

    Days that the release lacks are kept, unless it marks them as unreported.
    """
    limits, comparable = LeapLimits.of(release, leap), before.get("layout") == release.layout
    accepted: dict[str, int] = dict(before.get("accepted", {})) if comparable else {}
    carried = comparable and not (force or release.rescaled)
    contradicted = _rewritten(release, stored, limits) if carried else []
    whole = {}
    for key, series in release.series.items():
        earlier = stored.get(key) or _series(series.name, [])
        if carried and key in before.get("held", {}):
            earlier = earlier.filled_from(_series(series.name, before["held"][key]))
        if end := series.unreported_from or ((force or not comparable) and release.last_day + 1):
            earlier = earlier.until(end)
        whole[key] = series.filled_from(earlier)

    doubts = doubtful(whole, release, limits, accepted)
    if force:
        accepted |= {key: int(whole[key].days[mask][-1]) for key, mask in doubts.items()}
        doubts = {}
    for key in contradicted:
        doubts[key] = np.isin(whole[key].days, release.series[key].days)

    sound, held = dict(whole), {}
    for key, mask in doubts.items():
        sound[key] = whole[key].where(~mask)
        if key in stored:
            sound[key] = sound[key].filled_from(_overruled(stored[key], whole[key].where(mask), key in contradicted))
        last = int(sound[key].days.max(initial=0))
        if (newer := whole[key].where(mask & (whole[key].days > last))).days.size:
            held[key] = list(zip(newer.days.tolist(), newer.values.tolist(), strict=True))[-_REMEMBERED:]
    lately = sum(int((whole[key].days[mask] > release.last_day - _NEWS).sum()) for key, mask in doubts.items())
    days = {str(date.fromordinal(day)) for key, mask in doubts.items() for day in whole[key].days[mask].tolist()}
    totals = {part: cases for part, cases in release.totals.items() if part not in held and part not in days}
    return JoinedFigures(sound, held, accepted, _notes(sound, held, lately), totals)


def _series(name: str, figures: list[tuple[int, float]]) -> Series:
    return Series(
        name, np.array([day for day, _ in figures], np.int32), np.array([value for _, value in figures], float)
    )


def _rewritten(release: Release, stored: Mapping[str, Series], limits: LeapLimits) -> list[str]:
    shared = [key for key in release.series if key in stored]
    found = [key for key in shared if rewritten(stored[key], release.series[key], limits)]
    if len(found) > len(shared) / 2:
        name = release.series[found[0]].name
        raise Implausible(f"it contradicts the stored figures of {counted(len(found), 'region')}, such as {name}")
    return found


def _overruled(stored: Series, doubted: Series, wholly: bool) -> Series:
    """Return the stored figures that a doubtful revision would have replaced."""
    if wholly:
        return stored
    _, old_at, new_at = np.intersect1d(stored.days, doubted.days, assume_unique=True, return_indices=True)
    old, new = stored.values[old_at], doubted.values[new_at]
    differs = np.maximum(old, new) > 1.5 * np.minimum(old, new)
    return replace(stored, days=stored.days[old_at][differs], values=old[differs])


def _notes(sound: Mapping[str, Series], held: Mapping[str, list[tuple[int, float]]], count: int) -> list[str]:
    if held:
        first = next(iter(held))
        others = f" and in {counted(len(held) - 1, 'other region')}" * (len(held) > 1)
        return [f"held back as doubtful: {doubt_in_words(sound[first].name, held[first])}{others}"]
    return [f"left out {counted(count, 'earlier figure')} that the others contradict"] * bool(count)
