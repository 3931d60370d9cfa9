"""What an operator's copies of released templates expect, and today's templates do without."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from advisor.domain.advice import Answer
from advisor.model.profile import Profile
from advisor.model.thresholds import steady_range
from advisor.words.rendering import environment

if TYPE_CHECKING:
    from advisor.words.sentences.topic import Topic

_SINGLE_FILE = "mail/sentences.txt"  # the first release had all its sentences in it
_NO_SENTENCES = {"code", "overrides", "advice", "outcome", "profile", "figure", "speech", "words"}


def released_names(advice: Answer, overrides: str) -> dict[str, Any]:
    """For a mail's context and a page's view."""
    return {"plan": advice.plan} if overrides else {}


def released_year_names(profile: Profile) -> dict[str, Any]:
    return {"endemic": profile.model.counts_sick_days}


def add_released_sentences(say: "Topic") -> None:
    """Each variable that a mail/sentences.txt sets replaces the sentence of that name."""
    vars(say)["endemic"] = say.counts_sick_days
    if not Path(say.overrides, _SINGLE_FILE).is_file():
        return
    # Its sentences would be wrong for a method or source that it does not know. There it only adds names of its own.
    unknown = say.counts_sick_days or bool(say.figure and say.figure.rough)
    plan, outcome, previous = say.advice.plan, say.advice.outcome, say.advice.previous
    multiplier = say.figure.multiplier if say.figure else 1
    more_below, fewer_above = [each and each / multiplier for each in steady_range(plan)] if plan else [None, None]
    context = {
        "plan": replace(plan, limited_by="background") if plan and plan.limited_by == "sick_day_limit" else plan,
        "levers": outcome.levers if outcome and not unknown else (),
        "other": outcome and outcome.other_method,
        "figure": say.figure,
        "place": say.place,
        "week_start": say.advice.week_start,
        "previous": previous and (previous.week_start, previous.present),
        "more_below": more_below,
        "fewer_above": fewer_above,
    }
    module = environment(say.code, say.overrides).get_template(_SINGLE_FILE).make_module(context)
    kept = set(dir(say)) if unknown else _NO_SENTENCES
    vars(say).update({name: value for name, value in vars(module).items() if name not in kept})


def with_legal(html: str, legal: str) -> str:
    """A layout of the first release lacks the place for the legal lines. They then go at the end."""
    if legal in html:
        return html
    before, closing, after = html.rpartition("</body>")
    return before + legal + closing + after if closing else html + legal
