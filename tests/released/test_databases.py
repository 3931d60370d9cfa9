"""What a release stored opens whole. Each released schema has a dump in this folder, with what it showed then."""

import json
import sqlite3
from contextlib import closing
from unittest.mock import patch

import pytest
import sqlalchemy as sa
from alembic import command

from advisor.store.database import Database
from advisor.store.opening import alembic_config
from advisor.web.app import create_app
from tests.invented import FRIDAY
from tests.released import FOLDER, keeps


def as_sqlite(file, schema):
    with closing(sqlite3.connect(file)) as db:
        db.executescript((FOLDER / f"{schema}.sql").read_text(encoding="utf-8"))


def as_postgresql(url, file, schema):
    """The dump's rows, in the tables that this schema's own migration makes."""
    old, new = sa.MetaData(), sa.MetaData()
    with (
        closing(Database(f"sqlite:///{file}")) as source,
        closing(Database(url.replace(":", "+psycopg:", 1))) as target,
        source.read() as dump,
        target.write() as db,
    ):
        config = alembic_config()
        config.attributes["connection"] = db
        command.upgrade(config, schema)
        old.reflect(dump)
        new.reflect(db)
        for table in (each for each in new.sorted_tables if each.name != "alembic_version"):
            for row in dump.execute(old.tables[table.name].select()).mappings():
                db.execute(
                    table.insert().values({key: sa.null() if value is None else value for key, value in row.items()})
                )
            if "id" in table.c:
                db.execute(
                    sa.select(sa.func.setval(sa.func.pg_get_serial_sequence(table.name, "id"), sa.func.max(table.c.id)))
                )


@pytest.mark.parametrize("schema", sorted(dump.stem for dump in FOLDER.glob("*.sql")))
@pytest.mark.parametrize("way", ["in place", "restored"])
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_released_database_or_backup_keeps_its_history_mail_departures_and_links(
    advisor, smtp, request, schema, way, kind
):
    file = advisor.folder / ("advisor.db" if (way, kind) == ("in place", "sqlite") else "old.db")
    as_sqlite(file, schema)
    if kind == "postgresql":
        advisor.set({"database": request.getfixturevalue("postgresql")})
    if way == "restored":
        before = file.read_bytes()
        advisor("restore", file)
        assert file.read_bytes() == before
    elif kind == "postgresql":
        as_postgresql(advisor.settings["database"], file, schema)

    for line, shown in json.loads((FOLDER / f"{schema}.json").read_text(encoding="utf-8")).items():
        assert keeps(advisor.json(line), shown), line
    assert advisor.incidence("Dresden") == (500, "2022-02-03")
    advisor.run("2022-02-04T10:00", status=1)
    assert smtp.recipients == ["a@example.org", "boss@example.org"]

    assert "example.org" not in str(advisor.stored()["departures"])
    again = advisor.write("again.csv", "name,email,region,employees\nNew,Left@example.org,Kiel,5\n")
    assert "has unsubscribed" in advisor("org import", again).stderr

    links = json.loads((FOLDER / f"{schema}-links.json").read_text(encoding="utf-8"))
    with advisor.service(FRIDAY) as service, patch("time.time", return_value=links["signed_at"] + 86_400):
        pages = create_app(service).test_client()
        assert "<h1>Büro</h1>" in pages.get(links["manage"]).text
        assert pages.post(links["unsubscribe"]).status_code == 200
    assert advisor.json("org show Büro")["emails"] == []
