"""The figure: its value, origin and trend, and whatever was done to it."""

from functools import cached_property

from advisor.model.outcome import Outcome
from advisor.words.places import place, states_of_estimate
from advisor.words.topics.topic import Topic

_FEW_PEOPLE = 10_000
_SAME_WITHIN = 0.05
_SMALLEST_SHARE_TOLD = 0.005
_TOO_STEEP_FOR_PERCENT = 3


class SourceTopic(Topic[Outcome | None]):
    @cached_property
    def place(self) -> str:
        figure = self.figure
        return place(figure.regions, figure.official, self.speech, figure.source) if figure else ""

    @cached_property
    def states(self) -> str:
        return states_of_estimate(self.figure, self.speech) if self.figure else ""

    @cached_property
    def _counts_cases(self) -> bool:
        """Return whether the figure is of so few people, as in a site's own case log, that its cases come first."""
        people = self.figure.population if self.figure and not self.indicator else None
        return people is not None and (people <= _FEW_PEOPLE or people == self.profile.employees)

    @cached_property
    def reading(self) -> str:
        figure = self.figure
        if figure is None or figure.reported is None:
            return ""
        if figure.indicator:
            return self.speech.with_unit(figure.reported, figure.indicator.unit)
        if self._counts_cases:
            return self.speech.number(figure.cases_at(figure.reported))
        return self.speech.rounded(figure.reported) if figure.rough else self.speech.incidence(figure.reported)

    @cached_property
    def reading_unit(self) -> str:
        words = self.words.figure
        if self.indicator:  # the reading has its unit
            return words.in_a_week()
        if self.figure and self.figure.population and self._counts_cases:
            is_staff = self.figure.population == self.profile.employees
            among = words.among_staff() if is_staff else words.among_people(self.figure.population)
            return words.cases(self.reading, among, self.figure.window_days)
        return words.rough_unit() if self.figure and self.figure.rough else words.unit()

    @cached_property
    def reading_origin(self) -> str:
        if not (self.figure and self.figure.day):
            return ""
        if self.figure.holidays:
            return self.words.figure.adjusted_for(self.states or self.place, self.figure.day)
        if self.estimated and (self.outcome or not self.indicator):
            return self.words.figure.estimated_from(self.figure.day)
        disease = self.speech.gettext(self.figure.disease)
        return ", ".join(filter(None, [disease, self.place, self.words.figure.dated(self.figure.day)]))

    @cached_property
    def reading_source(self) -> str:
        words, figure = self.words.figure, self.figure
        if figure is None:
            return ""
        credit = self.speech.gettext(figure.credit) or figure.source
        return words.source_queried(credit, figure.queried_on) if figure.queried_on else words.source(credit)

    @cached_property
    def trend(self) -> str:
        words, figure = self.words.figure, self.figure
        if figure is None or figure.reported is None:
            return ""
        now, before = figure.reported, figure.trend[-2]
        if before is None:
            return words.no_trend()
        if abs(now - before) <= _SAME_WITHIN * before + 0.005:
            return words.same()
        if before < 1 or now > _TOO_STEEP_FOR_PERCENT * before:
            return words.was(figure.cases_at(before) if self._counts_cases else before)
        return words.up(now / before - 1) if now > before else words.down(1 - now / before)

    @cached_property
    def doubt(self) -> str:
        return "" if self.figure is None or self.figure.credible else self.words.figure.not_credible()

    @cached_property
    def notes(self) -> list[str]:
        words, figure, outcome, notes = self.words.figure, self.figure, self.outcome, []
        if figure and figure.day:
            if self._counts_cases:
                notes.append(words.as_incidence(figure.reported))
            if figure.multiplier != 1 and outcome:
                notes.append(
                    words.scaled(figure.multiplier)
                    if figure.rough
                    else words.multiplied(figure.multiplier, outcome.illness.incidence)
                )
            if figure.state_stands_in:
                notes.append(words.state_stands_in())
            if figure.window_days != 7 and not self._counts_cases:
                notes.append(words.averaged(figure.window_days))
        if outcome and not outcome.illness.level:
            excess = outcome.illness.weights.exposure - 1
            if abs(excess) > _SMALLEST_SHARE_TOLD:
                notes.append(words.staff_more_exposed(excess) if excess > 0 else words.staff_less_exposed(-excess))
        return notes
