"""The logic shared by the two kinds of advice that keep people at home: for a wave, and under a sick-day limit."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar, Self

from advisor.model.case import Case
from advisor.model.front import Front
from advisor.model.kinds.decision import Decision
from advisor.model.limits import Limits, last_within
from advisor.model.measures import Measure, changed, next_values
from advisor.model.methods import risk_curves
from advisor.model.outcome import Attendance, Effect, Lever, Limit, Restriction
from advisor.model.profile import Profile
from advisor.model.thresholds import full_house_up_to, steady_range

_SITES_AT_ONCE = 50  # each is tried with up to six measures, whose curves need not all be held together
MeasureResults = tuple[tuple[Lever, ...], tuple[Effect, ...]]


class RestrictingDecision(Decision):
    """A decision for the most productive point of the front that is within the limits."""

    __slots__ = ()
    measures: ClassVar[Sequence[Measure]]
    days_in_a_lost_week: ClassVar[int]  # 1 where illness is counted in infections

    @staticmethod
    @abstractmethod
    def limits_of(profile: Profile) -> Limits: ...

    @abstractmethod
    def _sick_days_saved_by(self, measure_taken: Self) -> float | None: ...

    @classmethod
    def on_fronts(cls, fronts: Sequence[Front], cases: Sequence[Case]) -> list[Self]:
        return [cls.on_front(front) for front in fronts]

    @classmethod
    def on_front(cls, front: Front) -> Self:
        limits, staff_incidence = cls.limits_of(front.profile), front.illness.staff_incidence
        (fewest, most), budget = front.bounds, limits.budget(staff_incidence)
        by_risk = last_within(front.risk_curve, budget, staff_incidence)
        by_sick_days = last_within(front.loss_curve, limits.bearable_loss, staff_incidence)
        allowed = min(by_risk, by_sick_days, most)
        if allowed < fewest:
            return cls(front, fewest, fewest, fewest, "over_budget")
        recommended = int(front.present[front.present.searchsorted(allowed, "right") - 1])
        # If only productivity speaks against more people, the mail gives the most that may come.
        is_peak = recommended == int(front.present[-1])
        reason: Limit = "sick_day_limit" if by_sick_days < by_risk else _risk_limit(front, budget)
        limited_by = _at_a_bound(front, recommended) or ("productivity" if is_peak else reason)
        return cls(front, recommended, allowed, allowed if is_peak else recommended, limited_by)

    def _attendance_on_the_front(self) -> Attendance:
        front, usual = self.front, self.front.profile.usual_present
        return self._attendance(
            recommended=front.allocation(self.recommended_present),
            allowed=front.allocation(self.allowed_present),
            announced=front.allocation(self.announced_present),
            usual=front.allocation(usual),
            working_days_lost=front.working_days_lost(self.announced_present, against=usual),
        )

    def _restriction(self, illness_spared: float, results: MeasureResults, is_steady: bool = True) -> Restriction:
        front, limits = self.front, self.limits_of(self.front.profile)
        staff_incidence = front.illness.staff_incidence
        risk = staff_incidence * float(front.risk_curve[self.recommended_present])
        return Restriction(
            announced=front.at(self.announced_present),
            illness_spared=illness_spared,
            days_lost_at_home=front.working_days_lost(self.announced_present, against=front.profile.compared_with),
            over_risk_budget=over(risk, limits.budget(staff_incidence)),
            steady_range=self._steady_range(limits) if is_steady else None,
            levers=results[0],
            measures=results[1],
        )

    def _steady_range(self, limits: Limits) -> tuple[float | None, float | None] | None:
        """Return the incidences between which the announced number stays, or None if it moves with every change."""
        if self.announced_present == self.recommended_present:
            return steady_range(self.front, limits, self.recommended_present)
        return (None, full_house_up_to(self.front, limits)) if self.announced_present == self.front.bounds[1] else None

    def _measures_to_try(self) -> dict[Measure, float]:
        return next_values(self.measures, self.front.profile, self.recommended_present)

    @classmethod
    def _with_profiles(cls, trials: Sequence[tuple[Self, Profile]], are_measures: bool = False) -> list[Self]:
        """Repeat each decision with another profile, in the same week."""
        weeks = [decision.front.illness for decision, _ in trials]
        profiles = [profile for _, profile in trials]
        cases = [Case(profile, week.parts or week.incidence) for profile, week in zip(profiles, weeks, strict=True)]
        before_measures = [decision.front.profile for decision, _ in trials] if are_measures else None
        return cls.of(cases, risk_curves(profiles, before_measures))

    @classmethod
    def _try_measures(cls, decisions: Sequence[Self], wanted: Sequence[bool]) -> Iterator[MeasureResults]:
        for start in range(0, len(decisions), _SITES_AT_ONCE):
            some = slice(start, start + _SITES_AT_ONCE)
            sites = [
                (decision, decision._measures_to_try() if is_wanted else {})
                for decision, is_wanted in zip(decisions[some], wanted[some], strict=True)
            ]
            trials = [
                (decision, changed(decision.front.profile, measure.field, value, decision.recommended_present))
                for decision, values in sites
                for measure, value in values.items()
            ]
            tried = iter(cls._with_profiles(trials, are_measures=True))
            for decision, values in sites:
                yield decision._results([(measure, value, next(tried)) for measure, value in values.items()])

    def _results(self, trials: Sequence[tuple[Measure, float, Self]]) -> MeasureResults:
        """Return the measures that have an effect, best first."""
        levers, effects = [], []
        for measure, value, tried in trials:
            if measure.is_lever and tried.recommended_present > self.recommended_present:
                levers.append(Lever(measure.field, value, tried.recommended_present))
            effect = self._effect(measure.field, value, tried)
            if (
                max(effect.risk_reduction or 0, effect.sick_days_saved or 0, effect.present - self.announced_present)
                > 0
            ):
                effects.append(effect)
        levers.sort(key=lambda lever: -lever.present)
        effects.sort(
            key=lambda effect: (-(effect.sick_days_saved or 0), -effect.present, -(effect.risk_reduction or 0))
        )
        return tuple(levers), tuple(effects)

    def _effect(self, field: str, value: float, tried: Self) -> Effect:
        before, after = (
            front.illness.staff_incidence * float(front.risk_curve[self.announced_present])
            for front in (self.front, tried.front)
        )
        return Effect(
            field,
            value,
            tried.announced_present,
            within_limit=tried.limited_by != "over_budget",
            risk_reduction=1 - after / before if before else 0.0,
            sick_days_saved=self._sick_days_saved_by(tried),
        )


def over(used: float, limit: float) -> float:
    """Return a value divided by its limit. A limit of zero is allowed."""
    return used / limit if limit else math.inf if used else 0.0


def _at_a_bound(front: Front, recommended: int) -> Limit | None:
    if recommended == front.profile.employees:
        return "nothing"
    if recommended == front.bounds[1]:
        return "usual_week" if front.profile.has_usual_week else "max_occupancy"
    return None


def _risk_limit(front: Front, budget: float) -> Limit:
    if front.profile.bearable_infections is not None:
        return "infection_limit"
    staff_incidence = front.illness.staff_incidence
    return "risk_floor" if staff_incidence < budget else "risk_ceiling" if staff_incidence > budget else "background"
