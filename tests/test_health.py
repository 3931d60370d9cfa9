import os
from datetime import datetime, timedelta

import pytest

from tests.invented import FRIDAY, district_file
from tests.servers import wait_for


def test_a_quiet_run_prints_nothing_and_calls_the_heartbeat_only_when_all_is_well(advisor, smtp, feed):
    feed.files["/beat"] = b"ok"
    advisor.set({"heartbeat_url": f"{feed.url}/beat"})
    advisor.figures()
    advisor.add()
    assert advisor(f"run --quiet --now {FRIDAY}").output == "" and len(feed.requests) == 1
    assert "is stale" in advisor("run --quiet --now 2022-03-04T09:00", status=1).stderr and len(feed.requests) == 1


def test_status_notices_a_missed_slot_and_a_stale_source(advisor, smtp):
    advisor.figures()
    advisor.add()
    advisor("status")
    advisor.run()
    assert "All is well" in advisor("status --now 2022-02-05T08:30").stdout
    assert advisor.json("status --now 2022-02-11T08:30")["warnings"] == [
        "no cycle has run since 2022-02-04 08:00 UTC; is cron running?"
    ]
    assert advisor.json("status --now 2022-02-11T11:00", status=1)["problems"] == [
        "missed slot: no advice yet for Acme; is cron or the daemon running?"
    ]
    assert "no current figure for Dresden since 2022-02-03" in advisor("status --now 2022-02-15", status=1).stdout


def test_the_operator_hears_of_a_problem_once_of_its_end_and_of_its_return(advisor, smtp):
    advisor.set({"mail.operator": "Ops <ops@example.org>", "sources.rki.refresh_hours": 0})
    advisor.figures()
    advisor.add()
    advisor.run()
    for told in (1, 2):
        advisor.write("rki.csv", "<html>")
        for _ in range(4):
            advisor.run(status=1)
        assert smtp.recipients.count("ops@example.org") == 2 * told - 1
        assert "source rki is failing: it is an HTML" in smtp.messages[-1].get_content()
        advisor.figures()
        advisor.run()
        assert "“rki” works again" in smtp.messages[-1].get_content()


def test_the_daemon_outlives_failing_cycles(advisor, smtp):
    advisor.figures()
    advisor.add()
    database = advisor.folder / "advisor.db"
    whole = database.read_bytes()
    database.write_bytes(b"not a database" * 100)
    advisor.set({"tick_seconds": 0.1})
    daemon = advisor.start(f"daemon --now {FRIDAY}")
    assert ["the cycle failed" in daemon.stdout.readline() for _ in range(3)] == [False, True, True]
    advisor.write("whole.db", whole).replace(database)
    wait_for(lambda: smtp.raw)
    assert daemon.poll() is None


def test_a_quiet_run_leaves_warnings_to_status(advisor, smtp):
    advisor.write("rki.csv", district_file().replace("2022-01-20,14612", "someday,14612"))
    advisor.add()
    assert advisor(f"run --quiet --now {FRIDAY}").output == ""
    assert 'skipped row 8: Meldedatum "someday"' in advisor(f"status --now {FRIDAY}").stdout


@pytest.mark.usefixtures("each_database")
def test_a_mistyped_database_is_named_and_neither_made_nor_backed_up(advisor):
    advisor.set({"mail.url": "smtp+starttls://me:hunter2@127.0.0.1:9"})
    for _ in range(2):
        said = advisor("status").stdout
        assert "does not exist yet" in said and "Mail goes to: smtp+starttls://127.0.0.1:9\n" in said
        assert advisor.json("status")["database"] in advisor("backup copy.db", status=2).stderr
    assert sorted(path.name for path in advisor.folder.iterdir()) == ["advisor.toml"]
    advisor("org list")
    assert "has no organization" in advisor("status").stdout and "All is well" not in said


