"""`say` as released templates know it: every sentence under a flat name, whatever the kind of advice."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from advisor.model.limits import Limits
from advisor.model.plan import Plan
from advisor.model.published import report_of
from advisor.model.thresholds import steady_range
from advisor.words.kinds import AdviceWording
from advisor.words.kinds.no_figure import NoFigureWording
from advisor.words.kinds.steps import StepsWording
from advisor.words.rendering import environment
from advisor.words.topics.topic import Topic, said

_SINGLE_FILE = "mail/sentences.txt"  # the first release had all its sentences in it
_LATER_LIMITS = ("sick_day_limit", "infection_limit")  # values of `limited_by` that the first release did not have
_NO_SENTENCES = {"advice", "outcome", "profile", "figure", "speech", "words"}
_EMPTY_UNLESS_THE_KIND_HAS_IT: dict[str, Any] = {
    **dict.fromkeys(("each_person", "change", "steady", "other_method", "best_measure"), ""),
    **dict.fromkeys(("measures_title", "measures_note", "measures", "measure_heads"), ""),
    **dict.fromkeys(("over", "all_needed"), False),
}


class ReleasedSay:
    """Offers the released names and today's, because an operator's templates are mixed with the shipped ones."""

    def __init__(self, wording: AdviceWording | NoFigureWording, plan: Plan | None) -> None:
        shared = [getattr(wording, name, None) for name in ("source", "illness", "by_department")]
        self._holders = [wording, *(part for part in (*vars(wording).values(), *shared) if isinstance(part, Topic))]
        self.counts_sick_days = self.endemic = wording.profile.kind != "wave"
        # The first release's sentences would be wrong for a method, limit or source that it did not know.
        has_later_limit = self.counts_sick_days or wording.profile.infection_limit is not None
        is_known = not (has_later_limit or (wording.figure and wording.figure.rough))
        own = _single_file(wording, plan, is_known) if Path(wording.words.overrides, _SINGLE_FILE).is_file() else {}
        for holder in self._holders if is_known else ():
            vars(holder).update({name: text for name, text in own.items() if hasattr(type(holder), name)})
        if not isinstance(wording, NoFigureWording):
            vars(self).update(_dropped_names(wording))
        vars(self).update({name: text for name, text in own.items() if is_known or not hasattr(self, name)})

    def __getattr__(self, name: str) -> Any:
        for holder in self._holders:
            if hasattr(holder, name):
                return getattr(holder, name)
        if name in _EMPTY_UNLESS_THE_KIND_HAS_IT:
            return _EMPTY_UNLESS_THE_KIND_HAS_IT[name]
        raise AttributeError(name)


def _dropped_names(say: AdviceWording) -> dict[str, Any]:
    """Return names that today's wording has dropped.

    An old template then tells the steps through the general sentences.
    """
    assert say.advice.front
    attendance = say.outcome.attendance
    names: dict[str, Any] = {"chosen": say.advice.front.at(attendance.announced_present), "improvements": []}
    if say.estimated:
        names["trend"] = say.illness.level
    if isinstance(say, StepsWording):
        fewer_than_usual = attendance.announced_present < attendance.usual_present
        return names | {
            "of_staff": f"– {say.steps.attendance}",
            "summary": [say.why, *say.reminders],
            "trade": " ".join(say.expectation),
            "remarks_on_steps": [*say.steps.remarks_on_steps, *said(say.outlook.steps_coming)],
            "departments": say.by_department.departments if fewer_than_usual else [],
            "behind": [],
        }
    return names | {
        "trade": say.gain_and_cost,
        "behind": getattr(say, "behind", said(say.steady)),
        "improvements": [
            (say.remedies.measure_name(lever.field, lever.value), say.words.measures.up_to(lever.present))
            for lever in say.outcome.restriction.levers
        ],
    }


def _single_file(say: AdviceWording | NoFigureWording, plan: Plan | None, is_known: bool) -> dict[str, Any]:
    """Return the variables that a mail/sentences.txt sets. Each replaces the sentence of that name."""
    advice, previous = say.advice, say.advice.previous
    report = report_of(advice.outcome, advice.front) if advice.outcome and advice.front else None
    thresholds: tuple[float | None, ...] = (None, None)
    if plan and advice.front and is_known:
        thresholds = steady_range(advice.front, Limits.of(say.profile), plan.recommended_present)
    multiplier = say.figure.multiplier if say.figure else 1
    more_below, fewer_above = (incidence and incidence / multiplier for incidence in thresholds)
    context = {
        "plan": replace(plan, limited_by="background") if plan and plan.limited_by in _LATER_LIMITS else plan,
        "levers": report.levers if report and is_known else (),
        "other": report and report.other_method,
        "figure": say.figure,
        "place": say.source.place,
        "week_start": advice.week_start,
        "previous": previous and (previous.week_start, previous.present),
        "more_below": more_below,
        "fewer_above": fewer_above,
    }
    module = environment(say.speech.code, say.words.overrides).get_template(_SINGLE_FILE).make_module(context)
    return {name: text for name, text in vars(module).items() if name not in _NO_SENTENCES}
