import ctypes
import os
import resource
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from advisor.cycle.deliver import deliver
from advisor.cycle.pool import Pool
from advisor.store import tables
from advisor.store.opening import SchemaChanged, alembic_config
from tests.invented import FRIDAY
from tests.servers import wait_for
from tests.store.test_views import query

NEXT_FRIDAY = "2022-02-11T09:00+01:00"


@pytest.mark.usefixtures("each_database")
def test_the_migrations_make_exactly_the_tables_that_the_code_uses(advisor):
    with advisor.service() as service, service.database.read() as db:
        assert compare_metadata(MigrationContext.configure(db), tables.metadata) == []
    assert ScriptDirectory.from_config(alembic_config()).get_current_head() == tables.REVISION


def test_sqlite_is_in_wal_mode_and_private(advisor):
    advisor("org list")
    with closing(sqlite3.connect(advisor.folder / "advisor.db")) as db:
        assert db.execute("PRAGMA journal_mode").fetchone() == ("wal",)
    assert (advisor.folder / "advisor.db").stat().st_mode & 0o077 == 0


def test_a_newer_schema_is_refused_untouched(advisor):
    advisor.add()
    with closing(sqlite3.connect(advisor.folder / "advisor.db")) as db, db:
        db.execute("UPDATE alembic_version SET version_num = '9999'")
    before = (advisor.folder / "advisor.db").read_bytes()
    assert "newer version" in advisor.run(status=1).stderr
    assert (advisor.folder / "advisor.db").read_bytes() == before


@pytest.mark.usefixtures("each_database")
def test_one_risk_curve_serves_all_weeks_and_goes_with_its_last_organization(advisor):
    advisor.figures(last="2022-02-10", incidence=lambda _, day: 100 * day.day)
    for name in ("Acme", "Twin"):
        advisor.add(name)
    advisor.run()
    advisor.run(NEXT_FRIDAY)
    for name, advice, curves in (("Acme", 4, 1), ("Twin", 2, 1)):
        assert [len(advisor.stored()[table]) for table in ("advice", "curves")] == [advice, curves]
        advisor("org remove", name)
    assert not any(advisor.stored()[table] for table in ("advice", "curves", "outbox", "recipients"))


def _without_roots_right_to_write_anything():
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(24, 1, 0, 0, 0)  # PR_CAPBSET_DROP, CAP_DAC_OVERRIDE


def test_a_read_only_database_gives_a_clear_error_and_no_mail(advisor, smtp):
    advisor.figures()
    advisor.add()
    smtp.stop()
    advisor.run(status=1)
    smtp.start()
    (advisor.folder / "advisor.db").chmod(0o400)
    status, output = advisor.finish("run --now 2022-02-04T10:00", preexec_fn=_without_roots_right_to_write_anything)
    assert status == 1 and "read-only" in output and smtp.raw == []


def test_a_read_only_journal_is_named(advisor):
    advisor.add()
    with closing(sqlite3.connect(advisor.folder / "advisor.db")) as another_users:
        another_users.execute("UPDATE organizations SET name = 'Other'")
        another_users.commit()
        for suffix in ("wal", "shm"):
            (advisor.folder / f"advisor.db-{suffix}").chmod(0o400)
        status, output = advisor.finish("org pause Acme", preexec_fn=_without_roots_right_to_write_anything)
    assert status == 1 and "advisor.db-wal and " in output and "advisor.db-shm; check the owner" in output


def test_nothing_is_sent_while_the_disk_is_nearly_full(advisor, smtp):
    advisor.figures()
    addresses = advisor.add_many(80)
    smtp.stop()
    advisor.run(status=1)
    smtp.start()
    full = (200_000, 200_000)  # no file can grow past this, and the journal does with each message
    status, output = advisor.finish(
        "run --now 2022-02-04T10:00", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, full)
    )
    recorded = advisor.json("status", status=1)["outbox"]["sent"]
    assert status == 1 and "the disk is nearly full" in output and recorded == len(smtp.raw) == 0
    status, output = advisor.finish("status", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, full))
    assert status == 1 and "the disk is nearly full" in output
    advisor.run("2022-02-04T10:01")
    assert smtp.recipients == addresses


