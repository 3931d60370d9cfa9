"""What the templates show of an answer, and of a profile's last year."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np

from advisor.answers.hindsight import hindsight_of, latest_weeks
from advisor.answers.last_year import last_weeks, last_year
from advisor.answers.preview import unstored_advice
from advisor.charts import svg
from advisor.charts.of_front import front_chart
from advisor.charts.of_hindsight import hindsight_chart
from advisor.charts.of_weeks import indicator_title, last_year_chart, year_chart
from advisor.domain.advice import Answer
from advisor.domain.figure import Figure
from advisor.domain.organization import Organization, Regions, profile_with
from advisor.model.everyday.diseases import Parts
from advisor.model.front import Front
from advisor.model.methods import risk_curves
from advisor.model.year import Year, years_with_steps
from advisor.released.templates import with_released_names
from advisor.web.guards import charge_for
from advisor.web.pages import service, speech
from advisor.words.hindsight import hindsight_in_words
from advisor.words.kinds import wording_of
from advisor.words.kinds.no_figure import NoFigureWording
from advisor.words.macros import Macros
from advisor.words.topics.front import FrontTopic
from advisor.words.topics.savings import rough_share
from fetchers.tables.text import Cell

_READINGS = 101


def answer_view(answer: Answer) -> dict[str, Any]:
    """Return the values for the `answer` macro of web/parts.html."""
    figure, overrides = answer.figure, service().settings.templates
    say = wording_of(answer, speech().code, overrides)
    view = {
        "answer": answer,
        "outcome": answer.outcome,
        "figure": figure,
        "say": say,
        "year": svg.draw(year_chart(figure, speech())) if answer.outcome and figure and say.estimated else None,
        **({} if isinstance(say, NoFigureWording) else _chart_view(answer, say.front)),
    }
    return with_released_names(view, answer, overrides)


def fresh_view(organization: Organization) -> dict[str, Any] | None:
    """Return the view of a newly computed answer, whatever was mailed.

    None if the source is no longer in the settings.
    """
    if organization.source not in service().settings.sources:
        return None
    charge_for(
        profile_with(organization.profile, service().settings.beta_of(organization.source, organization.has_steps))
    )
    view = answer_view(replace(unstored_advice(service(), organization, wait=False), previous=None))
    place = (organization.source, organization.regions)
    return view | last_year_view(view, *place) | hindsight_view(view["answer"], *place)


def _chart_view(answer: Answer, topic: FrontTopic) -> dict[str, Any]:
    """Return the chart, and each point's horizontal position and numbers for the pointer's read-out."""
    assert answer.front
    attendance = topic.outcome.attendance
    chart = front_chart(answer.front_of_open_days, attendance, speech(), bool(topic.indicator), topic.days.in_shifts)
    if answer.profile.kind == "wave":
        numbers = [point["present"] for point in answer.front.rows(attendance.recommended_present, most=_READINGS)]
    else:
        spread = (round(chart.x.high * at / (_READINGS - 1)) for at in range(_READINGS))
        numbers = sorted({*spread, attendance.announced_present})
    readings = [[at / chart.x.high, speech().number(topic.head_count(at)), *topic.read_out(at)] for at in numbers]
    return {"chart": svg.draw(chart), "readings": readings}


def choices_table(answer: Answer) -> list[list[Cell]]:
    """Return the chart's data as a table: the Pareto front in a wave, and otherwise each number on site."""
    assert answer.front and answer.outcome
    front, is_wave = answer.front, answer.profile.kind == "wave"
    present = front.present if is_wave else np.arange(answer.profile.employees + 1)
    columns = {"present": present.tolist()} | {name: each.tolist() for name, each in front.columns(present).items()}
    if not (is_wave or (answer.figure and answer.figure.indicator)):
        usual = answer.outcome.attendance.compared_with
        columns["sick_days"] = [front.sick_days(people) for people in columns["present"]]
        columns["working_days_lost"] = [front.working_days_lost(people, usual) for people in columns["present"]]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def last_year_view(view: Mapping[str, Any], source: str, regions: Regions) -> dict[str, Any]:
    """Return the values for web/last_year.html or web/last_year_with_steps.html, keyed by that template's name."""
    answer = view["answer"]
    has_steps = answer.profile.kind == "steps"
    if answer.outcome is None or (figures := last_weeks(service(), source, regions, has_steps)) is None:
        return {}
    weeks = {monday: figure.parts if figure else None for monday, figure in figures.items()}
    if has_steps:
        return {"last_year_with_steps": _year_with_steps(answer, weeks, list(figures.values()))}
    return {"last_year": _year_with_limits(answer.front, weeks, view["say"])}


