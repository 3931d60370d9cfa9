"""`advisor status`."""

from typing import TYPE_CHECKING, Any

import click

from advisor.cli import options
from advisor.cli.output import print_json, table

if TYPE_CHECKING:
    from advisor.service import Service


@click.command()
@options.now
@options.as_json
def status(now: str | None, as_json: bool) -> None:
    """Show the database, the sources and the outbox. Exits with 1 if something needs attention.

    Example: advisor status --json
    """
    report = _report(options.service(now))
    if as_json:
        print_json(report)
    else:
        _show(report)
    click.get_current_context().exit(int(not report["ok"]))


def _report(service: "Service") -> dict[str, Any]:
    from advisor.domain.findings import Health
    from advisor.health import EMPTY_DATABASE, calendar_warnings, check_health, legal_findings
    from advisor.store import deliveries, last_cycle, organizations, outbox
    from advisor.store.database import Database
    from advisor.store.opening import is_missing

    place, last = Database(service.settings.database).place, None
    if is_missing(service.settings.database):  # checked first, so that a mistyped path does not create a database
        health, count, mails = Health([], list(legal_findings(service.settings))), 0, dict.fromkeys(outbox.STATUSES, 0)
        doubts = [f"the database {place} does not exist yet, or is new and empty. Is it the right one?"]
    else:
        health = check_health(service, looks_for_damage=True, lists_unreached=True)
        with service.database.read() as db:
            count, mails = organizations.count(db), deliveries.counts(db)
            last = last_cycle.read(db)
        doubts = [] if count else [EMPTY_DATABASE.format(place)]
        doubts += calendar_warnings(service, health)
    return {
        "ok": not health.problems,
        "database": place,
        "mail": service.settings.mail.destination,
        "organizations": count,
        "last_cycle_at": last and last.ended_at.isoformat(),
        "sources": [source.as_dict() for source in health.sources],
        "outbox": mails,
        "problems": health.problems,
        "warnings": doubts + health.warnings,
    }


def _show(report: dict[str, Any]) -> None:
    mails = ", ".join(f"{number} {name}" for name, number in report["outbox"].items())
    click.echo(f"Database: {report['database']}\nMail goes to: {report['mail']}")
    click.echo(f"Organizations: {report['organizations']}. Mail: {mails}.")
    click.echo(f"Last cycle: {_in_minutes(report['last_cycle_at']) or 'none recorded'}")
    rows = [
        [source["name"], source["state"], source["data_date"], _in_minutes(source["fetched_at"])]
        for source in report["sources"]
    ]
    if rows:
        table(["Source", "State", "Newest figure", "Fetched"], rows)
    lines = [f"{label}: {text}" for label in ("Warning", "Problem") for text in report[f"{label.lower()}s"]]
    click.echo("\n".join(lines) or "All is well.")


def _in_minutes(moment: str | None) -> str | None:
    return moment and f"{moment[:10]} {moment[11:16]} UTC"


COMMANDS = [status]
