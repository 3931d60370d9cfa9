"""Real processes: killed, stopped, and side by side."""

import asyncio
import random
import signal
import time
from collections import Counter, defaultdict
from datetime import datetime, timedelta
from email.parser import BytesHeaderParser

import pytest

from advisor.cli.main import cli
from tests.invented import FRIDAY, district_file
from tests.servers import wait_for

pytestmark = pytest.mark.usefixtures("each_database")


def run_in_child(config, now):
    cli(["--config", config, "run", "--quiet", "--now", now])


def test_sigkill_at_50_moments_loses_nothing_and_repeats_at_most_one_message_a_connection(advisor, smtp, forks):
    addresses, rng = advisor.add_many(8), random.Random(50)
    advisor.set({"mail.connections": 2})
    duration, kills, repeats, week = 0, 0, 0, -2
    while kills < 50:
        week += 1
        assert week < 120
        now = datetime.fromisoformat(FRIDAY) + timedelta(weeks=week)
        advisor.figures(last=f"{now - timedelta(days=1):%F}")
        smtp.raw.clear()
        child = forks.Process(target=run_in_child, args=(str(advisor.config), now.isoformat()))

        # Some kills come at the worst moment: the server has the message, and the sender does not know.
        async def kill_at(*_, child=child, count=rng.randint(1, 8)):  # noqa: B008
            if len(smtp.raw) == count:
                child.kill()

        smtp.hooks = {"accepted": kill_at} if week > 0 and week % 3 == 0 else {}
        child.start()
        began = time.monotonic()
        child.join(rng.uniform(0, duration) if week > 0 and not smtp.hooks else 120)
        duration = time.monotonic() - began if week == 0 else duration
        child.kill()
        child.join()
        assert child.exitcode in (0, -signal.SIGKILL)
        kills += child.exitcode == -signal.SIGKILL

        smtp.hooks = {}
        advisor.run((now + timedelta(minutes=15)).isoformat())
        ids = defaultdict(set)
        for (recipient,), content in smtp.raw:
            ids[recipient].add(BytesHeaderParser().parsebytes(content)["Message-ID"])
        assert sorted(ids) == addresses and all(len(message_ids) == 1 for message_ids in ids.values())
        assert len(smtp.raw) <= len(addresses) + 2
        repeats += len(smtp.raw) - len(addresses)
    assert repeats > 0 and advisor.statuses("Org 0") == ["sent"] * (week + 2)


def test_four_runs_and_a_daemon_at_once_send_each_mail_once(advisor, smtp, feed):
    def slowly(request):
        time.sleep(1)  # the others must wait for these figures, and not mail that there are none
        request.answer(200, district_file("2022-02-10").encode())

    feed.files["/a"] = slowly
    advisor.set({"sources.rki.url": f"{feed.url}/a", "tick_seconds": 0.2})

    def all_at_once(now, expected):
        daemon = advisor.start(f"daemon --now {now}")
        runs = [advisor.start(f"run --quiet --now {now}") for _ in range(4)]
        said = [line for run in runs for line in run.communicate(timeout=180)[0].splitlines()]
        assert [run.returncode for run in runs] == [0] * 4
        assert all("it has no organization" in line for line in said) and bool(said) == (not expected)
        wait_for(lambda: len(smtp.raw) >= expected)
        assert "running a cycle" in daemon.stdout.readline()
        daemon.terminate()
        log = daemon.communicate(timeout=60)[0]
        assert daemon.returncode == 0 and "ERROR" not in log, log

    all_at_once(FRIDAY, 0)  # they race to create the schema
    addresses = advisor.add_many(250)
    all_at_once(FRIDAY, 250)
    all_at_once("2022-02-11T09:00+01:00", 500)
    assert Counter(smtp.recipients) == dict.fromkeys(addresses, 2)
    assert not any(b"no current figure" in content for _, content in smtp.raw) and len(feed.requests) == 2


def test_sigterm_stops_the_daemon_after_the_message_in_hand(advisor, smtp):
    advisor.figures()
    addresses = advisor.add_many(6)

    async def terminate(*_):
        if len(smtp.raw) == 2:
            daemon.terminate()
            await asyncio.sleep(1)

    smtp.hooks["accepted"] = terminate
    daemon = advisor.start(f"daemon --now {FRIDAY}")
    assert daemon.wait(60) == 0 and len(smtp.raw) == 2
    advisor.run()
    assert smtp.recipients == addresses


def test_a_large_round_that_is_killed_leaves_no_process_behind_and_loses_nothing(advisor, smtp):
    advisor.figures()
    addresses = advisor.add_many(320)  # enough for a second process to compose
    run = advisor.start(f"run --now {FRIDAY}")
    wait_for(lambda: len(smtp.raw) > 5)
    run.kill()
    run.communicate(timeout=30)  # returns once all who share its output have ended
    advisor.run("2022-02-04T09:15+01:00")
    assert sorted(set(smtp.recipients)) == addresses and len(smtp.raw) <= 321
