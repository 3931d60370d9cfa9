"""Why it is this number, and what would change it."""

from functools import cached_property

from advisor.model.planning import steady_range
from advisor.words.sentences.topic import Topic


class ReasonSentences(Topic):
    @cached_property
    def why(self) -> str:
        words, plan = self.words("reasons"), self.plan
        if plan.limited_by == "over_budget":
            if not plan.budget:
                return words.over_zero()
            return words.over_budget(max(plan.recommended.risk_ratio * plan.staff_incidence / plan.budget - 1, 0.01))
        if plan.limited_by == "productivity" and plan.profile.home_productivity >= 1:
            return words.home_is_as_good()
        return str(getattr(words, plan.limited_by)())

    @cached_property
    def steady(self) -> str:
        words, multiplier = self.words("reasons"), self.figure.multiplier if self.figure else 1
        low, high = (
            None if each is None else self.speech.roughly(each / multiplier, 3) for each in steady_range(self.plan)
        )
        if low and high:
            return words.more_and_fewer(low, high)
        return words.more_below(low) if low else words.fewer_above(high) if high else words.no_threshold()

    @cached_property
    def arrival(self) -> str:
        words, rho = self.words("reasons"), self.plan.rho
        if rho > 0.995:
            return words.arrival_certain()
        return words.arrival(self.speech.percent(rho) if rho >= 0.01 else words.below(0.01))

    @cached_property
    def background(self) -> str:
        return self.words("reasons").background_occupancy(self.plan.background_present)

    @cached_property
    def other_method(self) -> str:
        if not (other := self.alternatives.get("other_method")):
            return ""
        words = self.words("reasons")
        return (words.by_refined if other["method"] == "refined" else words.by_paper)(other["recommended_present"])
