"""The units of the model, and how shares and days become whole people."""

import math

PER = 100_000  # incidence counts cases per this many people
WORKING_DAYS = 5  # in a week
LONGEST_OUTBREAK = 14  # days, after which symptoms have shown


def fewest_of(people: int, share: float) -> int:
    return math.ceil(share * people - 1e-9)  # 0.07 * 100 is a hair above 7


def most_of(people: int, share: float) -> int:
    return math.floor(share * people + 1e-9)


def on_site(people: int, days: float) -> int:
    """Return how many people are on site on a day, if each comes on this many days a week."""
    return math.floor(people * days / WORKING_DAYS + 0.5 + 1e-9)
