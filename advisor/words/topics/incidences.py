"""Converts the model's incidences into the terms of the figure that the reader sees."""

from advisor.model.outcome import Outcome
from advisor.words.topics.topic import Topic

_ILL_OF_100 = 1000  # an estimate is shown as so many of 100 people, not of 100,000


def as_shown(topic: Topic[Outcome], incidence: float) -> str:
    """Format a regional incidence as the figure is shown, without the source's multiplier.

    It is rounded as a person would round it, unless that puts it on the wrong side of this week's figure.
    """
    unit = _ILL_OF_100 if topic.estimated else topic.figure.multiplier if topic.figure else 1
    value, now = incidence / unit, topic.outcome.illness.incidence / unit
    digits = next((count for count in (2, 3) if (float(f"{value:.{count}g}") - now) * (value - now) > 0), 4)
    return topic.speech.rounded(value, digits)
