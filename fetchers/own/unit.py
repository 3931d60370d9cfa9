"""How many people a table's incidence is counted per. Not every publisher takes 100,000."""

import math
import re

import numpy as np

from fetchers.daily import Calendar
from fetchers.errors import BadValue
from fetchers.release import PER
from fetchers.tables.columns import Floats

_STATED = re.compile(
    r"(?:(?<![a-z])(?:per|pro|je|por|pour|auf|x)|/)[ _]*(?P<digits>1[0 _.,'’]*)?"
    r"(?P<word>(?:k|tsd|tausend|thousand|mille|m|mio|million(?:en)?|cent|hundred)(?![a-zä]))?(?![.,]?\d)"
)
_WORDS = dict.fromkeys(("cent", "hundred"), 100) | dict.fromkeys(("m", "mio", "million", "millionen"), 1_000_000)
_SIGNS = {"%": 100, "percent": 100, "prozent": 100, "‰": 1000, "promille": 1000}
_DAILY = re.compile(r"daily|t(?:ä|ae)glich|\btages(?:inzidenz|rate)|(?:\bper |\bpro |\bje |/ ?)(?:day|tag)\b")
_WEEKLY = re.compile(r"(?:7|seven|sieben)[ -]?(?:d|t)|week|woche")
_AVERAGE = re.compile(r"average|avg|mean|mittel|schnitt")
_FEWEST_CASES = 20  # with fewer, rounding hides the unit
_MOST_ROWS = 0.8


def check_unit(header: str, title: str, implied: int | None, per: int | None) -> list[str]:
    """Refuse a table whose numbers contradict the usual unit. If the setting `per` is given, only warn."""
    signs = {unit for sign, unit in _SIGNS.items() if sign in header.lower()}
    stated = _stated_in(header) or signs or _stated_in(title)
    used = per or PER
    if implied and implied != used:
        unit, witness = implied, "its cases and population say"
    elif stated and used not in stated:
        unit, witness = min(stated), "its heading says"
    else:
        return []
    doubt = f"{witness} that the incidence is per {unit:,} people, not per {used:,}"
    if per is None:
        raise BadValue(f"{doubt}; set per = {unit}")
    return [f"{doubt}; check the setting per"]


def check_period(header: str, per: int | None) -> list[str]:
    """Refuse a column whose heading names one day's rate. If the setting `per` is given, only warn."""
    words = " ".join(re.split(r"[\s_]+", header[:2000].lower()))
    if not _DAILY.search(words) or (_WEEKLY.search(words) and not _AVERAGE.search(words)):
        return []
    people = per or min(_stated_in(header), default=PER)
    doubt = (
        f'its heading "{header[:60]}" names a daily rate, but an incidence covers seven days; '
        f"to add up seven days, name it in cases_column and set population = {people}"
    )
    if per is None:
        raise BadValue(f"{doubt}. If it does cover seven days, set per = {people}")
    return [doubt]


def _stated_in(text: str) -> set[int]:
    units = set()
    for match in _STATED.finditer(" ".join(text[:2000].lower().split())):
        digits = int(re.sub(r"\D", "", match["digits"] or "1")[:12])
        units.add(digits * (_WORDS.get(match["word"], 1000) if match["word"] else 1))
    return {unit for unit in units if unit >= 100}


def implied_unit(calendar: Calendar, incidences: Floats, cases: Floats, people: Floats) -> int | None:
    """Return the power of ten that most rows agree on, taking their cases as a week's or else as a day's."""
    on_the_day = calendar.spread(cases)
    scaled = incidences * calendar.spread(people)
    in_seven_days = np.full(calendar.shape, np.nan)
    if calendar.shape[1] >= 7:
        in_seven_days[:, 6:] = np.lib.stride_tricks.sliding_window_view(on_the_day, 7, axis=1).sum(axis=2)
    return _agreed_on(scaled, in_seven_days) or _agreed_on(scaled, on_the_day)


def _agreed_on(scaled: Floats, cases: Floats) -> int | None:
    usable = (cases >= _FEWEST_CASES) & (scaled > 0)
    if not usable.any():
        return None
    units = scaled[usable] / cases[usable]
    nearest = 10 ** max(round(math.log10(np.median(units))), 0)
    tolerance = 0.1 if len(units) > 3 else 0.01  # a few rows can agree roughly by chance
    return nearest if (np.abs(units / nearest - 1) <= tolerance).mean() >= _MOST_ROWS else None
