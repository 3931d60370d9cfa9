"""Why it is this number, and what would change it."""

from functools import cached_property

from advisor.words.sentences.topic import Topic

_LIMITS_OF_EVERYDAY_RISK = ("background", "risk_floor", "risk_ceiling")
_LARGE_CHANGE = 1.2  # of the incidence, up or down
_RECENT_WEEKS = 4


class ReasonSentences(Topic):
    @cached_property
    def why(self) -> str:
        words, outcome, profile = self.words.reasons, self.outcome, self.profile
        bearable = (profile.sick_day_limit or 0) * profile.employees / 100
        if self.all_needed:
            sick_days = outcome.sick_days or 0
            if bearable and sick_days > bearable:
                return words.all_needed_over_sick_days(*self._apart(sick_days, bearable))
            return words.all_needed()
        if outcome.over_budget:
            risk, over_limit = outcome.over_risk_budget, outcome.over_sick_day_limit
            if over_limit >= risk and bearable:
                return words.over_sick_days(*self._apart(outcome.sick_days or 0, bearable))
            most = max(risk, over_limit)
            return words.over_budget(max(most - 1, 0.01)) if most < float("inf") else words.over_zero()
        if outcome.limited_by == "productivity" and min(profile.group_home_productivity) >= 1:
            return words.home_is_as_good()
        if outcome.limited_by == "sick_day_limit":
            return words.sick_day_limit(bearable)
        if outcome.limited_by in ("nothing", "usual_week") and self.counts_sick_days and bearable:
            return words.within_sick_days(self.speech.about(outcome.sick_days_usual or 0), bearable)
        return words.macro_for(outcome.limited_by)()

    def _apart(self, value: float, other: float) -> tuple[str, str]:
        """Two digits of each, or three where two would make them look the same."""
        digits = 3 if self.speech.rounded(value) == self.speech.rounded(other) else 2
        return self.speech.rounded(value, digits), self.speech.rounded(other, digits)

    @cached_property
    def steady(self) -> str:
        words = self.words.reasons
        if self.outcome.steady_range is None or (
            self.counts_sick_days and self.outcome.bounds[0] == self.outcome.bounds[1]
        ):
            return ""
        low, high = (None if each is None else self._threshold(each) for each in self.outcome.steady_range)
        if self.estimated:
            return words.fewer_if_more_ill(high) if high else ""
        if low and high:
            return words.more_and_fewer(low, high)
        return words.more_below(low) if low else words.fewer_above(high) if high else words.no_threshold()

    def _threshold(self, incidence: float) -> str:
        """As a person would round it, unless that puts it on the wrong side of this week's figure."""
        unit = 1000 if self.estimated else self.figure.multiplier if self.figure else 1
        value, now = incidence / unit, self.outcome.incidence / unit
        digits = next((each for each in (2, 3) if (float(f"{value:.{each}g}") - now) * (value - now) > 0), 4)
        return self.speech.rounded(value, digits)

    @cached_property
    def arrival(self) -> str:
        words, rho = self.words.reasons, self.outcome.rho
        if rho > 0.995:
            return words.arrival_certain()
        return words.arrival(self.speech.percent(rho) if rho >= 0.01 else words.below(0.01))

    @cached_property
    def background(self) -> str:
        return self.words.reasons.background_occupancy(self.outcome.background_present)

    @cached_property
    def other_method(self) -> str:
        if not (other := self.outcome.other_method):
            return ""
        words = self.words.reasons
        return (words.by_refined if other.method == "refined" else words.by_paper)(other.recommended_present)

    @cached_property
    def behind(self) -> list[str]:
        """What a mail says of these. It names no second number of people unless that explains the first."""
        explains = self.outcome.limited_by in _LIMITS_OF_EVERYDAY_RISK and not self.counts_sick_days
        arrival = "" if self.counts_sick_days or self.estimated else self.arrival
        return [each for each in (self.steady, arrival, self.background if explains else "") if each]

    @cached_property
    def why_unchanged(self) -> str:
        """Where the background-risk occupancy is advised again, although the incidence has moved by much."""
        outcome, previous, figure = self.outcome, self.advice.previous, self.figure
        if not (previous and figure and outcome.limited_by in _LIMITS_OF_EVERYDAY_RISK) or self.counts_sick_days:
            return ""
        if not previous.present == outcome.announced_present == outcome.background_present:
            return ""
        now, recent = figure.reported or 0, figure.trend[-1 - _RECENT_WEEKS : -1]
        moved = any(then and not then / _LARGE_CHANGE < now < then * _LARGE_CHANGE for then in recent)
        return self.words.reasons.risks_move_together() if moved else ""

    @cached_property
    def second_opinion(self) -> str:
        """A mail names only the method that is closer to simulated outbreaks."""
        other = self.outcome.other_method
        return self.other_method if other and other.method == "refined" else ""

    @cached_property
    def front_caption(self) -> str:
        return self.words.reasons.chart_shows_front()

    @cached_property
    def front_in_words(self) -> str:
        """For a mail without pictures."""
        return self.words.reasons.lies_on_front()
