"""`advisor resend` and `advisor retry`."""

from contextlib import closing

import click

from advisor.cli import options
from advisor.cli.output import print_json, say_where_mail_went
from advisor.errors import ServiceError
from fetchers.errors import counted


@click.command()
@click.argument("name")
@options.now
def resend(name: str, now: str | None) -> None:
    """Send the latest advice again, on purpose.

    Example: advisor resend Acme
    """
    from advisor.answers.resend import queue_again
    from advisor.cycle.deliver import deliver
    from advisor.cycle.pool import Pool
    from advisor.store import damage

    service = options.service(now)
    damage.review(service.database, service.clock.now())
    advice, queued = queue_again(service, options.organization(service, name))
    with closing(Pool(service, len(queued))) as pool:
        result = deliver(service, pool, lambda _steps: None, only=queued)
    click.echo(
        f"Sent the mail for the week of {advice.week_start} to {result.sent} of {counted(len(queued), 'recipient')}."
    )
    if result.sent:
        say_where_mail_went(service)
    if unsent := result.errors + result.warnings:
        raise ServiceError("; ".join(unsent))


@click.command()
@options.now
@options.as_json
def retry(now: str | None, as_json: bool) -> None:
    """Queue this week's failed mail again, and end the wait of pending mail. The next cycle sends both.

    Example: advisor retry
    """
    from advisor.answers.resend import queue_failed

    queued, waiting = queue_failed(options.service(now))
    if as_json:
        print_json({"queued": queued, "waiting": waiting})
    else:
        click.echo(f"Mail for the next cycle: {queued} that had failed, and {waiting} that had been put off.")


COMMANDS = [resend, retry]
