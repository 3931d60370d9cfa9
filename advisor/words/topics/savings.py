"""The sick days to expect, and what the steps save and cost, in numbers that mean something at any size."""

import math
from functools import cached_property
from itertools import dropwhile

from advisor.model.outcome import StepsOutcome
from advisor.words.topics.topic import Topic, said

_FEWEST_DAYS_TOLD = 0.1  # a smaller saving is told as a share
_SHARE_STEP = 0.05
_MOST_WEEKS_TOLD = 52


class SavingTopic(Topic[StepsOutcome]):
    @cached_property
    def saving_and_cost(self) -> list[str]:
        this_week = [self._saved(), self._cost(), self._costs_more()] if self.outcome.steps_taken else []
        tells_of_the_year = self.outcome.steps_save_little and not self.advice.knows_steps_save_little
        return said(*this_week, self.words.steps.saves_little_a_year() if tells_of_the_year else "")

    @cached_property
    def sick_days_to_expect(self) -> str:
        words, days = self.words.steps, self.outcome.sick_days.expected or 0
        if days > 2 / 3:
            return words.expect(self.speech.rounded(round(days)))
        return words.expect_rarely(round(1 / days)) if days > 1 / _MOST_WEEKS_TOLD else words.expect_hardly_any()

    def _saved(self) -> str:
        words, outcome = self.words.steps, self.outcome
        values = (outcome.sick_days_saved, *outcome.sick_days_saved_range)
        if outcome.sick_days_saved >= _FEWEST_DAYS_TOLD:
            saved, least, most = map(self._days, values)
            if least == most and values[1] < values[2] < 1:  # rounded outwards, so that the range does not vanish
                least, most = map(self._days, (math.floor(10 * values[1]) / 10, math.ceil(10 * values[2]) / 10))
            return words.saves(saved, words.between(least, most) if least != most else "")
        return self.share_prevented

    @cached_property
    def share_prevented(self) -> str:
        words, outcome = self.words.steps, self.outcome
        values = (outcome.sick_days_saved, *outcome.sick_days_saved_range)
        shares = [_SHARE_STEP * round(value / (outcome.sick_days.in_usual_week or 1) / _SHARE_STEP) for value in values]
        least, most = map(self.speech.percent, shares[1:])
        return words.saves_share(max(shares[0], _SHARE_STEP), words.between(least, most) if least != most else "")

    def _days(self, days: float) -> str:
        return self.speech.rounded(days) if days >= 1 else self.speech.number(days, 1)

    def _cost(self) -> str:
        words, days = self.words.steps, self.outcome.attendance.working_days_lost
        return words.costs(days) if days >= 0.5 else words.costs_little() if days > 0 else words.costs_nothing()

    def _costs_more(self) -> str:
        if not (step := self.outcome.costliest_step):
            return ""
        is_last = all(state.name == step for state in dropwhile(lambda state: state.name != step, self.outcome.steps))
        return (self.words.steps.take_off_the_list if is_last else self.words.steps.move_down)(self.speech.step(step))
