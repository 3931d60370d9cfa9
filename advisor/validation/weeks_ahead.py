"""A backtest of the weeks ahead for all of Germany, on today's revised figures."""

import math
from collections.abc import Iterator
from datetime import date, timedelta
from statistics import fmean
from typing import Any

from advisor.domain.weeks import WEEK
from advisor.incidence.lookup import FigureLookup
from advisor.incidence.needs import refresh
from advisor.incidence.school_holidays import NATION
from advisor.model.deciding import decide
from advisor.model.everyday.diseases import sick_days_of
from advisor.model.everyday.outlook import WEEKS_IN_OUTLOOK, split
from advisor.model.outcome import StepsOutcome
from advisor.model.profile import Profile
from advisor.service import Service

_TO_MONDAY, _TO_SUNDAY = timedelta(days=3), timedelta(days=6)


def backtest_weeks_ahead(service: Service, first_friday: date) -> dict[str, Any] | None:
    """Backtest a default office on each Friday whose six weeks have all been surveyed. Return None if there is none."""
    source = service.settings.of_kind("respiratory")
    refresh(service.fetching, [(source, NATION, service.clock.today())])
    fridays = list(_fridays(service.figures(), source, first_friday, service.clock.today()))
    if not fridays:
        return None
    errors = [
        fmean(abs(math.log(outcome.outlook[ahead].level_number / came[ahead])) for outcome, came in fridays)
        for ahead in range(WEEKS_IN_OUTLOOK)
    ]
    advice = [outcome for outcome, _ in fridays]
    # For each week without steps: whether they were announced, and whether a later advice had any.
    quiet = [
        (outcome.steps_coming is not None, any(later.steps_taken for later in advice[at + 1 : at + WEEKS_IN_OUTLOOK]))
        for at, outcome in enumerate(advice[: 1 - WEEKS_IN_OUTLOOK])
        if not outcome.steps_taken
    ]
    return {
        "fridays": len(fridays),
        "errors": errors,
        "weeks_without_steps": len(quiet),
        "steps_announced": sum(announced for announced, _ in quiet),
        "steps_came": sum(came for _, came in quiet),
        "announced_and_came": sum(announced and came for announced, came in quiet),
    }


def _fridays(
    figures: FigureLookup, source: str, friday: date, last: date
) -> Iterator[tuple[StepsOutcome, list[float]]]:
    """Return each Friday's outcome, with the level's number that came true in each of its weeks."""
    office, steps_before = Profile.from_preset("office", employees=100), 0
    while friday < last:
        figure = figures.best(source, NATION, friday, friday + _TO_MONDAY)
        came = [_came_true(figures, source, friday + _TO_MONDAY + ahead * WEEK) for ahead in range(WEEKS_IN_OUTLOOK)]
        outcome = decide([figure.case_for(office, steps_before)])[0].outcome() if figure.current else None
        steps_before = len(outcome.steps_taken or ()) if outcome else 0
        if isinstance(outcome, StepsOutcome) and len(outcome.outlook) == WEEKS_IN_OUTLOOK and all(came):
            yield outcome, came
        friday += WEEK


def _came_true(figures: FigureLookup, source: str, monday: date) -> float:
    """Return the level's number that was measured in a week, or 0 if the survey lacks that week."""
    survey, *parts = figures.inputs(source, monday + WEEK)
    if survey.day != monday + _TO_SUNDAY or not survey.reported:
        return 0.0
    influenza, covid = (part.reported if part.current else None for part in parts)
    return sick_days_of(split(survey.reported, influenza, covid, monday.month))
