"""The risk curve R: workplace risk over background risk, for each number of people present."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from advisor.model import branching, outbreak
from advisor.model.grid import Floats, Grid
from advisor.model.profile import Profile

_CELLS = 6000  # a pass this long amortises numpy's calls, and its arrays still fit the processor's cache


def risk_curves(profiles: Sequence[Profile]) -> list[Floats]:
    """Each profile's R, as a running maximum: in a saturated outbreak the raw value can dip."""
    curves: dict[int, Floats] = {}
    for days, members in _passes(profiles):
        grid = Grid([profiles[index] for index in members])
        ratios = outbreak.risk_ratios(grid, days) if days else branching.risk_ratios(grid)
        for index, start, size in zip(members, grid.starts.tolist(), grid.sizes.tolist(), strict=True):
            curves[index] = np.maximum.accumulate(ratios[start : start + size])
    return [curves[index] for index in range(len(profiles))]


def _passes(profiles: Sequence[Profile]) -> Iterator[tuple[int, list[int]]]:
    """Groups that can share a pass: those with the same number of testing days, or 0 for `refined`."""
    groups = defaultdict(list)
    for index, profile in enumerate(profiles):
        groups[outbreak.testing_days(profile) if profile.method == "paper" else 0].append(index)
    for days, group in groups.items():
        members, cells = [], 0
        for index in group:
            members.append(index)
            cells += profiles[index].employees + 1
            if cells >= _CELLS or index == group[-1]:
                yield days, members
                members, cells = [], 0
