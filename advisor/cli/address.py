"""`advisor address show` and `advisor address erase`."""

from typing import Any

import click

from advisor.cli import options
from advisor.cli.output import print_json, table


@click.group()
def address() -> None:
    """Answer a person's request to see or erase their data.

    Example: advisor address show boss@example.org
    """


@address.command()
@click.argument("mailbox", metavar="ADDRESS")
@options.as_json
def show(mailbox: str, as_json: bool) -> None:
    """Show all that is stored of one address.

    Example: advisor address show boss@example.org --json
    """
    from advisor.intake.values import read_address
    from advisor.store import privacy

    with options.service().database.read() as db:
        found = privacy.of_address(db, read_address(mailbox.strip()))
    if as_json:
        print_json(found)
    else:
        _show(found)


def _show(found: dict[str, Any]) -> None:
    for organization in found["organizations"]:
        consent = (
            organization["consent"]
            and f"given at {organization['consent']['given_at']} to: {organization['consent']['wording']}"
        )
        fields = [(name, value) for name, value in organization.items() if name not in ("consent", "handle")]
        table(["Field", "Value"], fields, f"It gets the advice for {organization['handle']}")
        click.echo(
            f"Consent: {consent or 'none is recorded; the operator entered it, or it is older than such records'}"
        )
    if found["overview_of"]:
        click.echo(f"It gets a weekly overview of {', '.join(found['overview_of'])}.")
    if found["mail"]:
        heads = ["Kind", "Organization", "Status", "Queued", "Finished", "Error"]
        table(heads, [list(mail.values()) for mail in found["mail"]], "Mail")
    for request in found["requests"]:
        table(["Field", "Value"], request.items(), "A request that waits for its confirmation")
    if found["has_left"]:
        click.echo("It has unsubscribed. A keyed hash of it keeps imports from subscribing it again.")
    elif not any(found[key] for key in ("organizations", "overview_of", "mail", "requests")):
        click.echo("Nothing is stored of this address.")


@address.command()
@click.argument("mailbox", metavar="ADDRESS")
@click.option("--forget-departure", is_flag=True, help="Also drop the keyed hash that keeps imports from adding it.")
def erase(mailbox: str, forget_departure: bool) -> None:
    """Remove an address from all organizations, mail records and requests.

    Example: advisor address erase boss@example.org
    """
    from advisor.intake.values import read_address
    from advisor.store import addresses, organizations, privacy

    service, mailbox = options.service(), read_address(mailbox.strip())
    with service.database.write() as db:
        found = privacy.of_address(db, mailbox)
        alone = [site.handle for site in organizations.of_address(db, mailbox) if len(site.emails) == 1]
        if not any(value for key, value in found.items() if key != "address"):
            click.echo("Nothing is stored of this address.")
            return
        privacy.erase(db, mailbox, service.clock.now())
        if forget_departure:
            addresses.forget_departure(db, mailbox)
    service.database.empty_journal()
    rest = "" if forget_departure else " Only a keyed hash remains, so that no import brings it back."
    click.echo(f"Erased {mailbox}.{rest} Backups still hold it.")
    if alone:
        click.echo(f"No recipient is left for {', '.join(alone)}. `advisor org remove` deletes an organization.")


COMMANDS = [address]
