"""The `org` commands."""

import sys
from typing import TYPE_CHECKING, Any

import click

from advisor.cli import options, org_import_export
from advisor.cli.changes import show_changed_fields
from advisor.cli.output import note, print_json, print_warnings, table
from advisor.domain.organization import Organization
from advisor.errors import InputError
from advisor.words.fields import FIELDS

if TYPE_CHECKING:
    from advisor.service import Service

_FIELDS = [name for name in FIELDS if name not in ("name", "paused")]
_name = click.argument("name")


@click.group()
def org() -> None:
    """Register and manage organizations.

    Example: advisor org add Acme --email boss@example.org --region Dresden --employees 100
    """


@org.command()
@_name
@options.preset
@options.fields(_FIELDS)
@options.decimal
@options.as_json
def add(as_json: bool, **flags: Any) -> None:
    """Register one. Its first advice comes with the next cycle.

    Example: advisor org add Acme --preset office --email boss@example.org --employees 100
    """
    _save(options.service(), None, options.given(flags), as_json)


@org.command()
@click.argument("current", metavar="NAME")
@options.preset
@options.fields(["name", *_FIELDS])
@options.decimal
@options.as_json
def edit(current: str, as_json: bool, **flags: Any) -> None:
    """Change the given fields; "" resets one. Stored advice stays as it is.

    Example: advisor org edit Acme --test-interval 3.5
    """
    service = options.service()
    _save(service, options.organization(service, current), options.given(flags), as_json)


def _save(service: "Service", old: Organization | None, given: dict[str, str], as_json: bool) -> None:
    from advisor.answers.saving import save_organization
    from advisor.intake.fields import read_organization, stated_marks
    from advisor.intake.regions import RegionFinder
    from advisor.intake.understood import place_in_full
    from advisor.words.closed_days import closed_days_in_words
    from advisor.words.language import language

    finder = RegionFinder(service)
    new = read_organization(given, stated_marks(given), finder, old)
    new, withholds_mail = save_organization(service, old, new)
    if withholds_mail:
        note("This week's advice is outdated, so the new address gets nothing until the admin's page replaces it.")
    print_warnings([*finder.remarks, *service.warnings_about(new, old)])
    if not (old or given.get("preset") or service.settings.preset) and service.settings.sources[new.source].kind in (
        "rki",
        "saxony",
    ):
        note(
            "Reported COVID-19 figures now miss most illness. For advice on this winter's, use --preset office, "
            "hybrid or onsite."
        )
    if as_json:
        print_json(_as_json(new))
    else:
        if old and given.get("preset"):
            show_changed_fields(old, new, ("Was", "Is now"))
        click.echo(
            f'Saved "{new.name}".' if old else f'Added "{new.name}". The next `advisor run` sends its first advice.'
        )
        if old is None or (old.regions, old.slot.timezone) != (new.regions, new.slot.timezone):
            click.echo(f"Place: {place_in_full(service, new, language('en'))}.")
        if new.closed_days and "closed_days" in given:
            click.echo(f"Closed: {closed_days_in_words(new.closed_days, language('en'))}.")


def _as_json(organization: Organization) -> dict[str, Any]:
    """Return the JSON of `org show`, with the handle added if the name alone is not unique."""
    return organization.as_dict() | (
        {"handle": organization.handle} if organization.handle != organization.name else {}
    )


@org.command("list")
@options.as_json
def list_all(as_json: bool) -> None:
    """List them all.

    Example: advisor org list --json
    """
    from advisor.store import organizations

    with options.service().database.read() as db:
        everybody = organizations.search(db)
    found = [_as_json(organization) for organization in everybody]
    print_warnings(organization.damage for organization in everybody if organization.damaged)
    if as_json:
        print_json(found)
    elif found:
        table(
            ["Name", "Source", "Region", "Employees", "Recipients", "Mail"],
            [
                [
                    site.get("handle", site["name"]),
                    site["source"],
                    site["region"],
                    site["employees"],
                    ", ".join(site["emails"]),
                    "paused" if site["paused"] else f"{site['send_day']} {site['send_time']}",
                ]
                for site in found
            ],
        )
    else:
        click.echo("There are no organizations yet. Add one with `advisor org add`.")


