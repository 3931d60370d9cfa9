"""The weekdays on which a site works, and how much of them is open in one week."""

from collections.abc import Collection, Iterator, Sized
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from advisor.model.units import WORKING_DAYS

MONDAY_TO_FRIDAY, DAILY = "mon-fri", "daily"
_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class WeekSize(NamedTuple):
    """The number of a site's working days, and of those that are open in one week."""

    working: int = WORKING_DAYS
    open: int = WORKING_DAYS

    @classmethod
    def of(cls, working_week: str, open_days: Sized | None) -> "WeekSize":
        """Without `open_days`, the week counts as whole."""
        working = len(weekdays_of(working_week))
        return cls(working, working if open_days is None else len(open_days))

    @property
    def open_share(self) -> float:
        return self.open / self.working

    @property
    def is_short(self) -> bool:
        return self.open < self.working

    @property
    def in_shifts(self) -> bool:
        """Return whether each person works only some of the days. The service does not know which."""
        return self.working > WORKING_DAYS

    @property
    def has_five_days_each(self) -> bool:
        """Return whether each person works the five days that the model counts in."""
        return not self.is_short and self.working >= WORKING_DAYS

    @property
    def has_days_to_share(self) -> bool:
        """Return whether a rota gives each person some of several days."""
        return self.open > 1 and not self.in_shifts


class ShareOnDuty(float):
    """Stands in for a head count at a site with shifts. `Language.number` writes it as a percentage."""


def head_count(present: int, employees: int, in_shifts: bool) -> float:
    """Return a number of people on site as a reader is told it."""
    return ShareOnDuty(present / employees) if in_shifts else present


def span(first: int, last: int) -> list[int]:
    """Return the weekdays from one to another, which may lie in the next week. Monday is 0."""
    return [(first + later) % 7 for later in range((last - first) % 7 + 1)]


def runs(weekdays: Collection[int]) -> Iterator[list[int]]:
    """Split weekdays into runs of consecutive ones. A run may begin on a Sunday and go on into the week."""
    for first in sorted(day for day in weekdays if (day - 1) % 7 not in weekdays):
        yield list(takewhile(weekdays.__contains__, span(first, first - 1)))


def working_week_of(weekdays: Collection[int]) -> str:
    """Return the text that is stored and shown, such as "sun-thu" or "mon,wed,fri"."""
    spans = (dict.fromkeys((_NAMES[run[0]], _NAMES[run[-1]])) for run in runs(weekdays))
    return ",".join(map("-".join, spans)) or DAILY


@lru_cache(maxsize=256)
def weekdays_of(working_week: str) -> tuple[int, ...]:
    """Return the weekdays of a stored text in their order. Raise `ValueError` if it is none."""
    if working_week == DAILY:
        return tuple(range(7))
    spans = (part.split("-") for part in working_week.split(","))
    return tuple(sorted({day for ends in spans for day in span(_NAMES.index(ends[0]), _NAMES.index(ends[-1]))}))
