"""Derives a level from any weekly figure, by comparing it with that figure's own history.

Such a figure is called an indicator. Days are ordinals. docs/everyday.md has the rules and their measured errors.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import chain, compress, groupby, pairwise
from statistics import quantiles
from typing import Self

from advisor.model.everyday.diseases import LEVELS, sick_days_of
from advisor.model.everyday.outlook import PANDEMIC, Outlook, split

WEEKS_NEEDED = 52
MAX_AGE = 28  # days that the newest week may be old
BETA = 0.01  # the β of everyday illness, whatever the figure counts
_RECENT = 156 * 7  # days
_SUMMER = range(4, 10)  # months
_JULY = 7
_MONTHS_OF_A_NEW_PAUSE = range(6, 11)
_YEAR = 52 * 7  # days
_OFFSET = 1 / 20  # of the upper quartile. It is added before logarithms are taken, so that zeros do no harm
_OUTLOOK = Outlook(reach=14)
_HIGHEST_LEVEL_NUMBER = 13


def sunday_of(day: int) -> int:
    """Return the Sunday on or after this day."""
    return day + -day % 7


@dataclass(frozen=True)
class History:
    """An indicator's weekly figures as they are known on one day."""

    weeks: Mapping[int, float]  # by Sunday, ascending, including the assumed weeks
    assumed: frozenset[int]  # weeks that are filled in because reporting paused for the summer
    recent: Mapping[int, float]
    weeks_missing: int  # how many more recent weeks are needed for a level

    @classmethod
    def of(
        cls,
        by_sunday: Mapping[int, float],
        today: int,
        month_of: Callable[[int], int],
        others_report: Callable[[], bool] = lambda: False,
    ) -> Self:
        """`others_report` returns whether the source has a current figure for another place."""
        weeks = {day: value for day, value in by_sunday.items() if _counts(day, today)}
        recent = {day: value for day, value in weeks.items() if day >= today - _RECENT}
        weeks_missing = max(WEEKS_NEEDED - len(recent), 0)
        assumed: frozenset[int] = frozenset()
        if not weeks_missing:
            absent = {day for day in range(min(weeks), today, 7) if day not in weeks and _counts(day, today)}
            assumed = frozenset(absent.intersection(chain(*_paused_summers(weeks, today, month_of, others_report))))
            weeks |= dict.fromkeys(assumed, min(recent.values()))
        weeks = dict(sorted(weeks.items()))
        recent = {day: value for day, value in weeks.items() if day >= today - _RECENT}
        return cls(weeks, assumed, recent, weeks_missing)

    @property
    def newest_week(self) -> int:
        return max(self.weeks)

    def scale(self) -> "Scale | None":
        """Return the thresholds of the levels, or None if there are too few recent weeks or they hardly differ."""
        if self.weeks_missing:
            return None
        twentieths = quantiles(self.recent.values(), n=20, method="inclusive")
        usual, high, very_high = twentieths[4], twentieths[14], twentieths[17]
        return (
            Scale(usual, high, very_high) if _clearly_below(usual, high) and _clearly_below(high, very_high) else None
        )

    def expected(self, sunday: int, scale: "Scale") -> float:
        """Return the expected figure of a coming week. If the season's shape is unknown, that is the newest figure."""
        offset, newest = _OFFSET * scale.high, self.weeks[self.newest_week]
        values = [value + offset for value in self.weeks.values()]
        total = _OUTLOOK.total(list(self.weeks), values, (self.newest_week, newest + offset), sunday)
        return newest if total is None else max(total - offset, 0.0)


@dataclass(frozen=True)
class Scale:
    """The figures at which the levels begin: the 25th, 75th and 90th percentile of the recent weeks."""

    usual: float
    high: float
    very_high: float

    def level_number(self, figure: float) -> float:
        points = [(0, 0), (self.usual, LEVELS["low"]), (self.high, LEVELS["usual"]), (self.very_high, LEVELS["high"])]
        if figure <= 1e-9 * self.high:  # zero but for rounding, which matters where a quarter of all weeks are zero
            return 0.0
        for (start, at_start), (end, at_end) in pairwise(points):
            if figure <= end:
                return at_start + (at_end - at_start) * (figure - start) / (end - start)
        return min(LEVELS["high"] * figure / self.very_high, _HIGHEST_LEVEL_NUMBER)


def parts_for(level_number: float, month: int) -> dict[str, float]:
    """Return the illness of a German week with this level. It only serves to count steps, and is not a measurement."""
    usual = split(1000, None, None, month)
    # A figure that is exactly on a level's border stays on its upper side, whatever the rounding.
    factor = (round(level_number, 6) + 1e-9) / sick_days_of(usual)
    return {name: factor * value for name, value in usual.items()}


def _paused_summers(
    weeks: Collection[int], today: int, month_of: Callable[[int], int], others_report: Callable[[], bool]
) -> list[list[int]]:
    """Return the Sundays of each summer in which the series has paused. Each summer is judged by itself."""
    sundays = range(min(weeks) - _YEAR, today + _YEAR, 7)
    summers = [list(days) for is_summer, days in groupby(sundays, lambda day: month_of(day) in _SUMMER) if is_summer]
    summers, newest = [summer for summer in summers if summer[0] < today], max(weeks)
    is_paused = [not any(day in weeks for day in summer if month_of(day) == _JULY) for summer in summers]
    if newest < next(day for day in summers[-1] if month_of(day) == _JULY):  # it is still running
        has_stopped = month_of(today) in _MONTHS_OF_A_NEW_PAUSE and today - newest > MAX_AGE
        is_paused[-1] = is_paused[-2] or (has_stopped and others_report())
    return list(compress(summers, is_paused))


def _counts(sunday: int, today: int) -> bool:
    return sunday < today and not PANDEMIC[0] <= sunday <= PANDEMIC[1]


def _clearly_below(one: float, other: float) -> bool:
    """Return whether a value is below another by more than a rounding error."""
    return one < other * (1 - 1e-9)
