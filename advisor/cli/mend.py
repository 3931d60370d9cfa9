"""`advisor mend`."""

from datetime import UTC, datetime
from typing import TYPE_CHECKING

import click

from advisor.cli import options
from advisor.errors import InputError

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from advisor.store.damaged_cells import DamagedCell


@click.command()
@click.argument("table")
@click.argument("column")
@click.argument("row", type=click.IntRange(0, 2**63 - 1))
@click.option("--value", metavar="TEXT", help='Store this. "" empties the column.')
@click.option("--as-text", is_flag=True, help="Keep the stored bytes, and store them as text.")
@click.option("--delete-row", is_flag=True, help="Delete the whole row, with all that belongs to it.")
def mend(table: str, column: str, row: int, value: str | None, as_text: bool, delete_row: bool) -> None:
    """Show or mend a damaged value that `status` has named. It changes no sound value.

    Example: advisor mend organizations paused 2 --value 1
    """
    from sqlalchemy.exc import IntegrityError

    from advisor.store import damage

    if (ways := (value is not None) + as_text + delete_row) > 1:
        raise InputError("give only one of --value, --as-text and --delete-row")
    service, place = options.service(), f"{table}.{column} in row {row}"
    with service.database.write() as db:
        if (cell := _damaged_cell(db, table, column, row)) is None:
            raise InputError(f"{place} is no damaged value; `advisor status` names those")
        if not ways:
            return _show(cell, place)
        # The names are safe in SQL, because they are those of a known column.
        try:
            if delete_row:
                db.exec_driver_sql(f"DELETE FROM {table} WHERE rowid = ?", (row,))
            else:
                new = cell.original.decode(errors="replace") if value is None else _as_stored(cell, value)
                db.exec_driver_sql(f'UPDATE {table} SET "{column}" = ? WHERE rowid = ?', (new, row))
        except IntegrityError as error:
            raise InputError(f"nothing was changed: {error.orig}") from None
        if _damaged_cell(db, table, column, row) or (as_text and new and new.encode() != cell.original):
            raise InputError(f"nothing was changed, because that does not fit {place} either")
    damage.review(service.database, service.clock.now())
    click.echo(f"Mended {place}.")


def _damaged_cell(db: "Connection", table: str, column: str, row: int) -> "DamagedCell | None":
    from advisor.store.damaged_cells import damaged_cells
    from advisor.store.tables import metadata

    cells = damaged_cells(db, metadata.tables[table], f"rowid = {row}") if table in metadata.tables else ()
    return next((cell for cell in cells if cell.column.name == column), None)


def _show(cell: "DamagedCell", place: str) -> None:
    may_be_secret = cell.column.table.name == "state" and cell.column.name == "value"
    click.echo(f"{place} holds {f'{len(cell.original)} secret bytes' if may_be_secret else repr(cell.original)[1:]}.")
    click.echo("Repeat this command with --value, with --as-text if those bytes are right, or with --delete-row.")
    click.echo("Write yes and no as 1 and 0, a day as 2026-12-21, and a time as 2026-12-18T08:00Z.")


def _as_stored(cell: "DamagedCell", value: str) -> str | None:
    from advisor.store.column_types import Instant

    if not value and cell.column.nullable:
        return None
    if not isinstance(cell.column.type, Instant):
        return value
    try:
        return f"{datetime.fromisoformat(value).astimezone(UTC):%Y-%m-%d %H:%M:%S.%f}"
    except ValueError:
        raise InputError("must be a time such as 2026-12-18T08:00Z", "--value") from None


COMMANDS = [mend]
