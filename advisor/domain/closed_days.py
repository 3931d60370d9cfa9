"""The days on which a site is closed."""

from datetime import date
from typing import NamedTuple, Self


class Closure(NamedTuple):
    """A span of closed days, including both ends. Each end is written 2026-12-24, or 12-24 to repeat every year."""

    first: str
    last: str

    @classmethod
    def of(cls, text: str) -> Self:
        """Parse the output of `str`. Raise ValueError for anything else."""
        first, _, last = text.partition("..")
        for day in (first, last or first):
            date.fromisoformat(day if len(first) > len("12-24") else f"{LEAP_YEAR}-{day}")
        return cls(first, last or first)

    def __str__(self) -> str:
        return self.first if self.first == self.last else f"{self.first}..{self.last}"

    @property
    def is_yearly(self) -> bool:
        return len(self.first) == len("12-24")

    @property
    def dates(self) -> tuple[date, date]:
        """Return the first and the last day. A yearly span gets a leap year, in which 29 February exists."""
        prefix = f"{LEAP_YEAR}-" if self.is_yearly else ""
        return date.fromisoformat(prefix + self.first), date.fromisoformat(prefix + self.last)

    @property
    def length(self) -> int:
        """Return the number of days. A yearly span is counted in an ordinary year, unless it is only 29 February."""
        first, last = self.dates
        days = (last - first).days + 1
        return max(days + 366 * (first > last) - self.covers(date(LEAP_YEAR, 2, 29)), 1) if self.is_yearly else days

    def covers(self, day: date) -> bool:
        written = day.isoformat()[-len(self.first) :]
        if self.first <= self.last:
            return self.first <= written <= self.last
        return written >= self.first or written <= self.last  # over New Year


LEAP_YEAR = 2000  # it has every day that a year can have
ClosedDays = tuple[Closure, ...]


def closed_days_text(closed_days: ClosedDays) -> str | None:
    return "; ".join(map(str, closed_days)) or None
