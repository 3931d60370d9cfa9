"""`advisor plan`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from advisor.cli import options
from advisor.cli.changes import show_changed_fields, with_changes
from advisor.cli.output import incidence, note, on_site, print_json, print_warnings, shown, table
from advisor.errors import InputError, ServiceError
from advisor.words.fields import steps_as_text

if TYPE_CHECKING:
    from advisor.answers.plan import PlanAnswer
    from advisor.domain.figure import Figure
    from advisor.service import Service

_NOT_OF_THE_SITE = ("incidence", "target_productivity", "decimal")


@click.command()
@click.option("--org", multiple=True, metavar="NAME", help="Start from this registered site. Other flags change it.")
@options.preset
@options.profile_and_place
@click.option(
    "--incidence",
    multiple=True,
    metavar="VALUE",
    help='New cases per 100,000 in 7 days, or their parts: "influenza=2000; covid=200; other=6800". Or else --region.',
)
@click.option(
    "--target-productivity", multiple=True, metavar="SHARE", help="Also find the safest occupancy that reaches this."
)
@options.chart_file
@options.decimal
@options.now
@options.as_json
def plan(chart: Path | None, now: str | None, as_json: bool, **flags: Any) -> None:
    """Answer for one profile, without storing anything.

    With --org and further flags, the stored and the changed result are shown side by side.

    Example: advisor plan --preset office --employees 100
    """
    from advisor.answers.plan import question_about

    service, given = options.service(now), options.given(flags, strict=bool(flags["org"]))
    site = changed = stored = None
    if "org" in given:
        site = options.organization(service, given.pop("org"))
        if "incidence" in given and "region" in given:
            raise InputError("give either a region or an incidence", "incidence")
        asked = {name: text for name, text in given.items() if name in _NOT_OF_THE_SITE}
        changed = with_changes(service, site, given) if given.keys() - asked.keys() else None
        stored = _answer(service, question_about(site, asked)) if changed else None
        result = _answer(service, question_about(changed or site, asked))
    else:
        result = _answer(service, given)
    assert result.outcome
    if chart:
        _save_chart(result, chart)
    print_warnings(concern.error for concern in result.outcome.concerns)
    if as_json:
        print_json(result.as_dict() | ({"stored": stored.as_dict()} if stored else {}))
        return
    if site and changed and stored:
        show_changed_fields(site, changed, ("Stored", "Changed"))
        _show_side_by_side(stored, result)
        click.echo("\nNothing was stored. With the changes:")
    _show(result, service.settings.templates)


def _answer(service: "Service", given: Mapping[str, Any]) -> "PlanAnswer":
    """Return the answer, and print what is wrong with the sources behind it."""
    from advisor.answers.plan import NoCurrentFigure, answer
    from advisor.incidence.source_warnings import errors_behind, source_doubts

    def warn_about(figure: "Figure") -> None:
        for reason in errors_behind(service.fetching, figure) + source_doubts(service.fetching, figure):
            note(f"Warning: {reason}")

    try:
        result = answer(service, given)
    except NoCurrentFigure as error:
        warn_about(error.figure)
        raise ServiceError(
            f"{error}. To use a figure of your own, give --incidence in place of --region, as in --incidence 500"
        ) from None
    if result.figure:
        warn_about(result.figure)
    return result


def _save_chart(result: "PlanAnswer", file: Path) -> None:
    from advisor.charts import files
    from advisor.charts.of_front import front_chart
    from advisor.charts.of_weeks import year_chart
    from advisor.words.language import language

    assert result.front and result.outcome
    if result.figure and result.figure.indicator:
        files.save(year_chart(result.figure, language("en")), file)
    else:
        files.save(front_chart(result.front, result.outcome.attendance, language("en")), file)


def _show_side_by_side(stored: "PlanAnswer", changed: "PlanAnswer") -> None:
    old, new = _summary(stored), _summary(changed)
    click.echo()
    table(["Result", "Stored", "Changed"], [(name, old[name], new[name]) for name in new if old[name] or new[name]])


def _summary(result: "PlanAnswer") -> dict[str, str | None]:
    """Return the main results of the advised number, by their names in the table."""
    assert result.front and result.outcome
    week: dict[str, Any] = {"indicator": None, **result.as_dict()}
    point = result.front.at(week["announced_present"]) if week["steps"] is None else None
    sick_days = result.front.sick_days(point.present) if point and week["sick_days"] is not None else week["sick_days"]
    return {
        "Figure": incidence(week),
        "On site": on_site(week),
        "Limited by": week["limited_by"],
        "Steps": steps_as_text(week),
        "Productivity": shown(point.productivity if point else None, ".1%"),
        "Infections a week": shown(point.infections if point else None, ".2f"),
        "Sick days a week": shown(sick_days, ".1f"),
        "Working days lost, gross": shown(week["working_days_lost"], ".1f"),
        "Working days lost, net": shown(week["net_working_days_lost"], ".1f"),
    }


def _show(result: "PlanAnswer", templates: str) -> None:
    from advisor.words.kinds import wording_of
    from advisor.words.kinds.no_figure import NoFigureWording

    say = wording_of(result, "en", templates)
    assert not isinstance(say, NoFigureWording)
    before, after, tables = say.in_the_terminal()
    source = say.source
    on_the_figure = [*say.illness.going_around, *source.notes]
    if result.figure:
        reading = "" if say.estimated else f"{source.reading} {source.reading_unit}. {source.trend}"
        on_the_figure = [reading, *on_the_figure, f"{source.reading_origin}. {source.reading_source}"]
    paragraphs = ([say.week, say.illness.level, *before], [*on_the_figure, *after])
    click.secho(say.answer[0].upper() + say.answer[1:] + ".", bold=True)
    click.echo("\n\n".join("\n".join(filter(None, lines)) for lines in paragraphs))
    for title, heads, rows in tables:
        if rows:
            table(heads, rows, title)
    if (wanted := result.target_productivity) is not None and result.front:
        if target := result.target:
            said = f"takes {target.present} on site, at {target.risk_ratio:.2f} times the background risk"
        else:
            said = f"cannot be reached; the most is {result.front.at(int(result.front.present[-1])).productivity:.1%}"
        click.echo(f"\nA productivity of {wanted:.1%} {said}.")


COMMANDS = [plan]
