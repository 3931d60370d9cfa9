"""`advisor plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from advisor.cli import options
from advisor.cli.output import note, print_json, print_warnings, table
from advisor.errors import ServiceError

if TYPE_CHECKING:
    from advisor.answers.plan import PlanAnswer
    from advisor.words.kinds import AdviceWording


@click.command()
@options.preset
@options.profile
@click.option(
    "--incidence",
    metavar="VALUE",
    help='New cases per 100,000 in 7 days, or their parts: "influenza=2000; covid=200; other=6800". Or else --region.',
)
@options.fields(["region", "source"])
@click.option("--target-productivity", metavar="SHARE", help="Also find the safest occupancy that reaches this.")
@options.chart_file
@options.decimal
@options.now
@options.as_json
def plan(chart: Path | None, now: str | None, as_json: bool, **flags: Any) -> None:
    """Answer for one profile, without storing anything.

    Example: advisor plan --preset office --employees 100
    """
    from advisor.answers.plan import NoCurrentFigure, answer
    from advisor.charts import files
    from advisor.charts.of_front import front_chart
    from advisor.charts.of_weeks import year_chart
    from advisor.incidence.fetching import errors_behind, source_doubts
    from advisor.words.kinds import wording_of
    from advisor.words.kinds.no_figure import NoFigureWording
    from advisor.words.language import language

    service = options.service(now)
    try:
        result = answer(service, options.given(flags))
    except NoCurrentFigure as error:
        for reason in errors_behind(service.fetching, error.figure) + source_doubts(service.fetching, error.figure):
            note(f"Warning: {reason}")
        raise ServiceError(
            f"{error}. To use a figure of your own, give --incidence in place of --region, as in --incidence 500"
        ) from None
    if figure := result.figure:
        for reason in errors_behind(service.fetching, figure) + source_doubts(service.fetching, figure):
            note(f"Warning: {reason}")
    say = wording_of(result, "en", service.settings.templates)
    assert result.front and result.outcome and not isinstance(say, NoFigureWording)
    if chart and figure and figure.indicator:
        files.save(year_chart(figure, language("en")), chart)
    elif chart:
        files.save(front_chart(result.front, result.outcome.attendance, language("en")), chart)
    print_warnings(concern.error for concern in result.outcome.concerns)
    if as_json:
        print_json(result.as_dict())
    else:
        _show(result, say)


def _show(result: "PlanAnswer", say: "AdviceWording") -> None:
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
