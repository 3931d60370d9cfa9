"""Who of a group works from home on which day, so that the turns are fair."""

import math
from collections.abc import Iterator
from itertools import count

from advisor.model.units import WORKING_DAYS

_GOLDEN = 0.382  # steps of this share of a circle spread evenly over it, however few of them are taken


def days_on_site(people: int, present: int, week: int, open_days: int = WORKING_DAYS) -> Iterator[list[bool]]:
    """For each person, and each day that is no public holiday. `week` counts up by one each week.

    The people stand in a circle, and each day the next of them stay home, from the last day backwards. So their
    days differ by at most one. The start moves on each week, and reaches everybody before it repeats.
    """
    at_home = people - present
    step = next(candidate for candidate in count(max(round(_GOLDEN * people), 1)) if math.gcd(candidate, people) == 1)
    for person in range(people):
        yield [(person - week * step - turn * at_home) % people >= at_home for turn in reversed(range(open_days))]
