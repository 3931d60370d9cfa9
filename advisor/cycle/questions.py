"""Computes advice from an organization's profile, figure and earlier weeks. Nothing is stored here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from advisor.cycle.open_days import open_days
from advisor.domain.advice import Advice, Announced, Previous
from advisor.domain.illness_trend import illness_trend_of
from advisor.domain.inputs import Inputs
from advisor.domain.organization import Organization, profile_with, regions_text
from advisor.domain.season import REPORT_MONTH
from advisor.domain.weeks import WEEK
from advisor.incidence.lookup import FigureLookup
from advisor.model.case import Case
from advisor.model.deciding import decide, outcomes
from advisor.model.kinds.decision import Decision
from advisor.model.outcome import Outcome
from advisor.store.history import Week

_VACCINATION_MONTH = 10


@dataclass(frozen=True)
class Question:
    """The input for one week's advice: an advice with its figure but no outcome, and the last earlier number."""

    advice: Advice
    before: Week | None
    last_mail: Announced | None  # what the last mail said; an older week's if only changes are mailed

    @property
    def steps_before(self) -> int:
        if self.before and self.before.announced and self.before.week_start + WEEK == self.advice.week_start:
            return len(self.before.announced.steps or ())
        return 0

    @property
    def needs_deciding(self) -> bool:
        return self.advice.figure.current and not self.advice.closed

    @property
    def case(self) -> Case:
        return self.advice.figure.case_for(self.advice.profile, self.steps_before)


def question(
    organization: Organization,
    figures: FigureLookup,
    now: datetime,
    weeks: Sequence[Week],
    week_start: date | None = None,
) -> Question:
    organization.require_undamaged()
    today = organization.slot.today(now)
    week_start = week_start or (organization.slot.week_start(now) if weeks else organization.slot.first_week(now))
    figure = figures.best(organization.source, organization.regions, today, week_start, organization.has_steps)
    profile = profile_with(organization.profile, figure.beta)
    days = open_days(organization, week_start, figure.country)
    advice = Advice(
        week_start=week_start,
        regions=organization.regions,
        profile=profile,
        figure=figure,
        advised_on=today,
        closed=not days,
        working_week=organization.working_week,
        open_days=days,
        closed_days=organization.closed_days_in(week_start),
        holiday_region=organization.holiday_region,
    )
    with_a_number = (week for week in reversed(weeks) if week.announced and not week.announced.closed)
    before = next((week for week in with_a_number if week.week_start < week_start), None)
    return Question(advice, before, last_mail=before.announced if before else None)


def answer_all(questions: Sequence[Question]) -> list[Advice]:
    """Compute the outcome for each question that has a current figure and at least one open day."""
    ready = [question for question in questions if question.needs_deciding]
    decisions = decide([asked.case for asked in ready])
    results = zip(decisions, outcomes(decisions), strict=True)
    return [
        _decided(question, *next(results)) if question.needs_deciding else question.advice for question in questions
    ]


def _decided(asked: Question, decision: Decision, outcome: Outcome) -> Advice:
    advice = replace(asked.advice, outcome=outcome)
    warned_of, expected = asked.last_mail and asked.last_mail.steps_expected_from, advice.steps_expected_from
    last_mailed_on = asked.last_mail.advised_on if asked.last_mail else None
    everyday = advice.profile.kind != "wave" and advice.figure.estimate is not None
    return replace(
        advice,
        previous=_previous(asked, outcome),
        illness_trend=illness_trend_of(outcome, advice.figure, asked.last_mail.illness if asked.last_mail else None),
        reminds_of_vaccination=(everyday or bool(advice.figure.indicator and advice.figure.official))
        and _is_first_in(_VACCINATION_MONTH, advice.advised_on, last_mailed_on),
        links_report=bool(last_mailed_on) and _is_first_in(REPORT_MONTH, advice.advised_on, last_mailed_on),
        introduces_steps=everyday and not advice.profile.steps and last_mailed_on is None,
        knows_steps_save_little=bool(asked.last_mail and asked.last_mail.steps_save_little),
        knows_method_gap=bool(asked.last_mail and asked.last_mail.method_gap == outcome.method_gap),
        knows_steps_are_coming=bool(warned_of and expected and warned_of <= expected),
        curves=decision.front.packed_curves,
    )


def _previous(asked: Question, outcome: Outcome) -> Previous | None:
    week, advice = asked.before, asked.advice
    if not (week and week.announced):
        return None
    shared_anew = week.announced.departments != Announced.of(outcome).departments
    previous = Previous(week.week_start, week.announced.present, shared_anew, week.announced.steps or ())
    if advice.profile.steps or not (then := week.inputs):  # a mail with steps does not compare numbers
        return previous
    now = Inputs(advice.profile, regions_text(advice.regions), advice.figure)
    return replace(
        previous,
        profile_changed=now.has_another_profile_than(then),
        source_changed=now.has_other_source_settings_than(then),
    )


def _is_first_in(month: int, today: date | None, last_mailed_on: date | None) -> bool:
    """Return whether a mail of today is this year's first in that month."""
    if today is None or today.month != month:
        return False
    return last_mailed_on is None or (last_mailed_on.year, last_mailed_on.month) != (today.year, month)
