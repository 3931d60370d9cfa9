"""The words for advice in a wave."""

from functools import cached_property

from advisor.domain.advice import Answer
from advisor.model.outcome import WaveOutcome
from advisor.words.choices import METHOD_NAMES
from advisor.words.kinds.wording import Wording
from advisor.words.macros import Macros
from advisor.words.topics.basis import WaveBasis
from advisor.words.topics.departments import DepartmentsInAWave
from advisor.words.topics.front import FrontInInfections
from advisor.words.topics.headcount import HeadcountTopic
from advisor.words.topics.measures import WaveMeasures
from advisor.words.topics.reasons import ReasonTopic
from advisor.words.topics.topic import TerminalTable, said
from advisor.words.topics.trade_off import TradeOffTopic

_LARGE_CHANGE = 1.2  # of the incidence, up or down
_RECENT_WEEKS = 4


class WaveWording(Wording[WaveOutcome]):
    kind = "wave"

    def __init__(self, words: Macros, advice: Answer, outcome: WaveOutcome) -> None:
        super().__init__(words, advice, outcome)
        self.headcount = HeadcountTopic(words, advice, outcome)
        self.reasons = ReasonTopic(words, advice, outcome)
        self.trade_off = TradeOffTopic(words, advice, outcome)
        self.remedies = WaveMeasures(words, advice, outcome)
        self.front = FrontInInfections(words, advice, outcome)
        self.basis = WaveBasis(words, advice, outcome)
        self.quiet = self.headcount.quiet

    @cached_property
    def by_department(self) -> DepartmentsInAWave:
        return DepartmentsInAWave(self.words, self.advice, self.outcome)

    @cached_property
    def answer(self) -> str:
        return self.headcount.answer

    @cached_property
    def summary(self) -> list[str]:
        """Return the sentences after the headline, except what the headline has already said."""
        all_come = self.outcome.attendance.recommended_present == self.profile.employees
        return said(self.short_week, "" if all_come else self.headcount.each_person, self.headcount.change, self.why)

    @cached_property
    def why(self) -> str:
        if self.outcome.attendance.over_budget:
            return self.reasons.over_by(self.outcome.restriction.over_risk_budget)
        return self.reasons.what_limits()

    @cached_property
    def why_unchanged(self) -> str:
        """Explain why the background-risk occupancy is advised again, although the incidence has changed a lot."""
        previous, figure = self.advice.previous, self.figure
        if not (previous and figure and self.reasons.is_held_to_everyday_risk):
            return ""
        if previous.profile_changed or previous.source_changed:
            return ""
        if not previous.present == self.outcome.attendance.announced_present == self.outcome.front.background_present:
            return ""
        now, recent = figure.reported or 0, figure.trend[-1 - _RECENT_WEEKS : -1]
        moved = any(then and not then / _LARGE_CHANGE < now < then * _LARGE_CHANGE for then in recent)
        words = self.words.reasons
        return f"{words.risks_move_together()} {words.limit_would_follow()}" if moved else ""

    @cached_property
    def gain_and_cost(self) -> str:
        return self.trade_off.gain_and_cost

    @cached_property
    def steady(self) -> str:
        return self.reasons.thresholds

    @cached_property
    def behind(self) -> list[str]:
        """Return the reasons behind the number.

        The background-risk occupancy is named only if it explains the number.
        """
        background = self.front.background if self.reasons.is_held_to_everyday_risk else ""
        return said(self.steady, "" if self.estimated else self.front.arrival, background)

    @cached_property
    def other_method(self) -> str:
        if not (other := self.outcome.other_method):
            return ""
        words, gap = self.words.reasons, self.outcome.method_gap
        present = self.head_count(other.recommended_present)
        if other.method != "refined":
            return words.by_paper(present)
        if not gap:  # the headline already allows that many
            return ""
        direction = words.probably_too_low() if gap > 0 else words.probably_too_high()
        switch = words.how_to_switch(self.speech.gettext(METHOD_NAMES["refined"]))
        return f"{words.by_refined(present)} {direction} {switch}"

    @cached_property
    def second_opinion(self) -> str:
        """Mention the refined method's number, but only in the first mail in which it differs by much."""
        return self.other_method if self.profile.method == "paper" and not self.advice.knows_method_gap else ""

    @cached_property
    def about_the_front(self) -> list[str]:
        return said(self.steady, self.front.arrival, self.front.background, self.other_method)

    @cached_property
    def policy(self) -> str:
        return self.basis.risk_policy

    @cached_property
    def small_print(self) -> list[str]:
        """Return the small print. A quiet mail with a chart leaves the assumptions to the page."""
        return said("" if self.quiet and self.estimated else self.basis.assumptions, *self.small_print_beside_link)

    @cached_property
    def small_print_beside_link(self) -> list[str]:
        policy = "" if self.quiet else self.policy
        return said(policy, *self._origin_of_an_estimate(), *self.basis.limits, self.basis.model_credit)

    def in_the_terminal(self) -> tuple[list[str], list[str], list[TerminalTable]]:
        """Return the lines before the figure, the lines after it, and the tables."""
        why = f"{self.why} (limited by: {self.outcome.attendance.limited_by})"
        arrival = f"{self.front.arrival} (ρ = {self.outcome.illness.rho:.3f})"
        return (
            [self.headcount.each_person, self.by_department.rota_rule, why, self.gain_and_cost],
            [arrival, self.front.background, self.steady, self.other_method],
            [self.by_department.table, self.front.table, self.remedies.table],
        )
