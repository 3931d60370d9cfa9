"""`advisor plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from advisor.cli import options
from advisor.cli.output import note, print_json, table

if TYPE_CHECKING:
    from advisor.answers.plan import Answer


@click.command()
@options.profile
@click.option("--incidence", metavar="VALUE", help="New cases per 100,000 in 7 days; or else --region.")
@options.fields(["region", "source"])
@click.option("--target-productivity", metavar="SHARE", help="Also find the safest occupancy that reaches this.")
@options.chart_file
@options.decimal
@options.now
@options.as_json
def plan(chart: Path | None, now: str | None, as_json: bool, **flags: Any) -> None:
    """Answer for one profile, without storing anything.

    Example: advisor plan --employees 100 --test-interval 7 --beta delta --incidence 500
    """
    from advisor.answers.plan import NoCurrentFigure, answer
    from advisor.charts import catalogue, files
    from advisor.figures.fetching import source_error
    from advisor.words.language import language
    from advisor.words.sentences import sentences

    service = options.service(now)
    try:
        result = answer(service, options.given(flags))
    except NoCurrentFigure as error:
        if reason := source_error(service, error.figure.source):
            note(f"Warning: source {error.figure.source} is failing: {reason}")
        raise
    if result.figure and (reason := source_error(service, name := result.figure.fallback_for or result.figure.source)):
        note(f"Warning: source {name} is failing: {reason}")
    say = sentences("en", service.settings.templates, result.plan, result.alternatives, result.figure)
    if chart:
        files.save(catalogue.front_chart(result.plan, language("en")), chart)
    if say.caution:
        note(f"Warning: {say.caution}")
    if as_json:
        print_json(result.as_dict())
    else:
        _show(result, say)


def _show(result: "Answer", say: Any) -> None:
    plan = result.plan
    click.secho(say.answer[0].upper() + say.answer[1:] + ".", bold=True)
    lines = [say.each_person, f"{say.why} (limited by: {plan.limited_by})", ""]
    if result.figure:
        lines += [f"{say.reading} {say.reading_unit}. {say.trend}", f"{say.reading_origin}. {say.reading_source}"]
    lines += [*say.notes, f"{say.arrival} (ρ = {plan.rho:.3f})", say.background, say.steady]
    click.echo("\n".join([*lines, *filter(None, [say.other_method])]))
    table([*say.choice_heads, ""], [[*cells, "advised" * advised] for advised, cells in say.choices], "Your choices")
    if say.improvements:
        table(["Change", "On site"], say.improvements, "What would let more people in")
    if (wanted := result.target_productivity) is not None:
        if target := result.target:
            said = f"takes {target.present} on site, at {target.risk_ratio:.2f} times the background risk"
        else:
            said = f"cannot be reached; the most is {plan.at(int(plan.front_present[-1])).productivity:.1%}"
        click.echo(f"\nA productivity of {wanted:.1%} {said}.")


COMMANDS = [plan]
