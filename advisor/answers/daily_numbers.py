"""A site's stored advice as each day's numbers, for a program such as a desk booking system."""

from datetime import date
from typing import Any

from advisor.answers.site_weeks import ShownWeek, shown_weeks
from advisor.answers.turns import Rota
from advisor.domain.advice import Advice
from advisor.domain.organization import Organization
from advisor.domain.weeks import working_days
from advisor.domain.working_week import DAILY
from advisor.model.rota import daily_totals
from advisor.service import Service


def daily_numbers(service: Service, site: Organization) -> dict[str, Any]:
    """Return the JSON of the data link."""
    return {"name": site.name, "weeks": [_week(site, week) for week in shown_weeks(service, site)]}


def _week(site: Organization, week: ShownWeek) -> dict[str, Any]:
    advice = week.stored.advice if week.stored else None
    return {
        "week_start": week.monday.isoformat(),
        "state": week.state,
        "steps_taken": advice.outcome.steps_taken if advice and advice.outcome else None,
        "days": _days(site, advice) if advice else [],
    }


def _days(site: Organization, advice: Advice) -> list[dict[str, Any]]:
    open_days = Rota.of(site, advice, "en").open_days if advice.open_days is None else advice.open_days
    has_numbers = advice.outcome and not advice.week_size.in_shifts
    teams = advice.teams if has_numbers else []
    totals = {team.name: daily_totals(team.people, team.present, len(open_days)) for team in teams}
    names = [department.name for department in advice.profile.departments]

    def numbers_on(day: date) -> tuple[int | None, dict[str, int | None]]:
        if day not in open_days:
            return 0, dict.fromkeys(names, 0)
        if not has_numbers:
            return None, dict.fromkeys(names)
        by_team = {name: each[open_days.index(day)] for name, each in totals.items()}
        return sum(by_team.values()), {name: by_team.get(name, by_team.get("")) for name in names}

    return [
        {"date": day.isoformat(), "open": day in open_days, "present": present, "departments": departments}
        for day in working_days(advice.week_start, DAILY)
        for present, departments in [numbers_on(day)]
    ]
