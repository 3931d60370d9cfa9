"""Why a site is restricted to this number, and what would change it."""

import math
from functools import cached_property

from advisor.model.outcome import LimitOutcome, WaveOutcome
from advisor.words.topics.topic import Topic

_LIMITS_OF_EVERYDAY_RISK = ("background", "risk_floor", "risk_ceiling")


class ReasonTopic(Topic[WaveOutcome | LimitOutcome]):
    @property
    def is_held_to_everyday_risk(self) -> bool:
        return self.outcome.attendance.limited_by in _LIMITS_OF_EVERYDAY_RISK

    def what_limits(self) -> str:
        words, limited_by = self.words.reasons, self.outcome.attendance.limited_by
        if limited_by == "productivity" and min(self.profile.group_home_productivity) >= 1:
            return words.home_is_as_good()
        return words.macro_for(limited_by)()

    def over_by(self, ratio_to_limit: float) -> str:
        words = self.words.reasons
        return words.over_budget(max(ratio_to_limit - 1, 0.01)) if ratio_to_limit < math.inf else words.over_zero()

    @cached_property
    def thresholds(self) -> str:
        words, steady_range = self.words.reasons, self.outcome.restriction.steady_range
        if steady_range is None:
            return ""
        low, high = (None if incidence is None else self._rounded(incidence) for incidence in steady_range)
        if self.estimated:
            return words.fewer_if_more_ill(high) if high else ""
        if low and high:
            return words.more_and_fewer(low, high)
        return words.more_below(low) if low else words.fewer_above(high) if high else words.no_threshold()

    def _rounded(self, incidence: float) -> str:
        """As a person would round it, unless that puts it on the wrong side of this week's figure."""
        unit = 1000 if self.estimated else self.figure.multiplier if self.figure else 1
        value, now = incidence / unit, self.outcome.illness.incidence / unit
        digits = next((count for count in (2, 3) if (float(f"{value:.{count}g}") - now) * (value - now) > 0), 4)
        return self.speech.rounded(value, digits)
