"""The request to a feed, the release that it returns, and the check of a release against the one before."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fetchers.errors import FeedError, Implausible, counted
from fetchers.options import TableOptions
from fetchers.tables.columns import Floats, Mask, Skipped

MANY_CASES = 20  # where this many cases are expected, chance gives none once in 500 million times
PER = 100_000
_TOLERATED_LOSS = 0.01
_TOLERATED_CASES = 10  # in a small case log, withdrawing one case is already more than 1%


def _no_queries(_envelope: bytes, _saved_as: str) -> bytes:
    raise FeedError("this source cannot be queried")


@dataclass(frozen=True)
class Request:
    get: Callable[[str], bytes]  # the source's URL, or a name below it
    today: date  # the real one: a row dated later is bad
    as_of: date  # the cycle's
    force: bool = False
    options: TableOptions = field(default_factory=TableOptions)
    url: str = field(default="", repr=False)  # it may hold a secret
    # The rest is for a query service, which gives its history in parts.
    query: Callable[[bytes, str], bytes] = _no_queries  # see `Download.query`
    before: Mapping[str, Any] = field(default_factory=dict)  # the summary of the previous release
    since: date = date.max  # the earliest day for which advice is wanted

    @property
    def end_of_week(self) -> date:
        return self.today + timedelta(days=7 - self.today.isoweekday())


@dataclass(frozen=True)
class Counts:
    """The cases behind a series, where its file has them."""

    one_case: float  # the incidence of a single case
    first_day: int = 0
    new: Floats | None = None  # for each day from that one on


@dataclass(frozen=True)
class Series:
    """One region's observations: days as ascending ordinals, and 7-day incidences."""

    name: str
    days: NDArray[np.int32]
    values: Floats
    unreported_from: int | None = None  # this day and later ones are listed, but their cases are not in yet
    counts: Counts | None = None

    @classmethod
    def of(
        cls, name: str, first_day: int, values: Floats, unreported_from: int | None = None, counts: Counts | None = None
    ) -> "Series":
        """Build a series from a value for each day, with NaN for days without one."""
        known = np.flatnonzero(~np.isnan(values))
        if unreported_from is not None:
            known = known[known + first_day < unreported_from]
        return cls(name, (known + first_day).astype(np.int32), values[known], unreported_from, counts)

    def where(self, kept: Mask) -> "Series":
        return replace(self, days=self.days[kept], values=self.values[kept])

    def until(self, unreported_from: int) -> "Series":
        end = min(unreported_from, self.unreported_from or unreported_from)
        return replace(self.where(self.days < end), unreported_from=end)

    def filled_from(self, other: "Series") -> "Series":
        """Return the series with the other's figures on the days that this one lacks."""
        if np.array_equal(other.days, self.days[: len(other.days)]):
            return self
        extra = ~np.isin(other.days, self.days)
        days, values = (
            np.concatenate([self.days, other.days[extra]]),
            np.concatenate([self.values, other.values[extra]]),
        )
        order = days.argsort()
        return replace(self, days=days[order], values=values[order])


@dataclass
class Release:
    series: dict[str, Series]
    layout: str  # only releases of the same layout can be compared
    last_day: int  # the newest that it lists, reported or not
    listed: Sequence[str] = ()  # the regions that it has rows for, where every release lists all
    totals: dict[str, float] = field(default_factory=dict)  # cases, in parts that later releases keep
    sums: Mapping[str, Sequence[str]] = field(default_factory=dict)  # the regions that are added up from others
    weekly: bool = False
    window_days: int = 7
    rescaled: bool = False  # its scale or disease may differ from the last release's, so it replaces all stored figures
    skipped: Skipped = field(default_factory=Skipped)
    notes: list[str] = field(default_factory=list)
    understood: dict[str, str] = field(default_factory=dict)
    unfinished_day: int = 0  # its figures look incomplete in all regions, so they are doubted
    rows_read: int = 0  # where that is not the number of figures
    serves_from: int = 0  # advice for an earlier day needs history that has not been fetched
    progress: dict[str, Any] = field(default_factory=dict)  # what its reader needs to know at the next fetch

    def summary(self) -> dict[str, Any]:
        """Return the summary that is stored to check the next release."""
        return {
            "layout": self.layout,
            "last_day": self.last_day,
            "listed": list(self.listed),
            "weekly": self.weekly,
            "serves_from": self.serves_from,
            "progress": self.progress,
        }

    def check_against(self, before: Mapping[str, Any]) -> None:
        if before.get("layout") != self.layout:
            return
        # If the newest rows are among the skipped ones, they have cost only themselves.
        allowance = min(self.skipped.count, 1) * (7 if self.weekly else 1)
        if self.last_day + allowance < before["last_day"]:
            ends, ended = date.fromordinal(self.last_day), date.fromordinal(before["last_day"])
            raise Implausible(f"it goes back in time or is cut short: it ends on {ends}, the last one on {ended}")
        gone = sorted(set(before["listed"]) - set(self.listed))
        if len(gone) > _TOLERATED_LOSS * len(before["listed"]) + self.skipped.count:
            raise Implausible(f"it is cut short: it has lost {counted(len(gone), 'region')}, such as {gone[-1]}")
        shared = before["totals"].keys() & self.totals.keys()
        had = sum(before["totals"][part] for part in shared)
        lost = had - sum(self.totals[part] for part in shared)
        if lost > max(_TOLERATED_LOSS * had, _TOLERATED_CASES):
            raise Implausible(f"it loses {lost:,.0f} of {had:,.0f} cumulative cases ({lost / had:.1%})")


def no_figures(skipped: Skipped, *notes: str) -> FeedError:
    return FeedError("; ".join(["it gives no usable figure", *notes, *skipped.reasons[:3]]))
