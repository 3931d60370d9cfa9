"""A server that has a whole message, and is slow to say so."""

import asyncio
import signal
import threading
from datetime import datetime, timedelta

import pytest

from advisor.clock import Clock
from advisor.cycle.run import run_cycle
from tests.invented import FRIDAY
from tests.servers import text_of, wait_for


@pytest.fixture(autouse=True)
def acme(advisor, request):
    if "each_database" in request.fixturenames:
        request.getfixturevalue("each_database")  # or it would be added to the other one
    advisor.figures()
    advisor.add()


@pytest.fixture
def confirm(smtp):
    """The server holds back each confirmation until this is set."""
    event = threading.Event()

    async def hold(*_):
        while not event.is_set():
            await asyncio.sleep(0.02)

    smtp.hooks["accepted"] = hold
    yield event
    event.set()


def test_a_confirmation_that_comes_after_the_timeout_counts(advisor, smtp):
    advisor.set({"mail.timeout_seconds": 1})
    smtp.hooks["accepted"] = lambda *_: asyncio.sleep(2)
    advisor.run()
    assert advisor.statuses() == ["sent"] and len(smtp.raw) == 1


@pytest.mark.usefixtures("each_database", "confirm")
@pytest.mark.parametrize("fault", ["silence", "hangs up"])
def test_a_message_that_is_never_confirmed_is_repeated_twice(advisor, smtp, fault):
    async def hang_up(connection, _envelope):
        connection.transport.close()

    advisor.set({"mail.confirm_seconds": 0.1})
    if fault == "hangs up":
        smtp.hooks["accepted"] = hang_up
    copies = []
    for time in ("09:00", "09:01", "09:30", "10:01", "12:00", "18:00"):
        advisor.run(f"2022-02-04T{time}", status=1)  # the only mail is not known to have arrived
        copies.append(len(smtp.raw))
    assert copies == [1, 2, 2, 3, 3, 3] and len({mail["Message-ID"] for mail in smtp.messages}) == 1
    assert "took the whole message, but did not confirm it" in advisor("status --now 2022-02-04T18:00", status=1).stdout


@pytest.mark.usefixtures("each_database")
def test_no_other_worker_takes_a_message_whose_confirmation_is_awaited(advisor, smtp, confirm):
    class Ticking(Clock):
        ahead, readings = timedelta(0), 0

        def now(self):
            self.readings += 1
            return datetime.fromisoformat(FRIDAY) + self.ahead

    with advisor.service(FRIDAY) as service:
        clock = service.clock = Ticking(datetime.fromisoformat(FRIDAY))
        worker = threading.Thread(target=run_cycle, args=(service,))
        worker.start()
        wait_for(lambda: smtp.raw)
        clock.ahead, clock.readings = timedelta(minutes=9), 0
        wait_for(lambda: clock.readings >= 2)
        advisor.set({"mail.confirm_seconds": 0.1})
        advisor.run("2022-02-04T09:16")
        confirm.set()
        worker.join()
    assert advisor.statuses() == ["sent"] and len(smtp.raw) == 1


@pytest.mark.usefixtures("confirm")
def test_a_stop_shortens_the_wait(advisor, smtp):
    advisor.set({"mail.timeout_seconds": 2})
    daemon = advisor.start(f"daemon --now {FRIDAY}")
    wait_for(lambda: smtp.raw)
    daemon.send_signal(signal.SIGTERM)
    assert daemon.wait(60) == 0 and advisor.statuses() == ["pending"]


def test_a_line_that_begins_with_a_dot_arrives_as_it_is(advisor, smtp):
    (advisor.folder / "own" / "mail").mkdir(parents=True)
    advisor.write("own/mail/test.txt", "first\n.\n..two\nlast")
    advisor.set({"templates": "own"})
    advisor("mail test a@example.org")
    assert text_of(smtp.messages[0]).startswith("first\n.\n..two\nlast")


def test_no_other_worker_takes_a_message_while_a_long_timeout_may_still_be_running(advisor, smtp):
    async def run_another_worker(*_):
        smtp.hooks.clear()
        await asyncio.to_thread(advisor.finish, "run --now 2022-02-04T09:50")

    advisor.set({"mail.timeout_seconds": 300})
    smtp.hooks["rcpt"] = run_another_worker
    advisor.run()
    assert len(smtp.raw) == 1
