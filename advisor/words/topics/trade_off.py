"""What the advice in a wave spares and costs, against the usual week. The numbers are those of the front's chart."""

from functools import cached_property

from advisor.model.front import Front
from advisor.model.outcome import WaveOutcome
from advisor.words.topics.topic import Topic, said

_SMALLEST_GAIN = 0.05  # working days
_SMALLEST_DIFFERENCE = 0.5  # working days between the net cost and that of staying away; less needs no explanation


class TradeOffTopic(Topic[WaveOutcome]):
    @cached_property
    def gain_and_cost(self) -> str:
        if not self._holds_people_back:
            return ""
        words, front, (advised, usual) = self.words.answer, self._front, self._numbers
        spared = front.at(usual).infections - front.at(advised).infections
        net, at_home = front.net_working_days_lost(advised, usual), front.working_days_lost(advised, usual)
        cost = words.costs(net) if net > 0 else words.gains(-net) if -net >= _SMALLEST_GAIN else words.costs_nothing()
        sentence = words.saves_infections if usual == self.profile.employees else words.saves_infections_of_usual
        if self.days.is_short:
            sentence = self.words.days.saves_infections
        return " ".join(said(sentence(spared, cost), self._why_less_than_at_home(net, at_home)))

    def _why_less_than_at_home(self, net: float, at_home: float) -> str:
        words = self.words.answer
        looks_the_same = net > 0 and self.speech.about(net) == self.speech.about(at_home)
        if at_home <= 0 or at_home - net < _SMALLEST_DIFFERENCE or looks_the_same:
            return ""
        return words.some_won_back(at_home) if net > 0 else words.all_won_back(at_home)

    @cached_property
    def work_done(self) -> str:
        """Name the two points of the chart that the cost compares."""
        if not self._holds_people_back:
            return ""
        advised, usual = (self._front.at(present) for present in self._numbers)
        return self.words.answer.work_done(advised.productivity, usual.productivity, self.head_count(usual.present))

    @property
    def _holds_people_back(self) -> bool:
        advised, usual = self._numbers
        return advised < usual

    @property
    def _numbers(self) -> tuple[int, int]:
        return self.outcome.attendance.announced_present, self.outcome.attendance.usual_present

    @property
    def _front(self) -> Front:
        return self.advice.front_of_open_days