@pytest.mark.parametrize("trouble", ["source", "mail server", "database", "settings"])
def test_a_quiet_run_prints_a_lasting_problem_once_a_day(advisor, smtp, trouble):
    advisor.figures()
    advisor.add()
    if trouble == "mail server":
        smtp.stop()
    else:
        advisor.write({"source": "rki.csv", "database": "advisor.db", "settings": "advisor.toml"}[trouble], "<" * 999)
    moments = [datetime.fromisoformat(FRIDAY) + timedelta(minutes=90 * step) for step in range(34)]
    results = [advisor("run --quiet --now", moment.isoformat(), status=None) for moment in moments]
    assert [at for at, outcome in enumerate(results) if outcome.output] == [0, 16, 32]
    assert all(result.exit_code for result in results)


def test_no_crash_under_an_ascii_locale(advisor):
    advisor.figures()
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    for line in (
        "org add Müller --email a@example.org --region Meißen --employees 9",
        f"plan --employees 100 --region Meißen --now {FRIDAY}",
        "org export Büros.csv",
    ):
        for more in ({}, {"PYTHONIOENCODING": "ascii"})[: 1 + ("add" not in line)]:
            assert advisor.finish(line, env=ascii_only | more)[0] == 0
    assert "Müller" in (advisor.folder / "Büros.csv").read_text("utf-8")


def test_the_last_cycle_is_recorded_at_most_every_quarter_of_an_hour(advisor):
    assert advisor.json("status")["last_cycle_at"] is None
    recorded = []
    for minute in ("00", "14", "15"):
        advisor.run(f"2022-02-04T08:{minute}Z")
        recorded.append(advisor.json(f"status --now {FRIDAY}")["last_cycle_at"])
    assert recorded == [f"2022-02-04T08:{minute}:00+00:00" for minute in ("00", "00", "15")]
    assert "Last cycle: 2022-02-04 08:15 UTC" in advisor(f"status --now {FRIDAY}").stdout


@pytest.mark.parametrize("command", ["daemon", "serve --with-daemon --port 0"])
def test_a_daemon_logs_its_start_and_stop_and_a_stopped_one_is_a_problem(advisor, open_site, command):
    later = "2022-02-10T09:00"
    site = open_site({"web.metrics_token": "t"}, now=later)
    advisor.add()
    daemon = advisor.start(f"{command} --now {FRIDAY}")
    wait_for(lambda: advisor.json(f"status --now {FRIDAY}", status=None)["last_cycle_at"])
    daemon.terminate()
    log = daemon.communicate(timeout=60)[0]
    assert "the daemon has started" in log and log.endswith("the daemon has stopped\n")
    assert advisor.json(f"status --now {later}", status=1)["problems"] == [
        "no cycle has run since 2022-02-04 08:00 UTC; is the daemon running?"
    ]
    metrics = site.get("/metrics", headers={"Authorization": "Bearer t"}).text
    assert "advisor_problems 1\n" in metrics and "advisor_last_cycle_timestamp_seconds 1643961600\n" in metrics


@pytest.mark.usefixtures("each_database")
def test_an_overview_counts_as_this_weeks_mail_and_a_corrected_address_ends_the_problem(advisor, smtp):
    async def refuse(_connection, address):
        return "550 5.1.1 User unknown" if address == "typo@example.org" else None

    smtp.hooks["rcpt"] = refuse
    advisor.figures()
    advisor("org add Acme --email none --overview-email typo@example.org --region Dresden --employees 9")
    assert "(1 missing)" in advisor.run(status=1).stderr
    advisor("org edit Acme --overview-email all@example.org")
    advisor.run()


def test_a_cycle_without_any_organization_calls_no_heartbeat_and_says_so_once_a_day(advisor, feed):
    advisor.set({"heartbeat_url": f"{feed.url}/beat"})
    said = [advisor(f"run --quiet --now 2022-02-{now}").output for now in ("04T09:00", "04T23:00", "05T09:00")]
    assert ["it has no organization" in text for text in said] == [True, False, True] and feed.requests == []