@pytest.mark.parametrize("move", ["sqlite to sqlite", "sqlite to postgresql", "postgresql to sqlite"])
def test_a_restored_backup_has_everything_and_the_service_goes_on_from_it(advisor, smtp, request, move):
    old, new = (
        request.getfixturevalue(kind) if kind == "postgresql" else f"sqlite:///{at}.db"
        for at, kind in enumerate(move.split(" to "))
    )
    advisor.set({"database": old, "mail.operator": "ops@example.org"})
    advisor.figures(last="2022-02-10")
    advisor.add("Büro 🏢", email="a@example.org --email left@example.org")
    advisor.add("Flu", "--source influenza --overview-email all@example.org")
    advisor.run(status=1)
    advisor("org unsubscribe left@example.org")
    advisor("backup copy.db")
    before, sent = advisor.stored(), len(smtp.raw)
    assert sorted(name for name, rows in before.items() if not rows) == [
        "attempts",
        "channel_states",
        "consents",
        "damaged_advice",
        "damaged_rows",
        "locks",
        "repairs",
        "signups",
    ]

    assert "not empty" in advisor("restore copy.db", status=2).stderr
    assert advisor.stored() == before
    advisor.set({"database": new})
    advisor("restore copy.db")
    assert advisor.stored() == before
    advisor.run(status=1)
    assert len(smtp.raw) == sent
    advisor.add("New")
    advisor.run(NEXT_FRIDAY, status=1)
    assert len(smtp.raw) == sent + 4


def test_a_backup_made_while_mail_goes_out_is_whole(advisor, smtp):
    advisor.figures()
    advisor.add_many(150)
    advisor.set({"mail.per_minute": 3000})
    advisor.start(f"run --now {FRIDAY}")
    wait_for(lambda: smtp.raw)
    advisor("backup copy.db")
    with closing(sqlite3.connect(advisor.folder / "copy.db")) as db:
        assert db.execute("PRAGMA foreign_key_check").fetchall() == []
        assert db.execute("SELECT count(*) FROM outbox").fetchone() == (150,)
    advisor("backup advisor.db", status=2)
    assert "not a backup" in advisor("restore advisor.toml", status=2).stderr


@pytest.mark.parametrize("command", ["daemon", "serve --port 0"])
def test_a_running_process_stops_when_another_version_upgrades_the_database(advisor, smtp, command):
    advisor.figures()
    advisor.set({"tick_seconds": 0.2})
    advisor.add()
    process = advisor.start(f"{command} --now {FRIDAY}")
    assert " INFO " in process.stdout.readline()
    wait_for(lambda: smtp.raw or command != "daemon")
    query(advisor, "UPDATE alembic_version SET version_num = '9999'")
    output = process.communicate(timeout=30)[0]
    assert process.returncode == 1 and "now has schema 9999" in output and "Traceback" not in output


@pytest.mark.usefixtures("each_database")
def test_no_mail_is_claimed_once_the_schema_has_changed(advisor, smtp):
    advisor.figures()
    advisor.add()
    smtp.stop()
    advisor.run(status=1)
    smtp.start()
    with advisor.service("2022-02-04T10:00") as service, closing(Pool(service, 1)) as pool:
        assert service.secret
        query(advisor, "UPDATE alembic_version SET version_num = '9999'")
        with pytest.raises(SchemaChanged):
            deliver(service, pool, lambda _: None)
    assert smtp.raw == [] and query(advisor, "SELECT leased_to FROM outbox") == [{"leased_to": None}]


@pytest.mark.parametrize("line", ["org list", "run", "status"])
def test_an_old_sqlite_is_refused_before_the_database_is_created(advisor, monkeypatch, line):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    said = advisor(line, status=1).stderr
    assert "SQLite 3.35 or newer is needed, but this Python uses 3.34.1" in said and "PostgreSQL" in said
    assert not list(advisor.folder.glob("advisor.db*"))