@org.command()
@_name
@options.as_json
def show(name: str, as_json: bool) -> None:
    """Show all of one's fields.

    Example: advisor org show Acme
    """
    from advisor.intake.fields import as_cells
    from advisor.spreadsheets import as_text

    found = options.organization(options.service(), name)
    print_warnings([found.damage] if found.damaged else [])
    if as_json:
        print_json(_as_json(found))
    else:
        table(["Field", "Value"], [(field, as_text(cell) or None) for field, cell in as_cells(found).items()])


@org.command()
@_name
def pause(name: str) -> None:
    """Stop its advice, and hold its pending mail.

    Example: advisor org pause Acme
    """
    click.echo(f'Paused "{_set_paused(name, True)}".')


@org.command()
@_name
def resume(name: str) -> None:
    """End a pause.

    Example: advisor org resume Acme
    """
    click.echo(f'Resumed "{_set_paused(name, False)}".')


def _set_paused(name: str, paused: bool) -> str:
    from advisor.store import organizations

    service = options.service()
    with service.database.write() as db:
        old = organizations.named(db, name)
        organizations.save(db, old, old.with_pause(paused), service.clock.now())
    return old.name


@org.command()
@_name
@click.option("--yes", "-y", is_flag=True, help="Do not ask at a terminal.")
def remove(name: str, yes: bool) -> None:
    """Delete it, with its history and pending mail.

    Example: advisor org remove Acme
    """
    from advisor.store import organizations

    service = options.service()
    found = options.organization(service, name)
    if not yes and sys.stdin.isatty():
        click.confirm(f'Delete "{found.name}" and its history?', abort=True)
    with service.database.write() as db:
        organizations.remove(db, found, service.clock.now())
    click.echo(f'Removed "{found.name}".')


@org.command()
@click.argument("address")
@click.option("--org", "name", metavar="NAME", help="Only from this organization.")
def unsubscribe(address: str, name: str | None) -> None:
    """Stop all mail to an address. No import brings it back.

    Example: advisor org unsubscribe boss@example.org
    """
    from advisor.intake.values import read_address
    from advisor.store import addresses, organizations

    service, address = options.service(), read_address(address.strip())
    with service.database.write() as db:
        only = organizations.named(db, name) if name else None
        left = [site for site in organizations.of_address(db, address) if only is None or site.id == only.id]
        left_overview = organizations.leave_overview(db, address, service.clock.now(), only)
        if not (left or left_overview) and not addresses.departed(db)(address):
            raise InputError(f"{address} gets no mail{f' from {name}' if name else ''}")
        organizations.unsubscribe(db, address, left, service.clock.now())
    names = [site.name for site in left] + ["the overview"] * left_overview
    click.echo(f"{address} has left {', '.join(names) or 'already'}.")


@org.command()
@_name
@click.option("--renew", is_flag=True, help="Make new links. The old ones stop working at once.")
@options.as_json
def links(name: str, renew: bool, as_json: bool) -> None:
    """Show the lasting links for the staff, their calendars and desk booking.

    Example: advisor org links Acme
    """
    from advisor.store import organizations

    service = options.service()
    site = options.organization(service, name)
    if not service.settings.base_url:
        raise InputError("must be set, because the links lead to the pages of `advisor serve`", "base_url")
    if renew:
        with service.database.write() as db:
            site = organizations.renew_links(db, site)
    urls = service.links.lasting_urls(site)
    if as_json:
        return print_json(urls)
    for purpose, url in urls.items():
        click.echo(f"{purpose}: {url}")
    note("With these links, the staff see each week's advice without the manager's approval.")


org.add_command(org_import_export.import_file)
org.add_command(org_import_export.export)
COMMANDS = [org]
