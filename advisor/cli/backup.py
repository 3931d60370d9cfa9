"""`advisor backup` and `advisor restore`."""

from pathlib import Path

import click

from advisor.cli import options


@click.command()
@click.argument("file", type=options.FILE)
def backup(file: Path) -> None:
    """Write a consistent copy of the database, while the service runs.

    Example: advisor backup advisor-backup.db
    """
    from advisor.store.backup import back_up

    back_up(options.service().database, file.absolute())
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
