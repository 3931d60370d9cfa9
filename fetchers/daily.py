"""Lays out rows as a matrix of regions by days, and finds days that are not reported yet."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from fetchers.errors import BadValue, counted
from fetchers.release import MANY_CASES, no_figures
from fetchers.tables.columns import Floats, Ints, Mask, Skipped
from fetchers.tables.limits import MAX_FIGURES


@dataclass
class Calendar:
    """Where each usable row goes in a matrix of regions by days."""

    first_day: int
    shape: tuple[int, int]
    usable: Mask
    cells: Ints
    taken: Mask  # the matrix of the days that have a row
    repeated: bool

    @classmethod
    def of(cls, regions: Floats, days: Floats, count: int, skipped: Skipped, until: int = 0) -> "Calendar":
        usable = ~(np.isnan(regions) | np.isnan(days))
        if not usable.any():
            raise no_figures(skipped)
        if not usable.all():
            regions, days = regions[usable], days[usable]
        first = int(days.min())
        length = max(int(days.max()), until) - first + 1
        if count * length > MAX_FIGURES:
            raise BadValue(
                f"{counted(count, 'region')} over {length:,} days are more than the limit of {MAX_FIGURES:,} figures"
            )
        cells = (regions * length + days - first).astype(np.int64)
        taken = np.zeros(count * length, dtype=np.bool_)
        taken[cells] = True
        return cls(
            first,
            (count, length),
            usable,
            cells,
            taken.reshape(count, length),
            int(np.count_nonzero(taken)) < len(cells),
        )

    @property
    def last_day(self) -> int:
        return self.first_day + self.shape[1] - 1

    def spread(self, values: Floats) -> Floats:
        """Return the matrix. Repeated rows that agree count once, and rows that differ leave their day unknown."""
        matrix = np.full(self.shape[0] * self.shape[1], np.nan)
        if len(values) > len(self.cells):
            values = values[self.usable]
        matrix[self.cells] = values
        if self.repeated:
            cells, values = self.cells[~np.isnan(values)], values[~np.isnan(values)]
            matrix[cells] = values
            matrix[cells[matrix[cells] != values]] = np.nan
        return matrix.reshape(self.shape)

    def summed(self, values: Floats) -> Floats:
        """Return the matrix with the rows of each day added up. One bad row leaves its day unknown."""
        sums = np.bincount(self.cells, values[self.usable], self.taken.size).reshape(self.shape)
        return np.where(self.taken, sums, np.nan)

    def note_conflicts(self, values: Floats, matrix: Floats, lines: Ints, skipped: Skipped) -> int:
        """List the rows that contradict another one, and say how many there are."""
        rows = np.zeros(len(values), dtype=np.bool_)
        if self.repeated:
            cells = np.zeros(len(values), dtype=np.int64)
            cells[self.usable] = self.cells
            rows = self.usable & ~np.isnan(values) & np.isnan(matrix.ravel()[cells])

            def reason(row: int) -> str:
                day = date.fromordinal(self.first_day + int(cells[row]) % self.shape[1])
                return f"{day} is repeated with different values, here {values[row]:g}"

            skipped.add_rows(lines, rows, reason)
        return int(rows.sum())


def unreported_from(new_cases: Floats, first_day: int) -> int | None:
    """Return the first of the trailing days that have no cases although many were expected.

    The expected cases are those of the same weekdays in the quieter of the two weeks before. So an office that never
    reports on Sundays, or a quiet district after one outbreak, keeps its real zeros.
    """
    positive = np.flatnonzero(new_cases > 0)
    if not len(positive):
        return None
    start = int(positive[-1]) + 1
    silent = np.flatnonzero(new_cases[start:] == 0)
    if not len(silent):
        return None
    weekdays = start + np.unique(silent % 7)
    earlier = [weekdays - back for back in (7, 14) if weekdays[0] >= back]
    expected = [float(np.nansum(new_cases[days])) for days in earlier if not np.isnan(new_cases[days]).all()]
    if not expected:  # less than a week is listed
        expected = [float(np.nanmedian(new_cases[:start])) * len(weekdays)]
    return first_day + start if min(expected) >= MANY_CASES else None


def unreported_note(starts: Sequence[int | None]) -> list[str]:
    found = [start for start in starts if start is not None]
    if not found:
        return []
    where = f" in {len(found):,} regions" if len(found) > 1 else ""
    return [f"no cases from {date.fromordinal(min(found))} on{where}, where many were expected: not reported yet"]


def last_known(line: Floats) -> float | None:
    known = np.flatnonzero(~np.isnan(line))
    return float(line[known[-1]]) if len(known) else None
