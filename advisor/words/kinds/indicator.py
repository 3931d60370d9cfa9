"""The wording of advice with steps where the figure gives only a level, and so no sick days or ill people."""

from functools import cached_property

from advisor.domain.advice import Answer
from advisor.model.outcome import StepsOutcome
from advisor.words.kinds.steps import StepsWording
from advisor.words.macros import Macros
from advisor.words.topics.front import FrontOfALevel
from advisor.words.topics.indicator import IllnessByIndicator


class IndicatorWording(StepsWording):
    def __init__(self, words: Macros, advice: Answer, outcome: StepsOutcome) -> None:
        super().__init__(words, advice, outcome)
        self.illness = IllnessByIndicator(words, advice, outcome)
        self.front = FrontOfALevel(words, advice, outcome)

    @cached_property
    def expectation(self) -> list[str]:
        return [self.savings.share_prevented] if self.outcome.steps_taken else []

    @cached_property
    def policy(self) -> str:
        return f"{self.words.steps.policy(self.profile.caution)} {self.words.indicator.policy()}"
