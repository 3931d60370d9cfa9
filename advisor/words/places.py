"""Regions as people call them."""

from advisor.domain.figure import Figure
from advisor.domain.organization import Regions
from advisor.words.language import Language
from fetchers.places import all_places
from fetchers.regions import ONLY_REGION, all_regions


def name_of(key: str, code: str) -> str:
    """Return the name of a built-in source's region. A text that is not a key is returned unchanged."""
    known = all_regions().get(key) or all_places().get(key)
    return known.label(code) if known else key


def place(regions: Regions, official: bool, speech: Language, source: str) -> str:
    """Return the regions by name, with their shares if there are several."""
    names = [name_of(key, speech.code) if official else source if key == ONLY_REGION else key for key, _ in regions]
    total = sum(weight for _, weight in regions)
    if len(names) == 1:
        return names[0]
    return " + ".join(
        f"{name} ({speech.percent(weight / total)})" for name, (_, weight) in zip(names, regions, strict=True)
    )


def states_of_estimate(figure: Figure, speech: Language) -> str:
    """Return the states that an estimate is for, or an empty string for all of Germany."""
    if figure.holidays is None or figure.holidays.states == figure.regions:
        return ""
    return place(figure.holidays.states, True, speech, figure.source)
