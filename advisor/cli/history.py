"""`advisor history`."""

from typing import Any

import click

from advisor.cli import options
from advisor.cli.output import incidence, on_site, print_json, print_warnings, shown, table
from advisor.words.fields import steps_as_text


@click.command()
@click.argument("name")
@options.as_json
def history(name: str, as_json: bool) -> None:
    """Show the stored advice, oldest first.

    Example: advisor history Acme
    """
    from advisor.store import deliveries
    from advisor.store import history as stored

    service = options.service()
    owner = options.organization(service, name)
    with service.database.snapshot() as db:
        mail = deliveries.of_organization(db, owner.id)
        readable, damaged = stored.of_organization(db, owner.id)
    weeks: list[dict[str, Any]] = [advice.as_dict() | {"deliveries": mail[advice.id]} for advice in readable]
    print_warnings(damaged)
    if as_json:
        print_json(weeks)
    elif weeks:
        has_steps = any(week["steps"] for week in weeks)
        table(
            [
                "Week of",
                "Figure of",
                "Figure" if weeks[-1]["indicator"] else "Incidence",
                "ρ",
                "Background",
                "On site",
                "Limited by",
                *["Steps"] * has_steps,
                "Mail",
            ],
            [
                [
                    week["week_start"],
                    week["data_date"],
                    incidence(week),
                    *([None, None] if week["indicator"] else [shown(week["rho"], ".3f"), week["background_present"]]),
                    on_site(week),
                    week["limited_by"] or ("closed" if week["state"] == "closed" else "no figure"),
                    *[steps_as_text(week)] * has_steps,
                    ", ".join(sorted({delivery["status"] for delivery in week["deliveries"]})) or None,
                ]
                for week in weeks
            ],
        )
    else:
        click.echo(f'"{owner.name}" has no advice yet. `advisor run` makes it.')


COMMANDS = [history]
