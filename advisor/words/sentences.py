"""The sentences about a plan. The mail, the pages and the terminal all take them from one template."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from advisor.advice import Figure
from advisor.model.planning import Plan, steady_range
from advisor.organization import Regions
from advisor.words.language import Language, language
from advisor.words.rendering import environment
from fetchers.regions import ONLY_REGION, all_regions


def sentences(
    code: str,
    overrides: str,
    plan: Plan | None,
    alternatives: Mapping[str, Any],
    figure: Figure | None = None,
    week_start: date | None = None,
    previous: tuple[date, int] | None = None,
) -> Any:
    """An object with the variables that mail/sentences.txt sets. They are plain text, to be escaped by their user."""
    multiplier = figure.multiplier if figure else 1
    steady = [each and each / multiplier for each in steady_range(plan)] if plan else [None, None]
    context = {
        "plan": plan,
        "levers": alternatives.get("levers", ()),
        "other": alternatives.get("other_method"),
        "figure": figure,
        "place": place(figure.regions, figure.official, language(code), figure.source) if figure else "",
        "week_start": week_start,
        "previous": previous,
        "more_below": steady[0],
        "fewer_above": steady[1],
    }
    return environment(code, overrides).get_template("mail/sentences.txt").make_module(context)


def place(regions: Regions, official: bool, speech: Language, source: str) -> str:
    """Regions by name, with their shares if there are several."""
    known = all_regions() if official else {}
    names = [
        known[key].label(speech.code) if key in known else source if key == ONLY_REGION else key for key, _ in regions
    ]
    total = sum(weight for _, weight in regions)
    if len(names) == 1:
        return names[0]
    return " + ".join(
        f"{name} ({speech.percent(weight / total)})" for name, (_, weight) in zip(names, regions, strict=True)
    )
