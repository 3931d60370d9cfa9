"""Assigns the people of a group to days away, so that the turns are fair."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from advisor.model.outcome import Attendance, DepartmentNumbers, Outcome
from advisor.model.profile import Profile
from advisor.model.units import WORKING_DAYS

_GOLDEN = 0.382  # steps of this share of a circle spread evenly over it, however few of them are taken


class Team(NamedTuple):
    """People who take turns among themselves: a department, or a whole site, which has no name."""

    name: str
    people: int
    present: float  # on an average day
    can_work_from_home: bool

    @property
    def takes_turns(self) -> bool:
        return 0 < self.present < self.people


def teams_of(profile: Profile, outcome: Outcome) -> list[Team]:
    """Return a site's teams.

    Advice with steps fixes each person's days, and all other advice the number for each day.
    """
    site, by_days = outcome.attendance, outcome.steps_taken is not None
    groups: Sequence[Attendance | DepartmentNumbers] = site.departments or [site]
    names = [department.name for department in site.departments] or [""]
    return [
        Team(
            name,
            group.employees,
            round(group.employees * group.days_on_site / WORKING_DAYS, 6) if by_days else group.announced_present,
            can_work_from_home=home_productivity > 0,
        )
        for name, group, home_productivity in zip(names, groups, profile.group_home_productivity, strict=True)
    ]


def days_on_site(
    people: int, present: float, week: int, open_days: int = WORKING_DAYS, only: int | None = None
) -> Iterator[list[bool]]:
    """Return whether each person, or `only` one, is on site on each open day. `week` increases by one each week.

    The people stand in a circle, and each day the next of them stay away, from the last day backwards. So their days
    differ by at most one. The start moves on each week, and reaches everybody before it repeats.
    """
    turns = _turns(people - present, open_days)
    step = next(candidate for candidate in count(max(round(_GOLDEN * people), 1)) if math.gcd(candidate, people) == 1)
    for person in range(people) if only is None else [only]:
        yield [(person - week * step - first) % people >= away for first, away in turns]


def daily_totals(people: int, present: float, open_days: int) -> list[int]:
    """Return the number of people that `days_on_site` puts on site on each day."""
    return [people - away for _, away in _turns(people - present, open_days)]


def days_each(team: Team, open_days: int) -> tuple[int, int]:
    """Return the fewest and the most days on which `days_on_site` puts one person on site."""
    each = sum(daily_totals(team.people, team.present, open_days)) / team.people
    return math.floor(each), math.ceil(each)


def _turns(away_on_average: float, days: int) -> list[tuple[int, int]]:
    """Return for each day the position in the circle of the first person who is away, and how many are away."""
    so_far = [math.floor(day * away_on_average + 0.5 + 1e-9) for day in range(days + 1)]
    return [(before, after - before) for before, after in pairwise(so_far)][::-1]
