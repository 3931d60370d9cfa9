"""`advisor status`."""

import click

from advisor.cli import options
from advisor.cli.output import print_json, table


@click.command()
@options.now
@options.as_json
def status(now: str | None, as_json: bool) -> None:
    """Show the sources and the outbox. Exits with 1 if something needs attention.

    Example: advisor status --json
    """
    from advisor.health import check_health
    from advisor.store import organizations, outbox

    service = options.service(now)
    health = check_health(service)
    with service.database.read() as db:
        count, mails = organizations.count(db), outbox.counts(db)
    if as_json:
        sources = [each.as_dict() for each in health.sources]
        findings = {"problems": health.problems, "warnings": health.warnings}
        print_json({"ok": not health.problems, "organizations": count, "sources": sources, "outbox": mails, **findings})
    else:
        click.echo(f"Organizations: {count}. Mail: {', '.join(f'{number} {name}' for name, number in mails.items())}.")
        rows = [
            [each.name, each.state, each.data_date, each.fetched_at and f"{each.fetched_at:%Y-%m-%d %H:%M} UTC"]
            for each in health.sources
        ]
        if rows:
            table(["Source", "State", "Newest figure", "Fetched"], rows)
        lines = [*(f"Warning: {text}" for text in health.warnings), *(f"Problem: {text}" for text in health.problems)]
        click.echo("\n".join(lines) or "All is well.")
    click.get_current_context().exit(int(bool(health.problems)))


COMMANDS = [status]
