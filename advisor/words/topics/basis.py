"""What the advice assumes, and how far it can be trusted."""

from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

from advisor.model.outcome import Outcome
from advisor.words.infection_limit import limit_in_words
from advisor.words.topics.incidences import as_shown
from advisor.words.topics.topic import Topic


class BasisTopic(Topic[Outcome]):
    always_named: ClassVar[tuple[str, ...]]  # among the assumptions, also where they are not in use

    @cached_property
    def caution(self) -> str:
        """Return the warning about a profile that probably makes the advice wrong."""
        words, said = self.words.basis, []
        for concern in self.outcome.concerns:
            if concern.kind == "contacts_for_size":
                said.append(words.implausible_contacts(int(concern.values["count"])))
            elif concern.kind == "high_beta":
                is_the_sources = self.figure is not None and self.figure.beta == self.profile.beta
                said.append((words.beta_of_source if is_the_sources else words.implausible_beta)(self.profile.beta))
            elif concern.kind == "no_parts":
                said.append(self.words.steps.unfit_source())
        return " ".join(said)

    @cached_property
    def ignored(self) -> list[str]:
        """Return a remark on each field that is set but has no effect."""
        found = [concern for concern in self.outcome.concerns if concern.field not in ("contacts", "beta", "steps")]
        return [f"{self.speech.label(concern.field)}: {self.speech.reason(concern.error)}." for concern in found]

    @cached_property
    def assumptions(self) -> str:
        return self.words.basis.assumptions(list(self._assumed()))

    def _assumed(self) -> Iterator[str]:
        """Return the assumed fields: first those that always matter, then those that are in use."""
        words, profile = self.words.basis, self.profile
        yield words.employees(profile.employees)
        if self.outcome.attendance.compared_with < profile.employees and not profile.departments:
            yield words.usual_days(self.outcome.attendance.usual_days)
        if self._holds_for_everybody("vaccinated"):
            yield words.vaccinated(profile.vaccinated)
        if not self.outcome.assumed.has_tests:
            yield words.no_tests()
        elif self._holds_for_everybody("test_interval"):
            yield words.daily_tests() if profile.test_interval == 1 else words.test_interval(profile.test_interval)
        if self._holds_for_everybody("home_productivity"):
            yield words.home_productivity(profile.home_productivity)
        if self._holds_for_everybody("contacts"):
            yield words.contacts(self.outcome.assumed.contacts)
        if "air_changes" in self.always_named or not self.outcome.assumed.usual_air:
            yield words.air_changes(profile.air_changes)
        if profile.masks:
            yield words.masks(profile.masks)
        if "stay_home_when_ill" in self.always_named:
            yield words.stay_home_when_ill(profile.stay_home_when_ill)
        yield words.beta(profile.beta)
        yield words.vaccine_effect(profile.vaccine_effect)
        if profile.min_occupancy:
            yield words.at_least(self.head_count(self.outcome.attendance.fewest_present))
        if profile.max_occupancy < 1:
            yield words.at_most(self.head_count(self.outcome.attendance.most_present))
        if profile.test_sensitivity < 1 and (self.outcome.assumed.has_tests or "test_sensitivity" in self.always_named):
            yield words.test_sensitivity(profile.test_sensitivity)
        if profile.regional_vaccinated not in (None, profile.mean_vaccinated):
            yield words.regional_vaccinated(profile.regional_vaccinated)
        if profile.visitor_contacts:
            yield words.visitor_contacts(profile.visitor_contacts)
        if profile.method == "refined":
            yield words.refined()
        if profile.departments:
            yield words.departments()

    def _holds_for_everybody(self, field: str) -> bool:
        """Return whether no department has a value of its own in place of the site's."""
        return all(getattr(department, field) is None for department in self.profile.departments)

    @cached_property
    def risk_policy(self) -> str:
        words, profile = self.words.basis, self.profile
        if profile.bearable_infections is not None:
            return words.policy_of_infections(limit_in_words(self.words, profile.bearable_infections))
        exposure, multiplier = self.outcome.illness.weights.exposure, self.figure.multiplier if self.figure else 1
        if not self.estimated and exposure * multiplier not in (0, 1):
            # The floor and the ceiling apply to the staff's incidence, which is not the figure that is shown.
            low = as_shown(self, profile.risk_floor / exposure)
            if profile.risk_ceiling is None:
                return words.policy_from_about(low)
            return words.policy_between_about(low, as_shown(self, profile.risk_ceiling / exposure))
        if profile.risk_ceiling is None:
            return words.policy_with_floor(profile.risk_floor)
        return words.policy_with_ceiling(profile.risk_floor, profile.risk_ceiling)

    @cached_property
    def limits(self) -> list[str]:
        words, counted = self.words.basis, not (self.outcome.illness.level or (self.figure and self.figure.rough))
        return [words.an_estimate(), words.undercount()] if counted else [words.an_estimate()]


class WaveBasis(BasisTopic):
    always_named = ("test_sensitivity",)

    @cached_property
    def model_credit(self) -> str:
        return self.words.basis.credit()


class EverydayBasis(BasisTopic):
    always_named = ("air_changes", "stay_home_when_ill")

    @cached_property
    def model_credit(self) -> str:
        return self.words.basis.own_model()
