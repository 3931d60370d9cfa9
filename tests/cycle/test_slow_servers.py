"""Servers that send a byte now and then, and never finish."""

import socket
import threading
import time
from contextlib import suppress

import pytest

from tests.invented import ADVENT, FRIDAY
from tests.servers import wait_for


@pytest.fixture
def trickling():
    """Its `start` is what it sends before the endless dots."""

    class Server:
        start = b"HTTP/1.1 200 OK\r\nX-Slow: "
        connections = hung_up = 0

    def trickle(connection):
        with connection, suppress(OSError):
            connection.sendall(Server.start)
            while True:
                connection.sendall(b".")
                time.sleep(0.02)
        Server.hung_up += 1

    def accept():
        with suppress(OSError):
            while True:
                threading.Thread(target=trickle, args=listener.accept()[:1], daemon=True).start()
                Server.connections += 1

    with socket.create_server(("127.0.0.1", 0)) as listener:
        Server.address = f"127.0.0.1:{listener.getsockname()[1]}"
        threading.Thread(target=accept, daemon=True).start()
        yield Server
        listener.shutdown(socket.SHUT_RDWR)


@pytest.mark.parametrize("start", [b"HTTP/1.1 200 OK\r\nX-Slow: ", b"HTTP/1.0 200 OK\r\n\r\n"])
def test_a_slow_feed_times_out_and_the_mail_still_goes_out(advisor, smtp, trickling, start):
    trickling.start = start
    advisor.everyday()
    advisor.set({"sources.wastewater.url": f"http://{trickling.address}", "sources.wastewater.timeout_seconds": 0.3})
    advisor("org add Acme --email boss@example.org --employees 50")
    assert "took more than 3 seconds" in advisor.run(ADVENT, status=None).output
    assert advisor.history()[0]["state"] == "advice"
    assert smtp.recipients == ["boss@example.org"]
    wait_for(lambda: trickling.hung_up == trickling.connections, 10)


@pytest.mark.usefixtures("each_database")
def test_shutdown_cancels_a_download_without_failing_the_source(advisor, smtp, trickling):
    advisor.set({"sources.rki.url": f"http://{trickling.address}"})
    advisor.add()
    fetching = advisor.start(f"daemon --now {FRIDAY}")
    wait_for(lambda: trickling.connections)
    waiting = advisor.start(f"daemon --now {FRIDAY}")
    waiting.stdout.readline()
    time.sleep(1)
    for daemon in (waiting, fetching):
        daemon.terminate()
        assert daemon.wait(20) == 0
    assert advisor.stored()["sources"] == []
    assert smtp.raw == []


def test_a_stop_ends_the_pause_that_a_server_asked_for(advisor, feed):
    feed.files["/a"] = lambda request: request.answer(503, Retry_After=30)
    advisor.set({"sources.rki.url": f"{feed.url}/a"})
    advisor.add()
    daemon = advisor.start(f"daemon --now {FRIDAY}")
    wait_for(lambda: feed.requests)
    time.sleep(0.3)
    daemon.terminate()
    assert daemon.wait(20) == 0
    assert len(feed.requests) == 1


def test_a_slow_mail_server_times_out_and_is_retried_later(advisor, trickling):
    trickling.start = b"220 "
    advisor.set({"mail.url": f"smtp://{trickling.address}", "mail.timeout_seconds": 0.5})
    assert "timed out" in advisor("mail test a@example.org", status=1).stderr


def test_a_slow_heartbeat_is_a_warning(advisor, smtp, trickling):
    advisor.set({"heartbeat_url": f"http://{trickling.address}"})
    advisor.figures()
    advisor.add()
    assert "heartbeat URL could not be called" in advisor.run().stderr
