"""The number, what it means for each person, and how it has changed."""

from functools import cached_property

from advisor.model.plan import Point
from advisor.words.sentences.topic import Topic


class AnswerSentences(Topic):
    @cached_property
    def chosen(self) -> Point:
        return self.plan.at(self.plan.announced_present)

    @cached_property
    def over(self) -> bool:
        return self.plan.limited_by == "over_budget"

    @cached_property
    def quiet(self) -> bool:
        """Whether everybody may come."""
        return self.everybody

    @cached_property
    def answer(self) -> str:
        return self._answer_and_headline[0]

    @cached_property
    def headline(self) -> str:
        return self._answer_and_headline[1]

    @cached_property
    def _answer_and_headline(self) -> tuple[str, str]:
        words, present, staff = self.words("answer"), self.chosen.present, self.plan.profile.employees
        if self.over:
            return words.minimum(present, staff), words.headline_minimum(present)
        if present == 0:
            return words.nobody(staff), "0"
        if self.quiet:
            return (words.everybody(staff), words.headline_everybody(staff)) if staff > 1 else (words.alone(), "1")
        return words.some(present, staff), words.headline_some(present)

    @cached_property
    def of_staff(self) -> str:
        words, staff = self.words("answer"), self.plan.profile.employees
        return words.of_one() if staff == 1 else words.of_staff(staff)

    @cached_property
    def each_person(self) -> str:
        words, chosen = self.words("answer"), self.chosen
        if chosen.present != self.plan.recommended_present:
            return words.output_peaks(self.plan.recommended_present)
        if self.plan.profile.departments[1:] and 0 < chosen.present < self.plan.profile.employees:
            return ""  # it differs by department
        if chosen.present == 0:
            return words.always_at_home()
        if chosen.present == self.plan.profile.employees:
            return words.always_on_site()
        return words.each_person(int(10 * chosen.occupancy + 0.5))

    @cached_property
    def change(self) -> str:
        if not (self.previous and self.week_start):
            return ""
        words, (then, before) = self.words("answer"), self.previous
        since = words.last_week() if (self.week_start - then).days == 7 else words.in_week(then)
        if not (step := self.chosen.present - before):
            return words.shared_anew(since) if self.shared_anew else words.same(since)
        return words.more(step, since, before) if step > 0 else words.fewer(-step, since, before)

    @cached_property
    def trade(self) -> str:
        """What following the advice gains and costs, against everybody on site."""
        words, plan, present = self.words("answer"), self.plan, self.chosen.present
        if present == plan.profile.employees or plan.limited_by == "max_occupancy":
            return ""
        lost, everybody = plan.working_days_lost(present), plan.profile.employees
        cost = words.costs(lost) if lost > 0 else words.costs_nothing()
        if self.endemic:
            saved = (plan.sick_days(everybody) or 0) - (plan.sick_days(present) or 0)
            weaker = any(each["sick_days_saved"] > saved for each in self.alternatives.get("measures", ()))
            return " ".join([words.saves_sick_days(saved, cost), *([words.the_weaker_measure()] if weaker else [])])
        return words.saves_infections(plan.at(everybody).infections - self.chosen.infections, cost)
