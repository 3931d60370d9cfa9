"""`advisor replay`."""

from datetime import date
from pathlib import Path
from typing import Any

import click

from advisor.cli import options
from advisor.cli.output import incidence, note, on_site, print_json, shown, table
from advisor.errors import InputError
from advisor.words.fields import steps_as_text


@click.command()
@click.argument("name")
@click.option("--from", "first", required=True, metavar="DATE", help="The weeks that begin from this day…")
@click.option("--to", "last", required=True, metavar="DATE", help="…to this one.")
@click.option(
    "--csv", type=options.FILE, is_flag=False, flag_value="-", metavar="[FILE]", help="Write the weeks as CSV."
)
@options.chart_file
@options.now
@options.as_json
def replay(
    name: str, first: str, last: str, csv: Path | None, chart: Path | None, now: str | None, as_json: bool
) -> None:
    """Show the advice that past weeks would have had.

    Example: advisor replay Acme --from 2021-09-20 --to 2022-02-07 --chart replay.png
    """
    from advisor.answers import replay as past
    from advisor.charts import files, of_weeks
    from advisor.spreadsheets import as_csv
    from advisor.words.language import language

    if as_json and csv == Path("-"):
        raise InputError("needs a FILE when --json is given too", "--csv")
    service = options.service(now)
    result = past.replay(service, options.organization(service, name), _day("--from", first), _day("--to", last))
    weeks = result.weeks
    has_steps = any(week["steps"] for week in weeks)
    level_only = any(week["indicator"] for week in weeks)
    caveat = "This uses today's revised figures. At the time, the newest ones were lower, and advice could differ."
    if chart:
        days = [date.fromisoformat(week["week_start"]) for week in weeks]
        figures = [week["indicator"]["newest"] if week["indicator"] else week["incidence"] for week in weeks]
        present, title = [week["announced_present"] for week in weeks], "Weekly figure" * level_only
        files.save(of_weeks.weeks_chart(days, figures, present, language("en"), 560, title), chart)
    if csv:
        with click.open_file(csv, "wb") as stream:
            stream.write(as_csv([list(weeks[0]), *([_cell(week, key) for key in week] for week in weeks)]))
    if as_json:
        print_json({"note": caveat, "weeks": weeks, "totals": result.totals})
    elif csv == Path("-"):
        note(caveat)
    elif level_only:
        _show_levels(weeks)
        click.echo(caveat)
    else:
        table(
            [
                "Week of",
                "Figure of",
                "Incidence",
                "On site",
                "Limited by",
                "Productivity",
                "Infections",
                "Sick days",
                *["Steps"] * has_steps,
            ],
            [
                [
                    week["week_start"],
                    week["data_date"],
                    incidence(week),
                    on_site(week),
                    week["limited_by"] or "no figure",
                    shown(own.productivity if own else None, ".1%"),
                    shown(own.infections if own else None, ".2f"),
                    shown(own.sick_days if own else None, ".2f"),
                    *[steps_as_text(week)] * has_steps,
                ]
                for week, own in zip(weeks, result.following, strict=True)
            ],
        )
        policies = {
            "advice": "following the advice",
            "usual": "the usual week",
            "everybody": "everybody on site",
            "half": "always half",
        }
        table(
            ["Policy", "Weeks", "Expected infections", "Mean productivity", "Sick days", "Working days lost"],
            [
                [
                    policies[policy],
                    total["weeks"],
                    shown(total["infections"], ".1f"),
                    shown(total["productivity"], ".1%"),
                    shown(total["sick_days"], ".0f"),
                    _days_lost(total["working_days_lost"]),
                ]
                for policy, total in result.totals.items()
                if policy in result.worth_comparing
            ],
            "Totals, over the weeks with a figure",
        )
        click.echo(f"\n{caveat}")


def _show_levels(weeks: list[dict[str, Any]]) -> None:
    """Print a replay of a source that gives only a level. It has no sick days or infections to add up."""
    rows = [
        [week["week_start"], week["data_date"], incidence(week), week["level"], on_site(week), steps_as_text(week)]
        for week in weeks
    ]
    table(["Week of", "Figure of", "Figure", "Level", "On site", "Steps"], rows)
    advised = [steps_as_text(week) for week in weeks if week["level"]]
    with_steps = len(advised) - advised.count("none")
    click.echo(f"\nOf {len(weeks)} weeks, {len(advised)} had a level and {with_steps} had steps.")


def _days_lost(days: float | None) -> str | None:
    return f"none; {-days:.0f} gained" if days and round(days) < 0 else shown(days and abs(days), ".0f")


def _cell(week: dict[str, Any], key: str) -> Any:
    """Format parts, steps, a range or departments as the text of one cell."""
    if (value := week[key]) is None:
        return None
    match key:
        case "indicator":
            return value["expected"]
        case "parts":
            return "; ".join(f"{name}={part:.0f}" for name, part in value.items())
        case "steps":
            return steps_as_text(week)
        case "incidence_range":
            return "{:.0f} to {:.0f}".format(*value)
        case "sick_days_saved_range":
            return "{:.2f} to {:.2f}".format(*value)
        case "departments":
            return "; ".join(f"{department['name']}={department['announced_present']}" for department in value)
    return value


def _day(flag: str, text: str) -> date:
    from advisor.intake.values import about
    from fetchers.tables.dates import day_of, week_of

    with about(flag):
        return date.fromordinal(day_of(text).toordinal() - 6 * bool(week_of(text)))


COMMANDS = [replay]
