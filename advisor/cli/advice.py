"""An organization's advice and mail: history, preview, resend, mail test."""

import re
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from advisor.cli import options
from advisor.cli.output import note, print_json, say_where_mail_went, shown, table
from advisor.errors import ServiceError


@click.command()
@click.argument("name")
@options.as_json
def history(name: str, as_json: bool) -> None:
    """Show the stored advice, oldest first.

    Example: advisor history Acme
    """
    from advisor.store import history as stored
    from advisor.store import outbox

    service = options.service()
    owner = options.organization(service, name)
    with service.database.snapshot() as db:
        deliveries = outbox.of_organization(db, owner.id)
        weeks: list[dict[str, Any]] = [
            each.as_dict() | {"deliveries": deliveries[each.id]} for each in stored.of_organization(db, owner.id)
        ]
    if as_json:
        print_json(weeks)
    elif weeks:
        table(
            ["Week of", "Figure of", "Incidence", "ρ", "Background", "On site", "Limited by", "Mail"],
            [
                [
                    week["week_start"],
                    week["data_date"],
                    shown(week["incidence"], ".1f"),
                    shown(week["rho"], ".3f"),
                    week["background_present"],
                    week["recommended_present"],
                    week["limited_by"] or "no figure",
                    ", ".join(sorted({each["status"] for each in week["deliveries"]})) or None,
                ]
                for week in weeks
            ],
        )
    else:
        click.echo(f'"{owner.name}" has no advice yet. `advisor run` makes it.')


@click.command()
@click.argument("name")
@click.option(
    "--output", "-o", type=options.FILE, metavar="FILE", help="A .eml, .html or .txt file. Default: NAME-WEEK.eml."
)
@click.option("--fresh", is_flag=True, help="Compute it from today's profile and figures, even if advice is stored.")
@options.now
def preview(name: str, output: Path | None, fresh: bool, now: str | None) -> None:
    """Write this week's mail to a file. Nothing is sent, and no advice stored.

    Example: advisor preview Acme --output mail.html
    """
    from advisor.answers.preview import stored_advice, unstored_advice
    from advisor.store.outbox import new_message_id

    service = options.service(now)
    owner = options.organization(service, name)
    advice = None if fresh else stored_advice(service, owner)
    outdated = advice is not None and advice.week_start != owner.slot.week_start(service.clock.now())
    if advice is None or (outdated and now):
        advice = unstored_advice(service, owner)
    elif outdated:
        note(f"This is the latest stored advice, for the week of {advice.week_start}. --fresh computes this week's.")

    content = service.composer.weekly(owner, advice, None)  # a recipient's links are that recipient's alone
    file = output or Path(re.sub(r"\W+", "-", f"{owner.name[:40]} {advice.week_start}").strip("-") + ".eml")
    recipient = next(iter(owner.emails), service.settings.mail.sender_address)
    message = service.composer.message(
        content, recipient, new_message_id(service.settings.mail.domain), service.clock.now()
    )
    forms = {".html": content.standalone_html().encode(), ".txt": content.text.encode()}
    file.write_bytes(forms.get(file.suffix.lower(), message))
    click.echo(f"Wrote {file.absolute()}")


@click.command()
@click.argument("name")
@options.now
def resend(name: str, now: str | None) -> None:
    """Send the latest advice again, on purpose.

    Example: advisor resend Acme
    """
    from advisor.answers.resend import queue_again
    from advisor.cycle.deliver import deliver

    service = options.service(now)
    advice, queued = queue_again(service, options.organization(service, name))
    result = deliver(service, len(queued), lambda _steps: None, only=queued)
    click.echo(f"Sent the mail for the week of {advice.week_start} to {result.sent} of {len(queued)} recipients.")
    if result.sent:
        say_where_mail_went(service)
    if result.errors:
        raise ServiceError("; ".join(result.errors))


@click.group()
def mail() -> None:
    """Check the mail settings.

    Example: advisor mail test you@example.org
    """


@mail.command()
@click.argument("address")
def test(address: str) -> None:
    """Send a test message, and explain a failure.

    Example: advisor mail test you@example.org
    """
    from advisor.intake.values import read_address
    from advisor.mail.transport import SendError, transport_for
    from advisor.store.outbox import new_message_id

    service, address = options.service(), read_address(address.strip())
    composer, message_id = service.composer, new_message_id(service.settings.mail.domain)
    message = composer.message(composer.notice("test", address, None, {}), address, message_id, service.clock.now())
    try:
        with closing(transport_for(service.settings.mail)) as transport:
            transport.send(address, message_id, message)
    except SendError as error:
        raise ServiceError(str(error)) from None
    if not service.settings.mail.folder:
        click.echo(f"The server has accepted a test mail for {address}.")
    say_where_mail_went(service)


COMMANDS = [history, preview, resend, mail]
