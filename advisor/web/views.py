"""What the templates show of an answer, and of a profile's last year."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from advisor.answers.last_year import last_weeks, last_year
from advisor.answers.preview import unstored_advice
from advisor.charts import svg
from advisor.charts.catalogue import front_chart, last_year_chart, year_chart
from advisor.domain.advice import Answer
from advisor.domain.organization import Organization, Regions, profile_with
from advisor.model.everyday.diseases import Parts
from advisor.model.plan import Plan
from advisor.model.profile import Profile
from advisor.model.year import Year, years_with_steps
from advisor.released.templates import released_names, released_year_names
from advisor.web.guards import charge_for
from advisor.web.pages import service, speech
from advisor.words.sentences import sentences

_READINGS = 101


def answer_view(answer: Answer) -> dict[str, Any]:
    """What the `answer` macro of web/parts.html shows."""
    figure, overrides = answer.figure, service().settings.templates
    return {
        "answer": answer,
        "outcome": answer.outcome,
        "figure": figure,
        "say": sentences(speech().code, overrides, answer),
        "year": svg.draw(year_chart(figure, speech())) if answer.outcome and figure and figure.estimate else None,
        **(_chart_view(answer.plan) if answer.plan else {}),
        **released_names(answer, overrides),
    }


def fresh_view(organization: Organization) -> dict[str, Any] | None:
    """What its profile gives now, whatever was mailed. None if its source is no longer in the settings."""
    if organization.source not in service().settings.sources:
        return None
    charge_for(profile_with(organization.profile, service().settings.beta_of(organization.source)))
    view = answer_view(replace(unstored_advice(service(), organization), previous=None))
    return view | last_year_view(view, organization.source, organization.regions)


def _chart_view(plan: Plan) -> dict[str, Any]:
    """The chart, and for pointing at it, each point's place across it with its numbers."""
    words = speech()
    chart = front_chart(plan, words)
    in_days = plan.profile.model.counts_sick_days
    readings = [
        [
            point.present / chart.x.high,
            words.number(point.present),
            words.about(plan.sick_days(point.present) or 0) if in_days else words.percent(point.productivity, 1),
            words.about(max(plan.working_days_lost(point.present), 0)) if in_days else words.roughly(point.infections),
            "" if in_days else words.number(point.risk_ratio, 2),
        ]
        for point in plan.front(_READINGS)
    ]
    return {"chart": svg.draw(chart), "readings": readings}


def last_year_view(view: Mapping[str, Any], source: str, regions: Regions) -> dict[str, Any]:
    """What web/last_year.html or web/last_year_with_steps.html shows below an answer, under that name."""
    plan = view["answer"].plan
    if plan is None or (weeks := last_weeks(service(), source, regions)) is None:
        return {}
    if plan.profile.steps:
        return {"last_year_with_steps": _year_with_steps(plan.profile, weeks)}
    return {"last_year": _year_with_limits(plan, weeks, view["say"])}


def _year_with_steps(profile: Profile, weeks: Mapping[date, Parts | None]) -> dict[str, Any]:
    years, words = years_with_steps(profile, list(weeks.values())), speech()
    ill = _incidences(weeks)
    return {
        "chart": svg.draw(last_year_chart(list(weeks), ill, years[profile.caution].taken, words, of_steps=True)),
        "weeks": sum(each is not None for each in ill),
        "caution": profile.caution,
        "weeks_with_steps": {caution: sum(map(bool, year.taken)) for caution, year in years.items()},
        "years": years,
    }


def _incidences(weeks: Mapping[date, Parts | None]) -> list[float | None]:
    return [sum(parts.values()) if parts else None for parts in weeks.values()]


def _year_with_limits(plan: Plan, weeks: Mapping[date, Parts | None], say: Any) -> dict[str, Any]:
    words, past, usual = speech(), last_year(plan, weeks), plan.profile.usual_present

    def cells(year: Year) -> list[str]:
        days = (past.saved(year), year.working_days_lost)
        return [words.number(year.restricted), *(words.about(max(each, 0)) for each in days)]

    measures = [(say.measure_name(name, value), year) for name, value, year in past.measures]
    announced = dict(zip(past.mondays, past.own.announced, strict=True))
    sent_home = [max(usual - announced.get(monday, usual), 0) for monday in weeks]
    chart = last_year_chart(list(weeks), _incidences(weeks), sent_home, words, of_steps=False, everyday=say.estimated)
    return {
        "chart": svg.draw(chart),
        "weeks": len(past.mondays),
        "lowest": min(past.own.announced),
        "restricted": past.own.restricted,
        "total": past.own.cost_with_everybody,
        "counts_sick_days": plan.profile.model.counts_sick_days,
        **released_year_names(plan.profile),
        "own": cells(past.own),
        "measures": [[name, *cells(year)] for name, year in measures],
        "limits": [(limit, limit == plan.profile.sick_day_limit, cells(year)) for limit, year in past.limits],
    }
