"""The words for advice under a limit on sick days."""

from functools import cached_property

from advisor.domain.advice import Answer
from advisor.model.outcome import LimitOutcome
from advisor.words.kinds.wording import Wording
from advisor.words.macros import Macros
from advisor.words.topics.basis import EverydayBasis
from advisor.words.topics.front import FrontInDays
from advisor.words.topics.headcount import HeadcountTopic, UsualHeadcount
from advisor.words.topics.measures import EverydayMeasures
from advisor.words.topics.reasons import ReasonTopic
from advisor.words.topics.topic import TerminalTable, said


class LimitWording(Wording[LimitOutcome]):
    kind = "limit"

    def __init__(self, words: Macros, advice: Answer, outcome: LimitOutcome) -> None:
        super().__init__(words, advice, outcome)
        attendance = outcome.attendance
        self.all_needed = outcome.all_needed
        could_all_come = attendance.announced_present == attendance.usual_present > attendance.recommended_present
        self.keeps_usual_week = self.all_needed or could_all_come
        self.headcount = (UsualHeadcount if self.keeps_usual_week else HeadcountTopic)(words, advice, outcome)
        self.reasons = ReasonTopic(words, advice, outcome)
        self.remedies = EverydayMeasures(words, advice, outcome)
        self.front = FrontInDays(words, advice, outcome)
        self.basis = EverydayBasis(words, advice, outcome)
        self.quiet = self.headcount.quiet

    @cached_property
    def answer(self) -> str:
        return self.headcount.answer

    @cached_property
    def summary(self) -> list[str]:
        """Return the sentences after the headline, except what the headline has already said."""
        all_come = self.keeps_usual_week or self.outcome.attendance.recommended_present == self.profile.employees
        turns = "" if self.by_department.departments else self.by_department.rota_rule
        each_person = "" if all_come else turns or self.headcount.each_person
        return said(self.short_week, each_person, self.headcount.change, self.why)

    @cached_property
    def why(self) -> str:
        words, bearable = self.words.reasons, self.profile.bearable_sick_days
        limited_by = self.outcome.attendance.limited_by
        if limited_by == "over_budget":
            return self._why_over()
        if limited_by == "sick_day_limit":
            return words.sick_day_limit(bearable)
        if not self.quiet:
            return self.reasons.what_limits()
        if self.days.is_short:
            return self.words.days.sick_days(
                self.days.open_share * self.outcome.sick_days.in_usual_week, bool(bearable)
            )
        sick_days = self.speech.about(self.outcome.sick_days.in_usual_week)
        return words.within_sick_days(sick_days, bearable) if bearable else words.sick_days_without_limit(sick_days)

    def _why_over(self) -> str:
        words, outcome, bearable = self.words.reasons, self.outcome, self.profile.bearable_sick_days
        sick_days, over_risk = outcome.sick_days.as_recommended, outcome.restriction.over_risk_budget
        names_the_days = bearable and not self.days.is_short  # the limit is one for a whole week
        if self.all_needed:
            if names_the_days and sick_days > bearable:
                return words.all_needed_over_sick_days(*self._apart(sick_days, bearable))
            return words.all_needed() if outcome.over_limit else words.needed_on_site()
        if names_the_days and outcome.over_sick_day_limit >= over_risk:
            return words.over_sick_days(*self._apart(sick_days, bearable))
        return self.reasons.over_by(max(over_risk, outcome.over_sick_day_limit))

    def _apart(self, value: float, other: float) -> tuple[str, str]:
        """Format two numbers with two digits, or with three if they would otherwise look equal."""
        digits = 3 if self.speech.rounded(value) == self.speech.rounded(other) else 2
        return self.speech.rounded(value, digits), self.speech.rounded(other, digits)

    @cached_property
    def gain_and_cost(self) -> str:
        words, restriction, cost = self.words.answer, self.outcome.restriction, self.headcount.cost
        if not cost:
            return ""
        if self.days.is_short:
            return self.words.days.saves_sick_days(self.days.open_share * restriction.illness_spared, cost)
        if self.outcome.attendance.compared_with < self.profile.employees:
            return words.saves_sick_days_of_usual(restriction.illness_spared, cost)
        sentence = words.saves_sick_days(restriction.illness_spared, cost)
        outdone = any((effect.sick_days_saved or 0) > restriction.illness_spared for effect in restriction.measures)
        return f"{sentence} {words.the_weaker_measure()}" if outdone else sentence

    @cached_property
    def steady(self) -> str:
        fewest, most = self.outcome.front.bounds
        return self.reasons.thresholds if fewest < most else ""

    @cached_property
    def about_the_front(self) -> list[str]:
        return said(self.steady, self.front.arrival, self.front.background)

    @cached_property
    def policy(self) -> str:
        if self.profile.sick_day_limit is None or self.reasons.is_held_to_everyday_risk:
            return self.basis.risk_policy
        return self.words.basis.policy_of_sick_days(self.profile.sick_day_limit)

    @cached_property
    def small_print(self) -> list[str]:
        return [*self._origin_of_an_estimate(), *self.basis.limits, self.basis.model_credit]

    def in_the_terminal(self) -> tuple[list[str], list[str], list[TerminalTable]]:
        """Return the lines before the figure, the lines after it, and the tables."""
        why = f"{self.why} (limited by: {self.outcome.attendance.limited_by})"
        return (
            [self.headcount.each_person, why, self.gain_and_cost],
            [self.steady],
            [self.by_department.table, self.front.table, self.remedies.table],
        )
