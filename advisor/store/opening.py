"""Opens a database with the current schema. Alembic is imported only when there is something to migrate."""

from contextlib import closing, nullcontext
from importlib.resources import files
from typing import TYPE_CHECKING

from sqlalchemy import Connection, func, select

from advisor.errors import ServiceError
from advisor.store.database import Database
from advisor.store.locks import lock, number_of
from advisor.store.tables import REVISION

if TYPE_CHECKING:
    from alembic.config import Config


class SchemaChanged(ServiceError):
    """Another version has upgraded the database. This ends the process, and not only its cycle."""


def open_database(url: str) -> Database:
    """Open the database, and create or upgrade it if necessary.

    A database that is newer than this program is refused.
    """
    database = Database(url)
    if database.path and not database.path.exists():
        with database.explained():
            database.path.parent.mkdir(parents=True, exist_ok=True)
            database.path.touch(0o600)  # it will hold addresses and the signing secret
    if database.revision() != REVISION:
        _upgrade(database)
    return database


def require_same_schema(db: Connection) -> None:
    """Raise `SchemaChanged` if another version has upgraded the database since this process opened it."""
    if (revision := db.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()) != REVISION:
        raise SchemaChanged(
            f"the database now has schema {revision}, but this process was started for {REVISION}. "
            "It has stopped; start it again with the version that upgraded the database"
        )


def is_missing(url: str) -> bool:
    """Return whether the database is absent or empty, without creating it."""
    with closing(Database(url)) as database:
        return bool(database.path and not database.path.exists()) or database.revision() is None


def alembic_config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(files("advisor.migrations")).replace("%", "%%"))
    return config


def _upgrade(database: Database) -> None:
    from alembic import command
    from alembic.script import ScriptDirectory

    config = alembic_config()
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if (revision := database.revision()) not in {None, *known}:
        raise ServiceError(
            f"database {database.name} has schema {revision}, from a newer version of Occupancy Advisor. "
            "It was left untouched; upgrade the program"
        )
    with lock(database, "schema") if database.path else nullcontext():
        database.use_wal()
        with database.write() as db:
            if not database.path:  # the table of locks may not be there yet
                db.execute(select(func.pg_advisory_xact_lock(number_of("schema"))))
            config.attributes["connection"] = db
            command.upgrade(config, "head")
