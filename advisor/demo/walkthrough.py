"""The paper's method for one organization and week, step by step, as the SQL views give it."""

import os
import shlex
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from sqlalchemy import text

from advisor.domain.advice import Advice
from advisor.model.plan import plan
from advisor.model.profile import SUGGESTED_INFECTION_LIMIT, Profile
from advisor.service import Service
from advisor.store.database import AnyRow
from advisor.words.kinds import wording_of
from advisor.words.language import language
from advisor.words.places import place

_WEEK_QUERY = """select incidence, rho, background_present, announced_present
    from weekly_advice where {week}"""
_FRONT_QUERY = """select present, productivity, infections
    from pareto_front where {week}"""
_RECENT_QUERY = """select incidence, announced_present from weekly_advice
    where organization = :organization and state = 'advice' order by week_start desc limit 8"""
_EVENLY_SPACED_POINTS = 3


def walkthrough(service: Service, advice: Advice, organization: str, database: Path) -> str:
    """Return the walkthrough's text. `organization` is one of the demo's own names, so it needs no quoting."""
    this_week = f"organization = '{organization}' and week_start = '{advice.week_start}'"
    queries = [query.format(week=this_week) for query in (_WEEK_QUERY, _FRONT_QUERY)]
    with service.database.read() as db:
        (week,), front = (db.execute(text(query)).all() for query in queries)
        recent = db.execute(text(_RECENT_QUERY), {"organization": organization}).all()
    figure, employees = advice.figure, advice.profile.employees
    region = place(figure.regions, figure.official, language("en"), figure.source)
    reason = wording_of(advice, "en").why
    lines = [
        f"{organization} has {employees} employees in {region}. Figures: {figure.credit}.",
        "",
        f"1. Incidence        {week.incidence:,.0f} new cases per 100,000 people in the 7 days to {figure.day}",
        f"2. ρ                {week.rho:.2f}, the chance that at least one is infected outside work in a week",
        "3. Pareto front     on site  productivity  infections",
        *_some_points(front, week.announced_present),
        f"4. Background risk  with up to {week.background_present} on site, work is no riskier than everyday life",
        f"5. Advice           up to {week.announced_present} of {employees} on site in the week of {advice.week_start}",
        *textwrap.wrap(reason, width=115, initial_indent=" " * 20, subsequent_indent=" " * 20),
        *_both_rules(advice.profile, recent[::-1]),
        "",
        "All of that is stored, and any SQL client can read it:",
        f'  sqlite3 -box {shlex.quote(short_path(database))} "{queries[0]};\n    {queries[1]}"',
    ]
    return "\n".join(lines)


def short_path(path: Path) -> str:
    """Return a path relative to the working folder, if it lies inside it."""
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def _both_rules(profile: Profile, weeks: Sequence[AnyRow]) -> Iterator[str]:
    """Return a table of the last weeks, with the stored number and the one that a limit on infections would give."""
    limited = replace(profile, infection_limit=SUGGESTED_INFECTION_LIMIT)
    with_limit = [plan(limited, week.incidence).announced_present for week in weeks]
    rows = {
        "6. Both rules       incidence, week by week": [week.incidence for week in weeks],
        f"{'':20}on site by the background risk": [week.announced_present for week in weeks],
        f"{'':20}with --infection-limit {SUGGESTED_INFECTION_LIMIT}": with_limit,
    }
    for name, values in rows.items():
        yield f"{name:<50}" + "".join(f"{value:>6,.0f}" for value in values)


def _some_points(front: Sequence[AnyRow], advised: int) -> Iterator[str]:
    last = len(front) - 1
    shown = {round(last * step / (_EVENLY_SPACED_POINTS - 1)) for step in range(_EVENLY_SPACED_POINTS)}
    for position, point in enumerate(sorted(front, key=lambda point: point.present)):
        if position in shown or point.present == advised:
            mark = "  advised" if point.present == advised else ""
            yield f"{point.present:>27}{point.productivity:>14.0%}{point.infections:>12.2f}{mark}"
