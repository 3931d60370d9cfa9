"""From counts, one for each day or week, to the 7-day incidence."""

import numpy as np

from fetchers.release import PER
from fetchers.tables.columns import Floats, Mask


def new_cases(counts: Floats, absent: Mask, *, cumulative: bool, absent_is_zero: bool) -> tuple[Floats, int]:
    """New cases for each step, NaN where unknown; and how often a cumulative count fell."""
    if not cumulative:
        return (np.where(absent, 0, counts) if absent_is_zero else counts), 0
    if absent_is_zero:
        counts = counts[np.maximum.accumulate(np.where(absent, 0, np.arange(len(counts))))]
    new = np.diff(counts, prepend=np.nan)
    # A correction hides that day's real cases, so the day is as good as absent.
    fell = new < 0
    new[fell] = 0 if absent_is_zero else np.nan
    return new, int(fell.sum())


def incidence_over_window(new: Floats, people: Floats, steps: int, days: int, zeros_before: bool) -> Floats:
    """Cases a week per 100,000 over the last `steps`, which span `days`. One unknown step gives NaN."""
    padded = np.concatenate([np.full(steps - 1, 0 if zeros_before else np.nan), new])
    cases: Floats = np.lib.stride_tricks.sliding_window_view(padded, steps).sum(axis=1)
    known = np.flatnonzero(people > 0)
    if not len(known):
        return np.full(len(new), np.nan)
    latest = known[np.maximum(known.searchsorted(np.arange(len(new)), "right") - 1, 0)]
    return cases * (7 * PER / days) / people[latest]
