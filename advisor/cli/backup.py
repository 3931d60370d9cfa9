"""`advisor backup` and `advisor restore`."""

from pathlib import Path

import click

from advisor.cli import options
from advisor.cli.output import note
from advisor.errors import InputError


@click.command()
@click.argument("file", type=options.FILE)
def backup(file: Path) -> None:
    """Write a consistent copy of the database, while the service runs.

    Example: advisor backup advisor-backup.db
    """
    from advisor.store import organizations
    from advisor.store.backup import back_up
    from advisor.store.database import Database
    from advisor.store.opening import is_missing

    service = options.service()
    if is_missing(service.settings.database):
        raise InputError(f"there is none at {Database(service.settings.database).place}; check the setting", "database")
    back_up(service.database, file.absolute())
    with service.database.read() as db:
        if not organizations.count(db):
            note(f"Warning: the database {service.database.place} has no organization. Is it the right one?")
    click.echo(f"Wrote {file}")


@click.command()
@click.argument("file", type=options.FILE)
def restore(file: Path) -> None:
    """Fill an empty database, SQLite or PostgreSQL, from a backup.

    Example: advisor restore advisor-backup.db
    """
    from advisor.store import backup

    database = options.service().database
    backup.restore(file, database)
    click.echo(f"Restored {file} into {database.name}")


COMMANDS = [backup, restore]
