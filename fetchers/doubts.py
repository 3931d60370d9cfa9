"""Finds figures that their own history contradicts: false zeros, spikes, and rows that slipped to another region.

A figure is doubted only if it leaps by a large factor and by many cases, so chance in a small population raises no
doubt.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from fetchers.release import MANY_CASES, Release, Series
from fetchers.tables.columns import Floats, Mask

_A_CLUSTER = 10  # cases that are always allowed for, since infections come in groups
_ONE_CASE_AT_MOST = 2.0  # where a table does not tell: the incidence of one case among 50,000 people
_LONGEST_GAP = 21  # days, after which earlier figures say nothing about the next
_SHIFTED_SHARE = 0.1  # of the regions, which must all lurch on the same day


@dataclass(frozen=True)
class LeapLimits:
    rise: float  # the factor over the recent highest figure
    fall: float  # and below the recent lowest
    many: int  # the cases that the recent lowest must have for a fall to be no chance
    window: int  # figures that share a day's cases
    lurch: float  # the factor that few regions pass from one figure to the next

    @classmethod
    def of(cls, release: Release, leap: float) -> "LeapLimits":
        rise = 1 + (leap - 1) * 7 / release.window_days  # a longer average thins out a day's leap
        if release.weekly:  # weeks share no cases, and a holiday can halve one
            return cls(rise, leap, 3 * MANY_CASES, release.window_days // 7, 3)
        return cls(rise, leap / 2, MANY_CASES, release.window_days, 1.5)


def doubtful(
    history: Mapping[str, Series], release: Release, limits: LeapLimits, accepted: Mapping[str, int]
) -> dict[str, Mask]:
    """Return by region the figures not to advise on. An operator has accepted all figures up to the day `accepted`."""
    found = {key: _leaps(series, limits, accepted.get(key, 0)) for key, series in history.items()}
    for key, at in _shifted(history, limits):
        found[key][at] |= history[key].days[at] > accepted.get(key, 0)
    for key, series in history.items() if release.unfinished_day else ():
        found[key] |= (series.days == release.unfinished_day) & (series.days > accepted.get(key, 0))
    for key, parts in release.sums.items():
        for part in (part for part in parts if part in found and found[part].any()):
            found[key] |= _spoilt_by(history[key], history[part], found[part])
    return {key: mask for key, mask in found.items() if mask.any()}


def rewritten(stored: Series, new: Series, limits: LeapLimits) -> bool:
    """Return whether a release contradicts most of what the last one said about the same recent days."""
    days = stored.days[-28:]
    places = np.minimum(new.days.searchsorted(days), len(new.days) - 1)
    shared = new.days[places] == days if len(new.days) else np.zeros(len(days), np.bool_)
    old, now = stored.values[-28:][shared], new.values[places[shared]]
    low, high = np.minimum(old, now), np.maximum(old, now)
    apart = high > max(limits.rise, limits.fall) * low
    if np.count_nonzero(apart) <= max(len(old) / 2, 1):
        return False
    one_case = new.counts.one_case if new.counts else _one_case(stored.values)
    return bool(np.median(high[apart]) >= MANY_CASES * one_case)


def _leaps(series: Series, limits: LeapLimits, accepted: int) -> Mask:
    values, doubts, window = series.values, np.zeros(len(series.values), np.bool_), limits.window
    many = MANY_CASES * series.counts.one_case if series.counts else 0
    before, after, sudden = values[:-1], values[1:], doubts.copy()
    sudden[1:] = ((after * limits.fall < before) & (before >= many)) | (
        (after > limits.rise * before) & (after >= many)
    )
    sudden[window:] |= (values[window:] * 2 * limits.fall < values[:-window]) & (values[:-window] >= many)
    judged_until = int(series.days.searchsorted(accepted, "right"))
    vouched = max(judged_until - 1, 0) if accepted else 0
    for start in np.flatnonzero(sudden).tolist():
        if start < judged_until:
            continue
        lowest, highest = _allowed(series, doubts, max(start - 2 * window - 1, vouched), start, limits)
        rose = values[start] > highest
        rest = values[start:] > highest if rose else values[start:] < lowest
        if length := len(rest) if rest.all() else int(rest.argmin()):
            judged_until = start + length
            doubts[start:judged_until] = not _confirmed(series, start, judged_until, limits, rose)
            vouched = vouched if doubts[start] else start
    return doubts


def _allowed(series: Series, doubts: Mask, first: int, start: int, limits: LeapLimits) -> tuple[float, float]:
    """Return the lowest and highest figure that is plausible after those from `first` until `start`."""
    values = series.values
    recent = values[first:start][~doubts[first:start]]
    if not len(recent) or series.days[start] - series.days[start - 1] > _LONGEST_GAP:
        return 0, np.inf
    one_case = series.counts.one_case if series.counts else _one_case(values[max(start - 400, 0) : start])
    around = np.delete(values[max(start - 28, 0) : start + 28], min(start, 28))
    slack = _usual_step(around) ** min(limits.window + 1, 8)  # a history that always leaps contradicts little
    many = limits.many * one_case * (1 if len(recent) > 2 else 5)  # and so do one or two figures
    lowest = recent.min() / limits.fall if recent.min() >= many else 0
    # An office that stops reporting empties the window day by day, so the window before counts by itself too.
    if len(older := recent[: 1 - limits.window]) > limits.window and older.min() >= many:
        lowest = max(lowest, older.min() / (2 * limits.fall))
    return lowest / slack, slack * limits.rise * (recent.max() + _A_CLUSTER * one_case)


def _confirmed(series: Series, start: int, end: int, limits: LeapLimits, rose: bool) -> bool:
    """Return whether later figures confirm the leap."""
    values, counts = series.values, series.counts
    if end - start < 2:
        return False
    if not rose:
        # A window that is only emptying has no new cases, and one that soon fills again shows that the fall was false.
        before, after = values[start : end - 1], values[start + 1 : end]
        new_cases = (after > 0) & ((after >= 0.9 * before) | (limits.window == 1))
        return bool(new_cases.any()) and (end == len(values) or end - start > 2 * limits.window)
    if counts is None or counts.new is None or series.days[start] < counts.first_day:
        return True
    # One day's cases stay in the incidence for a whole window, so only the later days' own cases confirm them.
    leap, *later = np.nan_to_num(counts.new[series.days[start] - counts.first_day :][: limits.window + 1]).tolist()
    return end - start > limits.window or max(later, default=0) >= leap / 10


def _usual_step(values: Floats) -> float:
    """Return the median factor between one figure and the next, or 1 if there are too few figures."""
    steps = np.abs(np.diff(np.log(values[values > 0])))
    return float(np.exp(np.median(steps))) if len(steps) > 5 else 1


def _one_case(earlier: Floats) -> float:
    """Estimate the incidence of a single case from the smallest step. This needs a history with zeros."""
    steps = np.abs(np.diff(earlier))
    smallest = float(steps[steps > 1e-9].min(initial=np.inf))
    return smallest if (earlier == 0).any() else min(smallest, _ONE_CASE_AT_MOST)


def _shifted(history: Mapping[str, Series], limits: LeapLimits) -> Iterator[tuple[str, int]]:
    """Return all the newest figures if many regions jump at once, some up and some down, as when rows have slipped."""
    newest = max((series.days[-1] for series in history.values() if len(series.days)), default=0)
    current = {key: series for key, series in history.items() if len(series.days) > 1 and series.days[-1] == newest}
    up = down = 0
    for series in current.values():
        *earlier, last = series.values[-3:].tolist()
        rose, fell = last > limits.lurch * max(earlier), last * limits.lurch < min(earlier)
        if (rose or fell) and _usual_step(series.values[-29:-1]) < limits.lurch**0.5:
            one_case = series.counts.one_case if series.counts else _one_case(series.values[-400:-1])
            many = abs(last - earlier[-1]) >= 2 * MANY_CASES * one_case
            up, down = up + (rose and many), down + (fell and many)
    if min(up, down) >= max(_SHIFTED_SHARE / 2 * len(current), 1):
        yield from ((key, len(series.days) - 1) for key, series in current.items())


def _spoilt_by(total: Series, part: Series, doubts: Mask) -> Mask:
    """Return the days on which a doubtful part changes a sum by more than a fifth."""
    spoilt = np.zeros(len(total.days), np.bool_)
    if total.counts and part.counts and not doubts.all():
        usual = np.interp(part.days[doubts], part.days[~doubts], part.values[~doubts])
        error = np.abs(part.values[doubts] - usual) * total.counts.one_case / part.counts.one_case
        _, in_total, in_part = np.intersect1d(total.days, part.days[doubts], return_indices=True)
        spoilt[in_total] = error[in_part] > 0.2 * total.values[in_total]
    return spoilt
