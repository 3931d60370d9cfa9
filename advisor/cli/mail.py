"""`advisor mail test`."""

from contextlib import closing

import click

from advisor.cli import options
from advisor.cli.output import say_where_mail_went
from advisor.errors import ServiceError


@click.group()
def mail() -> None:
    """Check the mail settings.

    Example: advisor mail test you@example.org
    """


@mail.command()
@click.argument("address")
def test(address: str) -> None:
    """Send a test message to an address or a chat channel's name, and explain a failure.

    Example: advisor mail test you@example.org
    """
    from advisor.cycle.logins import remembered_login
    from advisor.intake.values import read_address
    from advisor.mail.faults import SendError
    from advisor.mail.transport import transport_for
    from advisor.store.outbox import new_message_id

    service = options.service()
    if (channel := address.strip().lower()) in service.settings.channels:
        return _test_channel(channel, service.settings.channels[channel])
    address = read_address(address.strip())
    composer, message_id = service.composer, new_message_id(service.settings.mail.domain)
    message = composer.message(composer.notice("test", address, None, {}), address, message_id, service.clock.now())
    try:
        with remembered_login(service) as login, closing(transport_for(service.settings.mail, login)) as transport:
            transport.send(address, message_id, message)
    except SendError as error:
        raise ServiceError(str(error)) from None
    if not service.settings.mail.folder:
        click.echo(f"The server has accepted a test mail for {address}.")
    say_where_mail_went(service)


def _test_channel(name: str, url: str) -> None:
    from advisor.mail import chat

    try:
        chat.post(url, "This is a test of Occupancy Advisor. Notices for the staff will appear here.")
    except chat.NotPosted as error:
        raise ServiceError(f"the channel {name} got no post: {error}") from None
    click.echo(f"The channel {name} has accepted a test post.")


COMMANDS = [mail]