def hindsight_view(answer: Answer, source: str, regions: Regions) -> dict[str, Any]:
    """Return the values for web/hindsight.html, or nothing unless a wave's rule would have restricted this site."""
    profile, newest = answer.profile, answer.figure and answer.figure.day
    if profile.kind != "wave" or not newest:
        return {}
    if not (weeks := latest_weeks(service().shared_figures(), source, regions, newest)):
        return {}
    if not answer.front:  # without a current figure, nothing has been computed or charged for
        charge_for(profile)
    hindsight = hindsight_of(profile, answer.front.curves if answer.front else risk_curves([profile])[0], weeks)
    if not hindsight.was_restricted:
        return {}
    words, same = Macros(speech().code, service().settings.templates), hindsight.same_cost
    exceeds_the_staff = hindsight.infections.max() > profile.employees
    return {
        "hindsight": {
            "title": words.hindsight.title(),
            "period": words.hindsight.period(weeks[-1].monday, weeks[0].monday + timedelta(days=6)),
            "sentences": hindsight_in_words(words, hindsight, profile.employees),
            "chart": svg.draw(hindsight_chart(hindsight, speech())),
            "limit": same.infection_limit if same and same.infection_limit != profile.infection_limit else None,
            "small_print": [words.hindsight.is_hindsight(), words.hindsight.no_immunity() if exceeds_the_staff else ""],
        }
    }


def _year_with_steps(
    answer: Answer, weeks: Mapping[date, Parts | None], figures: Sequence[Figure | None]
) -> dict[str, Any]:
    profile, words = answer.profile, speech()
    macros = Macros(words.code, service().settings.templates)
    years, ill, title = years_with_steps(profile, list(weeks.values())), _incidences(weeks), ""
    if answer.figure and answer.figure.indicator:
        ill = [figure.indicator.expected if figure and figure.indicator else None for figure in figures]
        title = indicator_title(answer.figure, words)
    return {
        "chart": svg.draw(last_year_chart(list(weeks), ill, years[profile.caution].taken, words, True, title)),
        "level_only": bool(title),
        "weeks": sum(incidence is not None for incidence in ill),
        "caution": profile.caution,
        "weeks_with_steps": {caution: sum(map(bool, year.taken)) for caution, year in years.items()},
        "years": years,
        "prevented": {
            caution: rough_share(macros, year.sick_days_saved / year.sick_days_usual) if year.sick_days_saved else "–"
            for caution, year in years.items()
        },
    }


def _incidences(weeks: Mapping[date, Parts | None]) -> list[float | None]:
    return [sum(parts.values()) if parts else None for parts in weeks.values()]


def _year_with_limits(front: Front, weeks: Mapping[date, Parts | None], say: Any) -> dict[str, Any]:
    words, usual = speech(), front.profile.usual_present
    past = last_year(front, say.front.outcome.attendance.recommended_present, weeks)

    def cells(year: Year) -> list[str]:
        days = (past.saved(year), year.working_days_lost)
        return [words.number(year.restricted), *(words.about(max(day, 0)) for day in days)]

    measures = [(say.remedies.measure_name(name, value), year) for name, value, year in past.measures]
    announced = dict(zip(past.mondays, past.own.announced, strict=True))
    sent_home = [max(usual - announced.get(monday, usual), 0) for monday in weeks]
    title = "" if say.estimated else words.gettext("Incidence")
    chart = last_year_chart(list(weeks), _incidences(weeks), sent_home, words, of_steps=False, title=title)
    return {
        "chart": svg.draw(chart),
        "weeks": len(past.mondays),
        "lowest": say.head_count(min(past.own.announced)),
        "restricted": past.own.restricted,
        "total": past.own.cost_with_everybody,
        **dict.fromkeys(("counts_sick_days", "endemic"), say.kind == "limit"),  # the second is for released templates
        "own": cells(past.own),
        "measures": [[name, *cells(year)] for name, year in measures],
        "limits": [(limit, limit == front.profile.sick_day_limit, cells(year)) for limit, year in past.limits],
    }
