"""School holidays of the German states. The package `holidays` is imported on first use."""

from datetime import date
from functools import cache, lru_cache
from itertools import count

from advisor.domain.organization import Regions
from advisor.model.everyday.outlook import holiday_lift
from advisor.model.units import WORKING_DAYS
from fetchers.regions import GERMANY, known_key

# By official key: the package's code, and thousands of inhabitants at the end of 2020.
STATES = {
    "01": ("SH", 2911), "02": ("HH", 1852), "03": ("NI", 8003), "04": ("HB", 680),
    "05": ("NW", 17926), "06": ("HE", 6293), "07": ("RP", 4098), "08": ("BW", 11103),
    "09": ("BY", 13140), "10": ("SL", 984), "11": ("BE", 3664), "12": ("BB", 2531),
    "13": ("MV", 1611), "14": ("SN", 4057), "15": ("ST", 2181), "16": ("TH", 2120),
}  # fmt: skip
NATION: Regions = ((GERMANY, 1.0),)
_A_COVERED_YEAR = 2026


@lru_cache(maxsize=4096)
def states_of(regions: Regions) -> Regions:
    """Return the regions' states with their summed weights. A region that is no German place counts as Germany."""
    weights: dict[str, float] = {}
    for region, weight in regions:
        state = (known_key(region) or GERMANY)[:2]
        weights[state] = weights.get(state, 0) + weight
    return tuple(weights.items()) if len(weights) > 1 else ((next(iter(weights)), 1.0),)


def lift(states: Regions, sunday: int) -> float:
    """Return the weighted mean of the states' holiday effects, in the week that ends on this ordinal day."""
    return sum(weight * _lift(state, sunday) for state, weight in states) / sum(weight for _, weight in states)


@cache
def calendar_end() -> date:
    """Return the last day of school holidays that the installed package knows."""
    first_unknown = next(year for year in count(_A_COVERED_YEAR) if not _closed_days("BY", year))
    return date.fromordinal(max(max(_closed_days(code, first_unknown - 1), default=1) for code, _ in STATES.values()))


@cache
def _lift(state: str, sunday: int) -> float:
    if state == GERMANY:
        return lift(tuple((key, people) for key, (_, people) in STATES.items()), sunday)
    return holiday_lift(lambda week: _closed_share(STATES[state][0], week), sunday)


@cache
def _closed_share(code: str, sunday: int) -> float:
    monday = sunday - 6
    days = range(monday, monday + WORKING_DAYS)
    return sum(day in _closed_days(code, date.fromordinal(day).year) for day in days) / WORKING_DAYS


@cache
def _closed_days(code: str, year: int) -> frozenset[int]:
    from holidays import country_holidays

    return frozenset(day.toordinal() for day in country_holidays("DE", code, year, categories=("school",)))
