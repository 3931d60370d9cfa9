"""The sick days to expect, and what the steps save and cost, in numbers that mean something at any size."""

import math
from functools import cached_property

from advisor.model.outcome import StepsOutcome
from advisor.words.macros import Macros
from advisor.words.topics.topic import Topic, said

_FEWEST_DAYS_TOLD = 0.1  # a smaller saving is told as a share
_MOST_WEEKS_TOLD = 52
_FRACTIONS = {
    "little": 0.03, "1/10": 1 / 10, "1/5": 1 / 5, "1/4": 1 / 4, "1/3": 1 / 3, "1/2": 1 / 2, "2/3": 2 / 3, "3/4": 3 / 4,
    "most": 0.9,
}  # fmt: skip


def rough_share(words: Macros, share: float) -> str:
    """Word a share as the nearest everyday fraction, because the evidence supports no percentages."""
    return words.steps.fraction(min(_FRACTIONS, key=lambda name: abs(_FRACTIONS[name] - share)))


class SavingTopic(Topic[StepsOutcome]):
    @cached_property
    def saving_and_cost(self) -> list[str]:
        this_week = [self._saved(), self._cost()] if self.outcome.steps_taken else []
        tells_of_the_year = self.outcome.steps_save_little and not self.advice.knows_steps_save_little
        return said(*this_week, self.words.steps.saves_little_a_year() if tells_of_the_year else "")

    @cached_property
    def sick_days_to_expect(self) -> str:
        words, days = self.words.steps, self.days.open_share * (self.outcome.sick_days.expected or 0)
        if days > 2 / 3:
            return words.expect(self.speech.rounded(round(days)))
        return words.expect_rarely(round(1 / days)) if days > 1 / _MOST_WEEKS_TOLD else words.expect_hardly_any()

    def _saved(self) -> str:
        words, outcome = self.words.steps, self.outcome
        values = [self.days.open_share * days for days in (outcome.sick_days_saved, *outcome.sick_days_saved_range)]
        if values[0] >= _FEWEST_DAYS_TOLD:
            saved, least, most = map(self._days, values)
            if least == most and values[1] < values[2] < 1:  # rounded outwards, so that the range does not vanish
                least, most = map(self._days, (math.floor(10 * values[1]) / 10, math.ceil(10 * values[2]) / 10))
            return words.saves(saved, words.between(least, most) if least != most else "")
        return self.share_prevented

    @cached_property
    def share_prevented(self) -> str:
        words, outcome = self.words.steps, self.outcome
        share = outcome.sick_days_saved / (outcome.sick_days.in_usual_week or 1)
        is_unsure = outcome.sick_days_saved_range[0] < outcome.sick_days_saved / 2
        return words.prevents(rough_share(self.words, share), is_unsure)

    def _days(self, days: float) -> str:
        return self.speech.rounded(days) if days >= 1 else self.speech.number(days, 1)

    def _cost(self) -> str:
        words, days = self.words.steps, self.days.open_share * self.outcome.attendance.working_days_lost
        return words.costs(days) if days >= 0.5 else words.costs_little() if days > 0 else words.costs_nothing()
