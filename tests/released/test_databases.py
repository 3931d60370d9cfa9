"""What a release stored opens whole. Each released schema has a dump in this folder, with what it showed then."""

from contextlib import closing
from unittest.mock import patch

import pytest
import sqlalchemy as sa
from alembic import command

from advisor.store.database import Database
from advisor.store.opening import alembic_config
from advisor.web.app import create_app
from tests.released import RELEASES, keeps, recorded, write_database

# For each dump: an hour after its last cycle, the day of its newest figure, and whose mail is pending.
LEFT_OFF = {
    "0001": ("2022-02-04T10:00", "2022-02-03", ["a@example.org", "boss@example.org"]),
    "0002": ("2024-12-20T10:00", "2024-12-19", ["a@example.org", "c@example.org"]),
    "0003": ("2024-12-20T10:00", "2024-12-19", ["a@example.org", "c@example.org"]),
    "0004": ("2024-12-20T10:00", "2024-12-19", ["a@example.org", "c@example.org"]),
    "0005": ("2024-12-20T10:00", "2024-12-19", ["a@example.org", "c@example.org"]),
}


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
        for table in (table for table in new.sorted_tables if table.name != "alembic_version"):
            for row in dump.execute(old.tables[table.name].select()).mappings():
                db.execute(
                    table.insert().values({key: sa.null() if value is None else value for key, value in row.items()})
                )
            if "id" in table.c:
                db.execute(
                    sa.select(sa.func.setval(sa.func.pg_get_serial_sequence(table.name, "id"), sa.func.max(table.c.id)))
                )


@pytest.mark.parametrize("schema", RELEASES)
@pytest.mark.parametrize("way", ["in place", "restored"])
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_released_database_or_backup_keeps_its_history_mail_departures_and_links(
    advisor, smtp, request, schema, way, kind
):
    file = advisor.folder / ("advisor.db" if (way, kind) == ("in place", "sqlite") else "old.db")
    write_database(file, schema)
    if kind == "postgresql":
        advisor.set({"database": request.getfixturevalue("postgresql")})
    if way == "restored":
        before = file.read_bytes()
        advisor("restore", file)
        assert file.read_bytes() == before
    elif kind == "postgresql":
        as_postgresql(advisor.settings["database"], file, schema)

    for line, shown in recorded(schema).items():
        assert keeps(advisor.json(line), shown), line
    now, newest_figure, waiting = LEFT_OFF[schema]
    assert advisor.incidence("Dresden", now) == (500, newest_figure)
    advisor.run(now, status=1)
    assert smtp.recipients == waiting
    if schema == "0002":
        assert advisor.json("org show Office")["emails"] == ["boss@example.org"]
        assert advisor.json("org show Office#9")["emails"] == ["twin@example.org"]
        assert "already taken" in advisor("org edit Plant --name office", status=2).stderr

    assert "example.org" not in str(advisor.stored()["departures"])
    again = advisor.write("again.csv", "name,email,region,employees\nNew,Left@example.org,Kiel,5\n")
    assert "has unsubscribed" in advisor("org import", again).stderr

    links = recorded(f"{schema}-links")
    with advisor.service(now) as service, patch("time.time", return_value=links["signed_at"] + 86_400):
        pages = create_app(service).test_client()
        assert "<h1>Büro</h1>" in pages.get(links["manage"]).text
        for link in links.keys() & {"notice", "rota"}:
            assert pages.get(links[link]).status_code == 200, link
        assert pages.post(links["unsubscribe"]).status_code == 200
    assert advisor.json("org show Büro")["emails"] == []
