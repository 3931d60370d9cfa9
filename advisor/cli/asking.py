"""Questions that store nothing: plan, regions, replay."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from advisor.cli import options
from advisor.cli.output import note, print_json, shown, table
from advisor.errors import InputError

if TYPE_CHECKING:
    from advisor.answers.plan import Answer

chart_file = click.option("--chart", type=options.FILE, metavar="FILE", help="Draw the chart into a .png or .svg file.")


@click.command()
@options.profile
@click.option("--incidence", metavar="VALUE", help="New cases per 100,000 in 7 days; or else --region.")
@options.fields(["region", "source"])
@click.option("--target-productivity", metavar="SHARE", help="Also find the safest occupancy that reaches this.")
@chart_file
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


@click.command()
@click.argument("text", default="")
@click.option("--source", default="rki", show_default=True, help="Whose regions.")
@options.as_json
def regions(text: str, source: str, as_json: bool) -> None:
    """Find a region by a part of its name or key.

    Example: advisor regions leipzig
    """
    from advisor.intake.regions import RegionFinder
    from fetchers.regions import search
    from fetchers.tables.text import fold

    service = options.service()
    source = service.source_name(source)
    feed = service.settings.sources[source].feed
    if feed.regions == "own":
        names = sorted(name for key, name in RegionFinder(service).names(source).items() if fold(text) in key)
        found = [{"key": name, "name": name, "kind": "own"} for name in names]
    else:
        covered = [each for each in search(text) if each.key.startswith(feed.key_prefix)]
        found = [{"key": each.key, "name": each.name, "kind": each.kind} for each in covered]
    if as_json:
        print_json(found)
    elif found:
        table(["Key", "Name", "Kind"], [list(each.values()) for each in found])
    else:
        click.echo(f'No region of {source} matches "{text}".')


@click.command()
@click.argument("name")
@click.option("--from", "first", required=True, metavar="DATE", help="The weeks that begin from this day…")
@click.option("--to", "last", required=True, metavar="DATE", help="…to this one.")
@click.option(
    "--csv", type=options.FILE, is_flag=False, flag_value="-", metavar="[FILE]", help="Write the weeks as CSV."
)
@chart_file
@options.now
@options.as_json
def replay(
    name: str, first: str, last: str, csv: Path | None, chart: Path | None, now: str | None, as_json: bool
) -> None:
    """Show the advice that past weeks would have had.

    Example: advisor replay Acme --from 2021-09-20 --to 2022-02-07 --chart replay.png
    """
    from advisor.answers import replay as past
    from advisor.charts import catalogue, files
    from advisor.intake.exporting import as_csv
    from advisor.words.language import language

    if as_json and csv == Path("-"):
        raise InputError("needs a FILE when --json is given too", "--csv")
    service = options.service(now)
    result = past.replay(service, options.organization(service, name), _day("--from", first), _day("--to", last))
    weeks = result.weeks
    caveat = "This uses today's revised figures. At the time, the newest ones were lower, and advice could differ."
    if chart:
        days = [date.fromisoformat(week["week_start"]) for week in weeks]
        series = [[week[key] for week in weeks] for key in ("incidence", "recommended_present")]
        files.save(catalogue.weeks_chart(days, series[0], series[1], language("en"), width=560), chart)
    if csv:
        with click.open_file(csv, "wb") as stream:
            stream.write(as_csv([list(weeks[0]), *(list(week.values()) for week in weeks)]))
    if as_json:
        print_json({"note": caveat, "weeks": weeks, "totals": result.totals})
    elif csv == Path("-"):
        note(caveat)
    else:
        table(
            ["Week of", "Figure of", "Incidence", "On site", "Limited by", "Productivity", "Infections"],
            [
                [
                    week["week_start"],
                    week["data_date"],
                    shown(week["incidence"], ".1f"),
                    week["recommended_present"],
                    week["limited_by"] or "no figure",
                    shown(week["productivity"], ".1%"),
                    shown(week["infections"], ".2f"),
                ]
                for week in weeks
            ],
        )
        policies = {"advice": "following the advice", "everybody": "everybody on site", "half": "always half"}
        table(
            ["Policy", "Weeks", "Expected infections", "Mean productivity"],
            [
                [
                    policies[policy],
                    total["weeks"],
                    shown(total["infections"], ".1f"),
                    shown(total["productivity"], ".1%"),
                ]
                for policy, total in result.totals.items()
            ],
            "Totals, over the weeks with a figure",
        )
        click.echo(f"\n{caveat}")


def _day(flag: str, text: str) -> date:
    from advisor.intake.values import about
    from fetchers.tables.dates import day_of, is_week

    with about(flag):
        return date.fromordinal(day_of(text).toordinal() - 6 * is_week(text))


COMMANDS = [plan, regions, replay]
