"""From counts, one for each day or week, to the 7-day incidence."""

from dataclasses import dataclass

import numpy as np

from fetchers.release import PER
from fetchers.tables.columns import Floats, Mask

_LONGEST_GLITCH = 14  # steps for which a total can be off and still be told from a correction
_SMALL_SHARE, _SMALL_COUNT = 0.25, 10  # of the seven steps before it, up to which a negative count is netted


@dataclass(frozen=True)
class NewCases:
    counts: Floats  # for each step, NaN where unknown
    off: Mask  # the steps whose total is in a dip or a spike, so that no window can start or end there
    corrections: int  # those that could not be netted


def from_counts(counts: Floats, absent: Mask, absent_is_zero: bool) -> NewCases:
    new, large = np.where(absent, 0, counts) if absent_is_zero else counts.copy(), 0
    for at in np.flatnonzero(new < 0).tolist():
        earlier = np.nansum(new[max(at - 7, 0) : at])
        if -new[at] > max(_SMALL_SHARE * earlier, _SMALL_COUNT):
            new[at], large = np.nan, large + 1
    return NewCases(new, np.zeros(len(new), np.bool_), large)


def from_totals(totals: Floats, absent: Mask, absent_is_zero: bool) -> NewCases:
    steps = np.arange(len(totals))
    totals = totals[np.maximum.accumulate(np.where(absent, 0, steps)) if absent_is_zero else steps]
    off = _glitches(totals)
    for at in np.flatnonzero(off).tolist():
        totals[at] = totals[at - 1]
    new = np.diff(totals, prepend=np.nan)
    # A correction hides that day's real cases, so the day is as good as absent.
    fell = new < 0
    new[fell] = 0 if absent_is_zero else np.nan
    return NewCases(new, off, int(fell.sum()))


def _glitches(totals: Floats) -> Mask:
    """Find glitches in running totals: a dip that soon jumps back, or a spike that falls back."""
    off, known = np.zeros(len(totals), np.bool_), np.flatnonzero(~np.isnan(totals))
    line = totals[known]
    for at in (np.flatnonzero(np.diff(line) < 0) + 1).tolist():
        if off[known[at - 1]]:
            continue
        high, low = line[at - 1], line[at]
        ahead, behind = (
            range(at + 1, min(at + _LONGEST_GLITCH, len(line))),
            range(at - 2, max(at - _LONGEST_GLITCH, -1), -1),
        )
        back = next((distance for distance in ahead if line[distance] >= high), None)
        before = next((distance for distance in behind if line[distance] <= low), None)
        if back is not None and line[back] - line[back - 1] >= (high - low) / 2:
            off[known[at:back]] = True
        elif before is not None and line[before + 1] - line[before] >= (high - low) / 2:
            off[known[before + 1 : at]] = True
    return off


def incidence_over_window(new: NewCases, people: Floats, steps: int, days: int, zeros_before: bool) -> Floats:
    """Return the cases a week per 100,000 over the last `steps`, which span `days`. One unknown step gives NaN."""
    padded = np.concatenate([np.full(steps - 1, 0 if zeros_before else np.nan), new.counts])
    cases: Floats = np.maximum(np.lib.stride_tricks.sliding_window_view(padded, steps).sum(axis=1), 0)
    cases[new.off] = np.nan
    cases[steps:][new.off[:-steps]] = np.nan
    known = np.flatnonzero(people > 0)
    if not len(known):
        return np.full(len(cases), np.nan)
    latest = known[np.maximum(known.searchsorted(np.arange(len(cases)), "right") - 1, 0)]
    return cases * (7 * PER / days) / people[latest]
