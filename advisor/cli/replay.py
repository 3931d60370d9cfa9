"""`advisor replay`."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from advisor.cli import options
from advisor.cli.changes import show_changed_fields, with_changes
from advisor.cli.output import note, print_json, print_warnings
from advisor.cli.replay_tables import show_replay, show_side_by_side
from advisor.errors import InputError
from advisor.words.fields import steps_as_text

if TYPE_CHECKING:
    from advisor.answers.replay import Replay

_CAVEAT = "This uses today's revised figures. At the time, the newest ones were lower, and advice could differ."
_CHART_WIDTH = 560


@click.command()
@click.argument("name")
@click.option("--from", "first", required=True, metavar="DATE", help="The weeks that begin from this day…")
@click.option("--to", "last", required=True, metavar="DATE", help="…to this one.")
@click.option(
    "--csv", type=options.FILE, is_flag=False, flag_value="-", metavar="[FILE]", help="Write the weeks as CSV."
)
@options.chart_file
@options.preset
@options.profile_and_place
@options.decimal
@options.now
@options.as_json
def replay(
    name: str, first: str, last: str, csv: Path | None, chart: Path | None, now: str | None, as_json: bool, **flags: Any
) -> None:
    """Show the advice that past weeks would have had.

    Flags of the profile try a change, which is shown beside the stored profile and is not stored.

    Example: advisor replay Acme --from 2021-09-20 --to 2022-02-07 --infection-limit 0.25
    """
    from advisor.answers import replay as past

    if as_json and csv == Path("-"):
        raise InputError("needs a FILE when --json is given too", "--csv")
    service, period = options.service(now), (_day("--from", first), _day("--to", last))
    site = options.organization(service, name)
    given = options.given(flags, strict=True)
    changed = with_changes(service, site, given) if given.keys() - {"decimal"} else None
    result = past.replay(service, changed or site, *period)
    stored = past.replay(service, site, *period) if changed else None
    if changed:
        print_warnings(service.warnings_about(changed, site))
    if chart:
        _save_chart(result, chart)
    if csv:
        _save_csv(result, stored, csv)
    if as_json:
        print_json({"note": _CAVEAT, **result.as_dict(), **({"stored": stored.as_dict()} if stored else {})})
    elif csv == Path("-"):
        note(_CAVEAT)
    elif changed and stored:
        show_changed_fields(site, changed, ("Stored", "Changed"))
        show_side_by_side(stored, result)
        click.echo(f"\n{_CAVEAT} Nothing was stored.")
    else:
        show_replay(result)
        click.echo(f"\n{_CAVEAT}")


def _save_chart(result: "Replay", file: Path) -> None:
    """Draw the advice week by week. For a wave, the whole period's trade-off stands above it."""
    from advisor.charts import files
    from advisor.charts.of_hindsight import hindsight_chart
    from advisor.charts.of_weeks import weeks_chart
    from advisor.words.language import language

    weeks, english = result.weeks, language("en")
    chart = weeks_chart(
        [date.fromisoformat(week["week_start"]) for week in weeks],
        [week["indicator"]["newest"] if week["indicator"] else week["incidence"] for week in weeks],
        [week["announced_present"] for week in weeks],
        english,
        _CHART_WIDTH,
        title="Weekly figure" if result.gives_only_levels else "",
    )
    if result.hindsight and result.hindsight.weeks:
        chart = replace(hindsight_chart(result.hindsight, english, _CHART_WIDTH), below=chart)
    files.save(chart, file)


def _save_csv(result: "Replay", stored: "Replay | None", file: Path) -> None:
    from advisor.spreadsheets import as_csv

    weeks = result.weeks
    if stored:
        pairs = zip(weeks, stored.weeks, strict=True)
        weeks = [week | {"stored_announced_present": other["announced_present"]} for week, other in pairs]
    with click.open_file(file, "wb") as stream:
        stream.write(as_csv([list(weeks[0]), *([_cell(week, key) for key in week] for week in weeks)]))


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
