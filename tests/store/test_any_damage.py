"""Each column of each table is damaged in turn. Nothing is guessed or lost, and the other organizations go on."""

import random
import re
import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from datetime import timedelta

import pytest

from advisor.store import addresses, signups, state
from advisor.store.tables import metadata
from tests.invented import FRIDAY
from tests.store.test_views import query

SOON, NEXT_FRIDAY = "2022-02-04T10:00+01:00", "2022-02-11T09:00+01:00"
DAMAGE = ["'2022-02-31 25:00'", "CAST(x'41ff42' AS TEXT)", "x'00ff'", "'never'"]
OTHERS, OWN = ["m000@example.org", "m002@example.org"], "m001@example.org"
ROWS = {
    "organizations": "id = 2",
    "curves": "digest = (SELECT curve FROM advice WHERE organization_id = 2)",
    "state": "key = 'signing_secret'",
}
# What the service fetches or computes again: whole tables, and columns of any table.
REPLACEABLE = {"sources", "observations", "curves", "attempts", "locks", "alerts", "damaged_rows", "channel_states"}
REPLACEABLE |= {"due_at", "settled_at", "urgency", "trouble", "next_attempt_at", "leased_to", "leased_until"}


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
            "channel_states VALUES (2, 'team 1 0', 'team digest')",
            "alerts VALUES ('old')",
            "damaged_rows VALUES ('signups', 'gone', 'mended since')",
        ):
            db.exec_driver_sql(f"INSERT INTO {statement}")
    shutil.copy(advisor.folder / "advisor.db", advisor.folder / "sound.db")


def damage(advisor, smtp, table, column, value):
    """Returns the row's number, and the value that it had."""
    shutil.copy(advisor.folder / "sound.db", advisor.folder / "advisor.db")
    smtp.raw.clear()
    where = ROWS.get(table, "organization_id = 2" if "organization_id" in metadata.tables[table].c else "TRUE")
    with closing(sqlite3.connect(advisor.folder / "advisor.db")) as db, db:
        rowid, sound = db.execute(f'SELECT rowid, "{column}" FROM {table} WHERE {where}').fetchone()
        assert db.execute(f'UPDATE OR IGNORE {table} SET "{column}" = {value} WHERE rowid = {rowid}').rowcount
    return rowid, sound


def contents(file):
    """Every cell with its type, by table and row."""
    with closing(sqlite3.connect(file)) as db:
        cells = {}
        for name, table in metadata.tables.items():
            for column in table.c.keys():  # noqa: SIM118
                rows = db.execute(f'SELECT rowid, typeof("{column}"), CAST("{column}" AS BLOB) FROM {name}')
                cells |= {(name, column, rowid): value for rowid, *value in rows}
        return cells


def named_problems(advisor):
    problems = advisor.json(f"status --now {SOON}", status=None)["problems"]
    return re.findall(r"`advisor (mend \w+ \w+ \d+)`", " ".join(problems))


def unsubscribe_token(advisor):
    with advisor.service() as service:
        return service.links.token("unsubscribe", "uid", OWN)


@pytest.mark.usefixtures("filled")
@pytest.mark.parametrize("table", metadata.tables)
def test_damage_in_any_column_loses_nothing_and_stops_no_other_mail(advisor, smtp, table):
    file, token = advisor.folder / "advisor.db", unsubscribe_token(advisor)
    rowids = ("id", "organization_id") if table == "channel_states" else ("id",)  # SQLite takes only numbers there
    for column in (column.name for column in metadata.tables[table].c if column.name not in rowids):
        chance = random.Random(f"{table} {column}")
        rowid, sound = damage(advisor, smtp, table, column, chance.choice(DAMAGE[1:3] if table == "state" else DAMAGE))
        damaged, cell = contents(file), (table, column, rowid)
        to_mend = named_problems(advisor)
        advisor("backup copy.db")
        assert contents(file) == contents(advisor.folder / "copy.db") == damaged, column

        advisor("org edit 'Org 0' --employees 30")
        advisor.run(SOON, status=1 if to_mend else None)
        now = contents(file)
        if to_mend:
            assert to_mend == [f"mend {table} {column} {rowid}"] and now[cell] == damaged[cell], column
            assert OWN not in smtp.recipients or table in ("signups", "departures", "overviews") or "_id" in column
            advisor(to_mend[0], "--value", sound if sound is not None else "")
        elif table == "advice" and now[cell] != damaged[cell]:
            kept = " ".join(row["original"] for row in query(advisor, "SELECT original FROM damaged_advice"))
            assert damaged[cell][1].hex() in kept or damaged[cell][1].decode() in kept, column
        elif not REPLACEABLE & {table, column} and table != "outbox":  # a mail that was tried has a new state
            assert now[cell] == damaged[cell], column

        for moment in ("2022-02-04T11:00", NEXT_FRIDAY):
            advisor.run(moment, status=None)
        counts = Counter(smtp.recipients)
        assert counts.keys() <= {*OTHERS, OWN, "all@example.org"} and counts["all@example.org"] <= 1, column
        assert [counts[address] for address in OTHERS] == [1, 1] and counts[OWN] <= 2, column
        assert counts[OWN] == 2 or (not to_mend and "Org 1" in advisor("status", status=1).stdout), column
        assert unsubscribe_token(advisor) == token


