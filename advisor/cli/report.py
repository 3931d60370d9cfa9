"""`advisor report`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from advisor.cli import options
from advisor.cli.output import note, print_json, table

if TYPE_CHECKING:
    from advisor.report.season_report import SeasonReport


@click.command()
@click.argument("name", required=False)
@click.option("--from", "first", default="", metavar="DATE", help="Default: 1 July of the newest stored week's season.")
@click.option("--to", "last", default="", metavar="DATE", help="Default: the end of that season, 30 June.")
@click.option("--output", "-o", type=options.FILE, metavar="FILE", help="A .html or .xlsx file. Default: the screen.")
@click.option("--language", metavar="CODE", default="en", show_default=True)
@options.now
@options.as_json
def report(
    name: str | None, first: str, last: str, output: Path | None, language: str, now: str | None, as_json: bool
) -> None:
    """Add up a season's stored advice for one organization or all: what was asked, saved and lost.

    Example: advisor report --output report.html
    """
    from advisor.report.page import write_html
    from advisor.report.season_report import SeasonReport
    from advisor.report.workbook import write_workbook
    from advisor.store import organizations

    suffix, service = options.suffix_of(output, ".html", ".xlsx"), options.service(now)
    language = options.language(language, "messages")
    if name:
        sites = [options.organization(service, name)]
    else:
        with service.database.read() as db:
            sites = organizations.search(db)
    season = SeasonReport(service, sites, first, last)
    if output:
        with output.open("wb") as file:
            if suffix == ".xlsx":
                write_workbook(season, file, language)
            else:
                write_html(season, file, language, service.settings.templates)
        (note if as_json else click.echo)(
            f"Wrote the report for {season.period.first} to {season.period.last} to {output}."
        )
    if as_json:
        print_json(season.as_dict())
    elif not output:
        _show(season, language)


def _show(season: "SeasonReport", code: str) -> None:
    from advisor.report.wording import ReportWording

    say = ReportWording(season, code)
    _ = say.speech.gettext
    sites = [(say.period(season.period) if season.name else site.summary.name, site.summary) for site in season.sites()]
    if before := season.season_before():
        sites.append((say.period(before[0]), before[1].summary))
    click.secho(say.title, bold=True)
    click.echo("\n".join([*say.answer(), *say.notes(), ""]))
    if season.totals.advised_weeks or before:
        header = [_("Season") if season.name else _("Site"), *say.header()]
        table(header, [[name, *say.cells(summary)] for name, summary in sites])
    if season.name and (steps := say.steps(*(summary for _name, summary in sites))):
        table([_("Step"), *(name for name, _summary in sites)], steps, _("Weeks in which each step was in force"))


COMMANDS = [report]
