"""Each column of each table is damaged in turn. The other organizations' mail goes on, and no command breaks."""

import random
import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from datetime import timedelta

import pytest

from advisor.store import addresses, signups, state
from advisor.store.tables import metadata
from tests.invented import FRIDAY

NEXT_FRIDAY = "2022-02-11T09:00+01:00"
DAMAGE = ["'2022-02-31 25:00'", "CAST(x'41ff42' AS TEXT)", "x'00ff'", "'never'"]
OTHERS = ["m000@example.org", "m002@example.org"]


@pytest.fixture
def filled(advisor, smtp):
    """Every table has a row, of "Org 1" where it belongs to an organization. That one's mail is still pending."""

    async def put_off(_connection, address):
        return "450 Later" if address == "m001@example.org" else None

    advisor.figures(last="2022-02-10")
    advisor.add_many(3)
    advisor("org edit 'Org 1' --overview-email all@example.org --closed-days 12-24")
    smtp.hooks["rcpt"] = put_off
    advisor.run()
    smtp.hooks.clear()
    with advisor.service(FRIDAY) as service, service.database.write() as db:
        now = service.clock.now()
        signups.add(db, {"name": "New", "email": "new@example.org"}, now + timedelta(days=9))
        state.count_attempt(db, "login", now, timedelta(days=30))
        addresses.note_departure(db, "left@example.org")
        for statement in (
            "consents VALUES (2, 'm001@example.org', '2022-02-01 10:00:00.000000', 'Yes')",
            "damaged_advice VALUES (1, 2, 'cause', '{}', 0)",
            "repairs VALUES (1, 2, 'place', 'action', '', '2022-02-10 10:00:00.000000')",
            "locks VALUES ('fetch', 'nobody', '2022-02-01 10:00:00.000000')",
            "alerts VALUES ('old')",
        ):
            db.exec_driver_sql(f"INSERT INTO {statement}")
    shutil.copy(advisor.folder / "advisor.db", advisor.folder / "sound.db")


def damage(advisor, smtp, table, column, value):
    shutil.copy(advisor.folder / "sound.db", advisor.folder / "advisor.db")
    smtp.raw.clear()
    row = {"organizations": "id = 2", "curves": "digest = (SELECT curve FROM advice WHERE organization_id = 2)"}
    where = row.get(table.name, "organization_id = 2" if "organization_id" in table.c else "TRUE")
    with closing(sqlite3.connect(advisor.folder / "advisor.db")) as db, db:
        assert db.execute(f'UPDATE OR IGNORE {table.name} SET "{column}" = {value} WHERE {where}').rowcount


@pytest.mark.usefixtures("filled")
@pytest.mark.parametrize("table", metadata.sorted_tables, ids=str)
def test_damage_in_any_column_stops_no_other_mail_and_no_command(advisor, smtp, table):
    commands = ["status --now 2022-02-04T09:30", "org edit 'Org 0' --employees 30", "backup copy.db", ""]
    for column in (column.name for column in table.c if column.name != "id"):  # SQLite refuses a bad id
        chance = random.Random(f"{table} {column}")
        damage(advisor, smtp, table, column, chance.choice(DAMAGE))
        if first := chance.choice(commands):
            advisor(first, status=None if first.startswith("status") else 0)
        for now in ("2022-02-04T10:00", NEXT_FRIDAY):
            advisor.run(now, status=None)
        counts = Counter(smtp.recipients)
        assert [counts[address] for address in OTHERS] == [1, 1] and counts["m001@example.org"] <= 2, column
        advisor("backup copy.db")
        said = advisor(f"status --now {NEXT_FRIDAY}", status=None).stdout
        assert (
            counts["m001@example.org"] or "Org 1" in said or "was damaged" in said or "not in the settings" in said
        ), column


@pytest.mark.usefixtures("filled")
@pytest.mark.parametrize(
    "place",
    ["organizations.due_at", "organizations.name", "advice.week_start", "advice.created_at", "overviews.due_at"],
)
def test_a_repaired_value_is_named_and_its_own_mail_arrives_once(advisor, smtp, place):
    table, column = place.split(".")
    damage(advisor, smtp, metadata.tables[table], column, DAMAGE[1])
    advisor("org edit 'Org 1' --language en")
    advisor.run("2022-02-04T10:00")
    said = advisor("status --now 2022-02-04T10:00").stdout
    assert f"{place} in row" in said and '"org 1"' in said.lower()
    assert smtp.recipients == ["m001@example.org"]


@pytest.mark.parametrize("note", ["yesterday", "2022-02-04T09:00", "1 2 3"])
def test_a_damaged_note_of_the_clock_is_discarded(advisor, smtp, note):
    advisor.figures()
    advisor.add()
    with advisor.service() as service, service.database.write() as db:
        state.put(db, "clock_readings", note)
    advisor.run()
    assert len(smtp.raw) == 1