@pytest.mark.usefixtures("filled")
@pytest.mark.parametrize(("mending", "mails"), [("org pause 'Org 1'", 0), ("org resume 'Org 1'", 1)])
def test_a_pause_that_was_stored_as_a_word_is_not_guessed(advisor, smtp, mending, mails):
    damage(advisor, smtp, "organizations", "paused", "'true'")
    for line in ("status --now", "run --now", "resend 'Org 1' --now"):
        assert "organizations.paused in row 2" in advisor(line, SOON, status=1).output
    assert query(advisor, "SELECT paused FROM organizations WHERE id = 2") == [{"paused": "true"}] and not smtp.raw
    advisor(mending)
    advisor.run(SOON)
    assert smtp.recipients == [OWN] * mails


@pytest.mark.usefixtures("filled")
def test_a_secret_that_was_stored_as_bytes_holds_all_mail_and_works_again_once_mended(advisor, smtp):
    token = unsubscribe_token(advisor)
    rowid, secret = damage(advisor, smtp, "state", "value", "CAST(value AS BLOB)")
    (command,) = named_problems(advisor)
    said = [advisor.run(NEXT_FRIDAY, status=1), advisor("org unsubscribe", OWN, status=1), advisor(command)]
    assert all(f"state.value in row {rowid}" in result.output and secret not in result.output for result in said)
    assert not smtp.raw
    advisor(command, "--as-text")
    advisor.run(NEXT_FRIDAY)
    assert len(smtp.raw) == 4 and unsubscribe_token(advisor) == token


@pytest.mark.usefixtures("filled")
def test_a_damaged_record_of_who_has_left_stops_an_import(advisor, smtp):
    damage(advisor, smtp, "departures", "digest", "CAST(digest AS BLOB)")
    sites = advisor.write("sites.csv", "name,email,region,employees\nNew,left@example.org,Kiel,5\n")
    assert "departures.digest in row 1" in advisor("org import", sites, status=1).stderr
    advisor("mend departures digest 1 --as-text")
    assert "has unsubscribed" in advisor("org import", sites).stderr


@pytest.mark.usefixtures("filled")
@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("organizations name 2 --value Other", "is no damaged value"),
        ("'sqlite_master; --' name 1", "is no damaged value"),
        ("consents given_at 1 --value yesterday", "must be a time"),
        ("consents given_at 1 --value ''", "must be a time"),
        ("consents given_at 1 --as-text", "does not fit"),
    ],
)
def test_mend_changes_nothing_unless_it_mends(advisor, smtp, line, said):
    damage(advisor, smtp, "consents", "given_at", DAMAGE[1])
    before = contents(advisor.folder / "advisor.db")
    assert said in advisor(f"mend {line}", status=2).stderr and contents(advisor.folder / "advisor.db") == before
    advisor("mend consents given_at 1 --delete-row")
    assert named_problems(advisor) == []


@pytest.mark.usefixtures("filled")
def test_a_damaged_backup_is_restored_as_it_is_and_postgresql_refuses_it(advisor, smtp, postgresql):
    damage(advisor, smtp, "organizations", "paused", "'true'")
    advisor("backup copy.db")
    advisor.set({"database": "sqlite:///new.db"})
    advisor("restore copy.db")
    assert named_problems(advisor) == ["mend organizations paused 2"]
    advisor.set({"database": postgresql})
    assert "organizations.paused in row 2" in advisor("restore copy.db", status=2).stderr
    assert advisor.json("org list") == []


@pytest.mark.parametrize("note", ["yesterday", "2022-02-04T09:00", "1 2 3"])
def test_a_damaged_note_of_the_clock_is_discarded(advisor, smtp, note):
    advisor.figures()
    advisor.add()
    with advisor.service() as service, service.database.write() as db:
        state.put(db, "clock_readings", note)
    advisor.run()
    assert len(smtp.raw) == 1
