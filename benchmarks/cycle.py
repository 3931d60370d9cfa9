import asyncio
import multiprocessing
import os
import smtplib
from contextlib import contextmanager

from benchmarks.measuring import command, compare, seconds, service_with, size
from tests.driver import postgresql_database
from tests.invented import ADVENT
from tests.servers import MailServer

_BARE = "the same messages by bare smtplib"


def _serve(pipe, delay):
    server = MailServer().start()
    if delay:
        server.hooks["data"] = lambda *_: asyncio.sleep(delay)
    pipe.send(server.port)
    while pipe.recv():
        pipe.send(server.raw)
        server.raw = []


@contextmanager
def mail_server(delay=0):
    """aiosmtpd in a process of its own. Yields its port, and a function that takes what has arrived."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=_serve, args=(theirs, delay))
    process.start()
    try:
        yield ours.recv(), lambda: ours.send(True) or ours.recv()
    finally:
        process.kill()


def one_cycle(count, folder, server, connections=1, preset="office"):
    """The whole `run` process, with its fetch: seconds, megabytes and the messages."""
    port, arrived = server
    advisor = service_with(count, folder / f"{count}-{connections}-{preset}", preset)
    advisor.set({"mail.url": f"smtp://127.0.0.1:{port}", "mail.connections": connections})
    took, peak = command(advisor, f"run --now {ADVENT}")
    messages = arrived()
    assert len(messages) == count and all(content.count(b"image/png") == 1 for _, content in messages)
    return took, peak, messages


def measure(folder):
    with mail_server() as server:
        for preset in ("office", "everyday"):
            small = [_beside_smtplib(1000, folder / str(attempt), server, preset) for attempt in range(3)]
            took, bare, peak, kilobytes = _beside_smtplib(10_000, folder, server, preset)
            small_took, small_bare, *_ = sorted(small, key=lambda timing: timing[0] / timing[1])[1]
            compare(f"a cycle for 1,000 on {preset}", small_took, _BARE, small_bare)
            compare(f"a cycle for 10,000 on {preset}", took, _BARE, bare)
            size("its peak memory", peak)
            print(f"  a message has {kilobytes:.0f} KB on average")


def _beside_smtplib(count, folder, server, preset="office"):
    folder.mkdir(exist_ok=True)
    took, peak, messages = one_cycle(count, folder, server, preset=preset)

    def push():
        with smtplib.SMTP("127.0.0.1", server[0]) as smtp:
            for recipients, content in messages:
                smtp.sendmail("advisor@example.org", recipients, content)

    bare = seconds(push)
    assert len(server[1]()) == count
    return took, bare, peak, sum(len(content) for _, content in messages) / count / 1000


def measure_connections(folder):
    with mail_server(delay=0.05) as server:
        one, bare, *_ = _beside_smtplib(2000, folder, server)
        four = one_cycle(2000, folder, server, connections=4)[0]
    compare("a cycle for 2,000 at 50 ms a message, 1 connection", one, _BARE, bare)
    compare("a cycle for 2,000 at 50 ms a message, 4 connections", four, "1 connection", one, faster=True)


def measure_workers(folder):
    if "TEST_POSTGRESQL_URL" not in os.environ:
        print("  not measured: it needs `.ci/with-postgresql make bench`")
        return
    for delay, count in ((0, 4000), (0.05, 1000)):
        one, two = (_workers(workers, count, delay, folder) for workers in (1, 2))
        compare(f"{count:,} on PostgreSQL at {1000 * delay:.0f} ms a message, 2 workers", two, "1", one, faster=True)


def _workers(workers, count, delay, folder):
    with postgresql_database() as url, mail_server(delay) as (port, arrived):
        advisor = service_with(count, folder, database=url)
        advisor.set({"mail.url": f"smtp://127.0.0.1:{port}"})
        took = seconds(
            lambda: [worker.wait() for worker in [advisor.start(f"run -q --now {ADVENT}") for _ in range(workers)]]
        )
        assert len(arrived()) == count
    return took
