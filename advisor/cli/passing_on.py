"""`advisor notice` and `advisor rota`, by which a week's advice reaches the staff."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from advisor.cli import options
from advisor.cli.output import note
from advisor.domain.organization import Organization
from advisor.errors import InputError

if TYPE_CHECKING:
    from advisor.domain.advice import Advice
    from advisor.service import Service


@click.command()
@click.argument("name")
@click.option(
    "--output", "-o", type=options.FILE, metavar="FILE", help="A .txt or .html file. Default: text on the screen."
)
@click.option("--language", metavar="CODE", help="Default: the organization's.")
@options.now
def notice(name: str, output: Path | None, language: str | None, now: str | None) -> None:
    """Tell the staff what is going around and what is asked of them, as a text for a chat or a page to print.

    Example: advisor notice Acme --output notice.html
    """
    from advisor.mail.staff_notice import StaffNotice

    suffix = options.suffix_of(output, ".txt", ".html")
    service = options.service(now)
    organization = options.organization(service, name)
    advice = _advice(service, organization, "notice")
    made = StaffNotice(organization.name, advice, _code(language, organization), service.settings.templates)
    if output:
        link = service.settings.base_url and service.links.lasting_urls(organization)["staff"]
        output.write_text(made.html(link=link) if suffix == ".html" else made.text(), encoding="utf-8")
        click.echo(f"Wrote the notice for the week of {advice.week_start} to {output}.")
    else:
        click.echo(made.text(), nl=False)


@click.command()
@click.argument("name")
@click.option(
    "--output", "-o", type=options.FILE, metavar="FILE", help="A .xlsx, .csv or .ics file. Default: CSV on the screen."
)
@click.option("--language", metavar="CODE", help="Default: the organization's.")
@click.option("--department", default="", metavar="NAME", help="With --person, if the site has several.")
@click.option("--person", default="", metavar="NUMBER", help="Add the days of this number in the rota to a .ics file.")
@options.now
def rota(name: str, output: Path | None, language: str | None, department: str, person: str, now: str | None) -> None:
    """Say who comes on which day of the advised week.

    Example: advisor rota Acme --output rota.xlsx
    """
    from advisor.answers.rota import rota_file

    suffix = options.suffix_of(output, ".xlsx", ".csv", ".ics")
    if (person and suffix != ".ics") or (department and not person):
        raise InputError("--person needs an --output that ends in .ics, and --department needs --person")
    service = options.service(now)
    organization = options.organization(service, name)
    if output and suffix == ".ics":
        from advisor.answers.calendar_feed import calendar_feed
        from advisor.answers.site_weeks import Person

        worker, code = Person.typed(department, person), _code(language, organization)
        output.write_bytes(calendar_feed(service, organization, worker, code))
        return click.echo(f"Wrote the calendar of the stored weeks to {output}.")
    advice = _advice(service, organization, "rota")
    data = rota_file(organization, advice, suffix == ".xlsx", _code(language, organization))
    if output:
        output.write_bytes(data)
        click.echo(f"Wrote the rota for the week of {advice.week_start} to {output}.")
    else:
        click.echo(data, nl=False)


def _code(language: str | None, organization: Organization) -> str:
    from advisor.words.catalogues import or_english

    return options.language(language, "staff") if language else or_english(organization.language, "staff")


def _advice(service: "Service", organization: Organization, what: str) -> "Advice":
    from advisor.answers.preview import advice_to_pass_on

    advice = advice_to_pass_on(service, organization, what)
    if advice.week_start < organization.slot.week_start(service.clock.now()):
        note(f"Warning: the latest advice is for the week of {advice.week_start}. `advisor run` makes this week's.")
    return advice


COMMANDS = [notice, rota]
