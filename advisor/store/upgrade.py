"""Brings a database to the current schema."""

from importlib.util import find_spec

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory

from advisor.errors import ServiceError
from advisor.store.database import Database


def alembic_config() -> Config:
    spec = find_spec("advisor.migrations")
    if spec is None or not spec.submodule_search_locations:
        raise ServiceError("the migrations are missing; install the package with pip")
    config = Config()
    config.set_main_option("script_location", spec.submodule_search_locations[0].replace("%", "%%"))
    return config


def upgrade(database: Database) -> None:
    config = alembic_config()
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if (revision := database.revision()) not in {None, *known}:
        raise ServiceError(
            f"database {database.name} has schema {revision}, from a newer version of Occupancy Advisor. "
            "It was left untouched; upgrade the program"
        )
    with database.lock("schema"):
        database.use_wal()
        with database.write() as db:
            config.attributes["connection"] = db
            command.upgrade(config, "head")
