"""What the advice assumes, and how far it can be trusted."""

from collections.abc import Iterator
from functools import cached_property

from advisor.model.profile import LONGEST_OUTBREAK
from advisor.words.sentences.topic import Topic


class BasisSentences(Topic):
    @cached_property
    def caution(self) -> str:
        profile = self.plan.profile
        if not profile.contacts_are_implausible:
            return ""
        return self.words("basis").implausible_contacts(profile.contacts_at(profile.employees))

    @cached_property
    def assumptions(self) -> str:
        return self.words("basis").assumptions(list(self._assumed()))

    def _assumed(self) -> Iterator[str]:
        """The fields that always matter, then those that are in use."""
        words, profile = self.words("basis"), self.plan.profile
        yield words.employees(profile.employees)
        yield words.vaccinated(profile.vaccinated)
        if profile.test_interval == LONGEST_OUTBREAK:
            yield words.no_tests()
        else:
            yield words.daily_tests() if profile.test_interval == 1 else words.test_interval(profile.test_interval)
        yield words.home_productivity(profile.home_productivity)
        yield words.contacts(profile.contacts_at(self.plan.recommended_present))
        yield words.beta(profile.beta)
        yield words.vaccine_effect(profile.vaccine_effect)
        if profile.min_occupancy:
            yield words.at_least(profile.fewest_present)
        if profile.max_occupancy < 1:
            yield words.at_most(profile.most_present)
        if profile.test_sensitivity < 1:
            yield words.test_sensitivity(profile.test_sensitivity)
        if profile.regional_vaccinated is not None:
            yield words.regional_vaccinated(profile.regional_vaccinated)
        if profile.visitor_contacts:
            yield words.visitor_contacts(profile.visitor_contacts)
        if profile.method == "refined":
            yield words.refined()

    @cached_property
    def policy(self) -> str:
        words, profile = self.words("basis"), self.plan.profile
        if profile.risk_ceiling is None:
            return words.policy_with_floor(profile.risk_floor)
        return words.policy_with_ceiling(profile.risk_floor, profile.risk_ceiling)

    @cached_property
    def limits(self) -> list[str]:
        return [self.words("basis").an_estimate(), self.words("basis").undercount()]

    @cached_property
    def model_credit(self) -> str:
        return self.words("basis").credit()
