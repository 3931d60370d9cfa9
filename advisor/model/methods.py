"""Each profile's curves of risk over the number of people present, by its method."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from advisor.model.curves import Curves
from advisor.model.everyday.diseases import DISEASES
from advisor.model.everyday.spread import spread_among_departments, spread_in_one_group
from advisor.model.grid import Floats, Grid
from advisor.model.profile import Profile
from advisor.model.return_path import curves_along, stops_of
from advisor.model.wave import paper, refined
from advisor.model.wave.paper_departments import PaperDepartments
from advisor.model.wave.refined_departments import RefinedDepartments

_FORMULAS: dict[str, Callable[[Grid], Floats]] = {
    "paper": lambda grid: paper.risk_ratios(grid)[None],
    "refined": lambda grid: refined.risk_ratios(grid)[None],
    "endemic": spread_in_one_group,
}
_WAVE_WITH_DEPARTMENTS: dict[str, type[PaperDepartments | RefinedDepartments]] = {
    "paper": PaperDepartments,
    "refined": RefinedDepartments,
}
_CELLS = 12_000  # a pass of this size amortizes numpy's calls, and its arrays still fit the processor's cache


def risk_curves(profiles: Sequence[Profile], before_measures: Sequence[Profile] | None = None) -> list[Curves]:
    """Return each profile's curves. They are running maximums, because in a saturated outbreak the risk can dip.

    `before_measures` has each profile as it was before a measure changed it. In a wave, its people then return in
    the same order as before, because finding that order takes most of the time.
    """
    curves: dict[int, Curves] = {}
    for method, members in _passes(profiles):
        grid = Grid([profiles[index] for index in members])
        rows = _FORMULAS[method](grid)
        for index, start, size in zip(members, grid.starts.tolist(), grid.sizes.tolist(), strict=True):
            curves[index] = Curves(np.maximum.accumulate(rows[:, start : start + size], axis=1))
    for index, profile in enumerate(profiles):
        if index not in curves:
            path_of = before_measures[index] if before_measures and profile.kind == "wave" else profile
            curves[index] = curves_along(_stops(path_of), _risk_at_stops(profile, path_of))
    return [curves[index] for index in range(len(profiles))]


@lru_cache(maxsize=256)  # a page, or a replay, asks for the same site and its measures again and again
def _stops(profile: Profile) -> Floats:
    if profile.method in _WAVE_WITH_DEPARTMENTS:
        return stops_of(profile, _WAVE_WITH_DEPARTMENTS[profile.method](profile).risk_ratios)
    return stops_of(profile, lambda present: spread_among_departments(profile, present, [DISEASES["other"]])[0])


@lru_cache(maxsize=256)
def _risk_at_stops(profile: Profile, path_of: Profile) -> Floats:
    """Return the rows of a profile's curves at the stops of a path."""
    if profile.method in _WAVE_WITH_DEPARTMENTS:
        return _WAVE_WITH_DEPARTMENTS[profile.method](profile).risk_ratios(_stops(path_of))[None]
    return spread_among_departments(profile, _stops(path_of), DISEASES.values())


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
