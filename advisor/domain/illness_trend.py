"""Describes where illness is heading. It is compared with the last mail, so that consecutive mails agree."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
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
    """The estimate as one week's mail stated it."""

    incidence: float
    level: Level
    parts: Mapping[str, float]
    lift: float | None = None  # by school holidays, where they count
    assumed: tuple[str, ...] = ()  # the diseases without a current figure

    @classmethod
    def of(cls, outcome: Outcome, figure: Figure | None) -> "ToldIllness | None":
        illness = outcome.illness
        if not (figure and figure.estimate and illness.level and illness.parts):
            return None
        lift = figure.holidays.lift if figure.holidays else None
        return cls(illness.incidence, illness.level, illness.parts, lift, figure.estimate.missing)

    @property
    def as_told(self) -> float:
        """Return the ill among 100 people, rounded as the mail rounds it."""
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
    figures_changed: bool = False  # or because a disease's figure has dropped out or come back


def illness_trend_of(outcome: Outcome, figure: Figure | None, last_mail: ToldIllness | None) -> IllnessTrend | None:
    """Return the trend since the last mail, or since the survey's newest week if there was none."""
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
    if 1 / steady <= change <= steady:
        return _with_reason_for_level(IllnessTrend("steady"), now, last_mail)
    by_holidays = 0.0 if now.lift is None or lift_before is None else now.lift - lift_before
    explained = abs(by_holidays) >= _NOTABLE_LIFT and by_holidays / math.log(change) >= 0.5
    return _with_reason_for_level(IllnessTrend("rising" if change > 1 else "falling", explained), now, last_mail)


def _with_reason_for_level(trend: IllnessTrend, now: ToldIllness, before: ToldIllness | None) -> IllnessTrend:
    """Add a reason if the level has moved and the trend does not explain it. An assumed share is never a reason."""
    has_much_influenza = "influenza" not in now.assumed and now.parts["influenza"] >= _MUCH_INFLUENZA * now.incidence
    in_a_wave = replace(trend, more_of="influenza") if now.level == "very_high" and has_much_influenza else None
    if not (before and before.incidence and now.incidence) or now.level == before.level:
        return in_a_wave or trend
    has_risen = list(LEVELS).index(now.level) > list(LEVELS).index(before.level)
    if trend.heading == ("rising" if has_risen else "falling"):
        return in_a_wave or trend
    if diseases := _by_shift(now, before, upwards=has_risen):
        return replace(trend, more_of=diseases[0]) if has_risen else replace(trend, less_of=diseases[0])
    if has_risen and in_a_wave:
        return in_a_wave
    return replace(trend, figures_changed=True) if now.assumed != before.assumed else replace(trend, near_border=True)


def _by_shift(now: ToldIllness, before: ToldIllness, upwards: bool) -> list[str]:
    """Return the measured diseases with longer absences whose share has notably moved in that direction, most first."""
    measured = DISEASES.keys() - {"other", *now.assumed, *before.assumed}
    shifts = {name: now.parts[name] / now.incidence - before.parts[name] / before.incidence for name in measured}
    moved = [name for name, shift in shifts.items() if (shift if upwards else -shift) >= _NOTABLE_SHARE]
    return sorted(moved, key=lambda name: -abs(shifts[name]))
