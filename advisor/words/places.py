"""Regions as people call them."""

from advisor.domain.figure import Figure
from advisor.domain.organization import Regions
from advisor.words.language import Language
from fetchers.regions import ONLY_REGION, all_regions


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


def states_of_estimate(figure: Figure, speech: Language) -> str:
    """Empty if it is for all of Germany."""
    if figure.holidays is None or figure.holidays.states == figure.regions:
        return ""
    return place(figure.holidays.states, True, speech, figure.source)
