"""The estimate of respiratory illness for a coming week. Days are ordinals, and a week is dated by its Sunday."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

RANGE = 1.22  # the outcome was within this factor of the estimate in about four weeks of five
ILLNESSES_PER_INFLUENZA_CASE = 30  # influenza illnesses for each case that a laboratory confirms
_MOST_NAMED = 0.8  # the largest share of the total that COVID-19 and influenza may have
_USUAL_COVID = 0.10  # this and the next are shares of the total: the means of July 2022 to June 2026
_USUAL_INFLUENZA = {12: 0.05, 1: 0.07, 2: 0.11, 3: 0.08, 4: 0.02}  # by month
_HOLIDAY_WEIGHTS = (-0.05, -0.18, -0.20)  # for the week itself and the two before; fitted up to August 2023
WEEKS_IN_OUTLOOK = 6  # the advised one, and those after it
_INFLUENZA_KEPT = 0.8  # from one week to the next; the rest moves to its usual share
_YEAR = 365.25
PANDEMIC = (737_485, 738_336)  # 2020-03-01 to 2022-06-30, when lockdowns and masks hid the seasons


@dataclass(frozen=True)
class Outlook:
    """Estimates a week as the season's usual level plus the newest week's deviation, which fades over time."""

    fading: float = 0.75
    reach: float = 7  # days on either side of a place in the year

    def total(self, days: Sequence[int], values: Sequence[float], newest: tuple[int, float], week: int) -> float | None:
        """Return the estimated total, or None if the history does not cover both weeks' times of year."""
        usual_then, usual_now = self.season(days, values, week), self.season(days, values, newest[0])
        if usual_then is None or usual_now is None or newest[1] <= 0:
            return None
        ahead = max(week - newest[0], 0) / 7
        return math.exp(usual_then + self.fading**ahead * (math.log(newest[1]) - usual_now))

    def season(self, days: Sequence[int], values: Sequence[float], day: int) -> float | None:
        """Return the weighted mean of the logarithms around this time of year in earlier years.

        `days` must be ascending.
        """
        weights = logarithms = 0.0
        for years in range(1, int((day - days[0]) / _YEAR) + 2 if days else 0):
            place = day - years * _YEAR
            for at in range(bisect_left(days, place - self.reach), bisect_left(days, place + self.reach)):
                if values[at] > 0 and not PANDEMIC[0] <= days[at] <= PANDEMIC[1]:
                    weight = 1 - abs(days[at] - place) / self.reach
                    weights, logarithms = weights + weight, logarithms + weight * math.log(values[at])
        return logarithms / weights if weights else None


def holiday_lift(closed_share: Callable[[int], float], week: int) -> float:
    """Return the logarithm of the effect of school holidays. Illness falls during them and for two weeks after."""
    return sum(weight * closed_share(week - 7 * back) for back, weight in enumerate(_HOLIDAY_WEIGHTS))


def split(total: float, influenza_cases: float | None, covid: float | None, month: int) -> dict[str, float]:
    """Split a week's total into the three diseases. A disease without a figure gets its usual share for the month."""
    if influenza_cases is None:
        influenza = _USUAL_INFLUENZA.get(month, 0) * total
    else:
        influenza = ILLNESSES_PER_INFLUENZA_CASE * influenza_cases
    if covid is None:
        covid = _USUAL_COVID * total
    return _capped(total, influenza, covid)


def split_later(total: float, advised_week: Mapping[str, float], weeks_later: int, month: int) -> dict[str, float]:
    """Split the total of a week after the advised one. COVID-19 stays, and influenza moves towards its usual share."""
    kept = _INFLUENZA_KEPT**weeks_later
    influenza = kept * advised_week["influenza"] + (1 - kept) * _USUAL_INFLUENZA.get(month, 0) * total
    return _capped(total, influenza, advised_week["covid"])


def _capped(total: float, influenza: float, covid: float) -> dict[str, float]:
    if (named := influenza + covid) > _MOST_NAMED * total:
        influenza, covid = (part * _MOST_NAMED * total / named for part in (influenza, covid))
    return {"influenza": influenza, "covid": covid, "other": total - influenza - covid}
