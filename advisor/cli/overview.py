"""`advisor overview`."""

from pathlib import Path

import click

from advisor.cli import options
from advisor.cli.output import note, print_json, table
from fetchers.errors import counted


@click.command()
@click.option(
    "--output", "-o", type=options.FILE, metavar="FILE", help="A .xlsx or .csv file. Default: a table on the screen."
)
@click.option("--language", metavar="CODE", default="en", show_default=True)
@options.now
@options.as_json
def overview(output: Path | None, language: str, now: str | None, as_json: bool) -> None:
    """Show what each organization was told this week and what changed, those first that must act.

    Example: advisor overview --output overview.xlsx
    """
    from advisor.answers import overview as answers
    from advisor.words.overview import OverviewWording

    suffix = options.suffix_of(output, ".xlsx", ".csv")
    service = options.service(now)
    language, rows = options.language(language, "messages"), answers.overview(service)
    if output:
        output.write_bytes(answers.overview_file(service, rows, suffix == ".xlsx", language))
        (note if as_json else click.echo)(f"Wrote {counted(len(rows), 'organization')} to {output}.")
    if as_json:
        print_json([row.as_dict() for row in rows])
    elif not output:
        header, *cells = OverviewWording(language, service.settings).table(rows)
        table([str(title) for title in header], cells)


COMMANDS = [overview]
