"""The sentences about a plan, which the mail, the pages and the terminal share.

Each module decides what to say on one topic. The template of the same name in templates/sentences has the wording.
"""

from collections.abc import Mapping
from datetime import date
from typing import Any

from advisor.advice import Figure
from advisor.model.planning import Plan
from advisor.words.sentences.answer import AnswerSentences
from advisor.words.sentences.basis import BasisSentences
from advisor.words.sentences.choices import ChoiceSentences
from advisor.words.sentences.figure import FigureSentences
from advisor.words.sentences.measures import MeasureSentences
from advisor.words.sentences.no_advice import NoAdviceSentences
from advisor.words.sentences.reasons import ReasonSentences
from advisor.words.sentences.single_file import apply_single_file


class PlanSentences(
    AnswerSentences, ReasonSentences, ChoiceSentences, MeasureSentences, BasisSentences, FigureSentences
):
    """All that can be said of a week with a figure."""


def sentences(
    code: str,
    overrides: str,
    plan: Plan | None,
    alternatives: Mapping[str, Any],
    figure: Figure | None = None,
    week_start: date | None = None,
    previous: tuple[date, int] | None = None,
) -> Any:
    """What templates know as `say`. Its sentences are plain text, to be escaped by their user."""
    kind = PlanSentences if plan else NoAdviceSentences
    say = kind(code, overrides, plan, alternatives, figure, week_start, previous)
    if overrides:
        apply_single_file(say)
    return say
