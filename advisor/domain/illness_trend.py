"""Where illness is heading, told against the last mail, so that the words agree from week to week."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from advisor.domain.figure import Figure
from advisor.model.everyday.diseases import DISEASES, LEVELS, Level
from advisor.model.outcome import Outcome

_STEADY_WITHIN = 1.05  # of the number that was told
_STEADY_WITHIN_OF_SURVEY = 1.1  # whose single weeks are noisier
_NOTABLE_LIFT = 0.05
_MUCH_INFLUENZA = 0.15  # of all illness
_NOTABLE_SHARE = 0.025  # a disease whose share has moved by less explains no change of the level


@dataclass(frozen=True)
class ToldIllness:
    """What one week's advice says of an estimate."""

    incidence: float
    level: Level
    parts: Mapping[str, float]
    lift: float | None = None  # by school holidays, where they count

    @classmethod
    def of(cls, outcome: Outcome, figure: Figure | None) -> "ToldIllness | None":
        illness = outcome.illness
        if not (figure and figure.estimate and illness.level and illness.parts):
            return None
        return cls(illness.incidence, illness.level, illness.parts, figure.holidays.lift if figure.holidays else None)

    @property
    def as_told(self) -> float:
        """In 100 people, rounded as the mail rounds it."""
        ill = self.incidence / 1000
        return round(ill) if ill >= 5 else float(f"{ill:.2g}")


@dataclass(frozen=True)
class IllnessTrend:
    heading: Literal["rising", "steady", "falling"]
    because_of_holidays: bool = False
    # A disease that keeps people away longer, where its share is why the level does not follow the number of the ill.
    more_of: str = ""
    less_of: str = ""
    near_border: bool = False  # the level does not follow that number only because it was close to the next one


def illness_trend_of(outcome: Outcome, figure: Figure | None, last_mail: ToldIllness | None) -> IllnessTrend | None:
    """Without a last mail, it is told against the survey's newest week."""
    now = ToldIllness.of(outcome, figure)
    if not (now and figure and (surveyed := figure.trend[-1])):
        return None
    if last_mail and last_mail.incidence:
        change, steady, lift_before = now.as_told / last_mail.as_told, _STEADY_WITHIN, last_mail.lift
    else:
        change, steady, lift_before = (figure.reported or 0) / surveyed, _STEADY_WITHIN_OF_SURVEY, None
        if holidays := figure.holidays:
            lift_before = holidays.lift_when_surveyed
            change /= math.exp(lift_before - holidays.national_lift_when_surveyed)
    why_this_level = _why_this_level(now, last_mail)
    if 1 / steady <= change <= steady:
        return IllnessTrend("steady", False, *why_this_level)
    by_holidays = 0.0 if now.lift is None or lift_before is None else now.lift - lift_before
    explained = abs(by_holidays) >= _NOTABLE_LIFT and by_holidays / math.log(change) >= 0.5
    return IllnessTrend("rising" if change > 1 else "falling", explained, *why_this_level)


def _why_this_level(now: ToldIllness, before: ToldIllness | None) -> tuple[str, str, bool]:
    """The last three fields of a `IllnessTrend`."""
    is_a_wave = now.level == "very_high" and now.parts["influenza"] >= _MUCH_INFLUENZA * now.incidence
    if before and before.incidence and now.incidence:
        step = list(LEVELS).index(now.level) - list(LEVELS).index(before.level)
        longer = (name for name in DISEASES if name != "other")
        rise = {name: now.parts[name] / now.incidence - before.parts[name] / before.incidence for name in longer}
        least, *_, most = sorted(rise, key=rise.__getitem__)
        if step > 0 and now.as_told <= before.as_told:
            if rise[most] >= _NOTABLE_SHARE:
                return most, "", False
            return ("influenza", "", False) if is_a_wave else ("", "", True)
        if step < 0 and now.as_told >= before.as_told:
            return ("", least, False) if rise[least] <= -_NOTABLE_SHARE else ("", "", True)
    return "influenza" if is_a_wave else "", "", False
