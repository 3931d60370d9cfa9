"""Detects running totals, which many published tables simply call "cases"."""

import numpy as np

from fetchers.errors import BadValue
from fetchers.tables.columns import Floats

_SUSPECT_FROM, _CERTAIN_FROM = 13, 45  # rises in a region's line
_CORRECTION = 0.05  # of the count, up to which a fall may be one
_CREEPING = 0.03  # of the count in a usual step. New cases vary more than that
_LARGE_COUNT = 300


def doubt_if_cumulative(values: Floats, weekly: bool) -> list[str]:
    """Warn if the values look cumulative, and refuse them if that is certain.

    `values` has a row of days for each region.
    """
    lines = [line[~np.isnan(line)] for line in values]
    steps = np.concatenate([np.diff(line) for line in lines])
    before = np.concatenate([line[:-1] for line in lines])
    rises = int((steps > 0).sum()) // len(lines)
    large_falls = -steps > _CORRECTION * np.abs(before)
    if rises < _SUSPECT_FROM or large_falls.mean() > 0.1 or steps.sum() < -steps[steps < 0].sum() / 2:
        return []
    level = np.median(before)
    creeps = level >= _LARGE_COUNT and np.median(np.abs(steps)) < _CREEPING * level
    only_corrected = not weekly and ((steps < 0) & ~large_falls).mean() > 0.1  # a season's weeks can rise like that
    doubt = "its cases hardly ever fall; set total_column if they are cumulative, or cases_column if they are new"
    if rises >= _CERTAIN_FROM or creeps or only_corrected:
        raise BadValue(doubt)
    return [doubt]
