"""Why a site is restricted to this number, and what would change it."""

import math
from functools import cached_property

from advisor.model.outcome import LimitOutcome, WaveOutcome
from advisor.words.infection_limit import limit_in_words
from advisor.words.topics.incidences import as_shown
from advisor.words.topics.topic import Topic

_LIMITS_OF_EVERYDAY_RISK = ("background", "risk_floor", "risk_ceiling")
_CLOSE = 0.05


class ReasonTopic(Topic[WaveOutcome | LimitOutcome]):
    @property
    def is_held_to_everyday_risk(self) -> bool:
        return self.outcome.attendance.limited_by in _LIMITS_OF_EVERYDAY_RISK

    def what_limits(self) -> str:
        words, limited_by = self.words.reasons, self.outcome.attendance.limited_by
        if limited_by == "productivity" and min(self.profile.group_home_productivity) >= 1:
            return words.home_is_as_good()
        if (limit := self.profile.bearable_infections) is not None and limited_by in ("infection_limit", "nothing"):
            sentence = words.within_infection_limit if limited_by == "nothing" else words.infection_limit
            return sentence(limit_in_words(self.words, limit))
        is_background = self.outcome.attendance.announced_present == self.outcome.front.background_present
        if self.is_held_to_everyday_risk and is_background:  # then neither the floor nor the ceiling has moved it
            return words.background()
        return words.macro_for(limited_by)()

    def over_by(self, ratio_to_limit: float) -> str:
        words = self.words.reasons
        return words.over_budget(max(ratio_to_limit - 1, 0.01)) if ratio_to_limit < math.inf else words.over_zero()

    @cached_property
    def thresholds(self) -> str:
        words, steady_range = self.words.reasons, self.outcome.restriction.steady_range
        if steady_range is None:
            return ""
        low, high = (None if incidence is None else as_shown(self, incidence) for incidence in steady_range)
        if self.estimated:
            return words.fewer_if_more_ill(high) if high else ""
        low_is_close, high_is_close = map(self._is_close, steady_range)
        if low_is_close and high_is_close:
            return words.follows_closely()
        if low and high and not (low_is_close or high_is_close):
            return words.more_and_fewer(low, high)
        more = low and (words.more_after_a_small_fall() if low_is_close else words.more_below(low))
        fewer = high and (words.fewer_after_a_small_rise() if high_is_close else words.fewer_above(high))
        return " ".join(filter(None, [more, fewer])) or words.no_threshold()

    def _is_close(self, threshold: float | None) -> bool:
        """Return whether a rounded threshold would look the same as this week's figure."""
        return threshold is not None and math.isclose(threshold, self.outcome.illness.incidence, rel_tol=_CLOSE)
