"""Each profile's curves of risk over the number of people present, by its method."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from advisor.model.everyday.diseases import DISEASES
from advisor.model.everyday.return_order import curves_along_path
from advisor.model.everyday.spread import spread_in_one_group
from advisor.model.grid import Floats, Grid
from advisor.model.profile import Profile
from advisor.model.wave import paper, refined

_FORMULAS: dict[str, Callable[[Grid], Floats]] = {
    "paper": lambda grid: paper.risk_ratios(grid)[None],
    "refined": lambda grid: refined.risk_ratios(grid)[None],
    "endemic": spread_in_one_group,
}
_CELLS = 12_000  # a pass of this size amortizes numpy's calls, and its arrays still fit the processor's cache


def risk_curves(profiles: Sequence[Profile]) -> list[Floats]:
    """Return each profile's curves, as rows over 0 to n present. They do not depend on the incidence.

    `paper` and `refined` have one row, R. `endemic` has S for each disease and, with departments, their path. R and S
    are running maximums: in a saturated outbreak the raw value can dip.
    """
    curves: dict[int, Floats] = {}
    for method, members in _passes(profiles):
        grid = Grid([profiles[index] for index in members])
        rows = _FORMULAS[method](grid)
        for index, start, size in zip(members, grid.starts.tolist(), grid.sizes.tolist(), strict=True):
            curves[index] = np.maximum.accumulate(rows[:, start : start + size], axis=1)
    return [curves[index] if index in curves else _with_departments(profile) for index, profile in enumerate(profiles)]


def _with_departments(profile: Profile) -> Floats:
    rows = curves_along_path(profile)
    rows[: len(DISEASES)] = np.maximum.accumulate(rows[: len(DISEASES)], axis=1)
    return rows


def _passes(profiles: Sequence[Profile]) -> Iterator[tuple[str, list[int]]]:
    """Group sites without departments into passes: by method and, for the paper's, by the number of testing days."""
    groups = defaultdict(list)
    for index, profile in enumerate(profiles):
        if len(profile.departments) < 2:
            groups[profile.method, profile.testing_days if profile.method == "paper" else 0].append(index)
    for (method, _), group in groups.items():
        members, cells = [], 0
        for index in group:
            members.append(index)
            cells += profiles[index].employees + 1
            if cells >= _CELLS or index == group[-1]:
                yield method, members
                members, cells = [], 0
