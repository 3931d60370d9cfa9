"""`advisor plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from advisor.cli import options
from advisor.cli.output import note, print_json, print_warnings, table
from advisor.errors import ServiceError

if TYPE_CHECKING:
    from advisor.answers.plan import PlanAnswer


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
    from advisor.charts import catalogue, files
    from advisor.incidence.fetching import source_doubts, source_errors
    from advisor.words.language import language
    from advisor.words.sentences import sentences

    service = options.service(now)
    try:
        result = answer(service, options.given(flags))
    except NoCurrentFigure as error:
        for reason in source_errors(service.fetching, error.figure.source) + source_doubts(
            service.fetching, error.figure
        ):
            note(f"Warning: {reason}")
        raise ServiceError(
            f"{error}. To use a figure of your own, give --incidence in place of --region, as in --incidence 500"
        ) from None
    if figure := result.figure:
        for reason in source_errors(service.fetching, figure.fallback_for or figure.source) + source_doubts(
            service.fetching, figure
        ):
            note(f"Warning: {reason}")
    say = sentences("en", service.settings.templates, result)
    if chart and result.plan:
        files.save(catalogue.front_chart(result.plan, language("en")), chart)
    print_warnings(result.outcome.warnings if result.outcome else ())
    if as_json:
        print_json(result.as_dict())
    else:
        _show(result, say)


def _show(result: "PlanAnswer", say: Any) -> None:
    plan = result.plan
    assert plan
    click.secho(say.answer[0].upper() + say.answer[1:] + ".", bold=True)
    reasons = [f"{say.why} (limited by: {plan.limited_by})"]
    if result.profile.steps:
        numbered = (f"{at}. {each.text}" for at, each in enumerate(say.instructions, 1))
        reasons = [*say.attendance_by_department, *numbered, *say.remarks_on_steps]
    first = [say.week, say.level, say.each_person, *reasons, say.trade]
    then = [*say.going_around, *say.notes]
    if result.figure:
        reading = "" if say.estimated else f"{say.reading} {say.reading_unit}. {say.trend}"
        then = [reading, *then, f"{say.reading_origin}. {say.reading_source}"]
    if not say.counts_sick_days:
        then += [f"{say.arrival} (ρ = {plan.rho:.3f})", say.background]
    click.echo("\n\n".join("\n".join(filter(None, lines)) for lines in (first, [*then, say.steady, say.other_method])))
    if say.departments:
        table(say.department_heads, say.departments, "Departments")
    table([*say.choice_heads, ""], [[*cells, "advised" * advised] for advised, cells in say.choices], say.choices_title)
    if say.measures:
        table(say.measure_heads, say.measures, say.measures_title)
    if (wanted := result.target_productivity) is not None:
        if target := result.target:
            said = f"takes {target.present} on site, at {target.risk_ratio:.2f} times the background risk"
        else:
            said = f"cannot be reached; the most is {plan.at(int(plan.front_present[-1])).productivity:.1%}"
        click.echo(f"\nA productivity of {wanted:.1%} {said}.")


COMMANDS = [plan]
