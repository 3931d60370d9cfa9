import asyncio
import multiprocessing
import os
import smtplib
from contextlib import contextmanager

from benchmarks.measuring import command, compare, seconds, service_with, size
from tests.driver import postgresql_database
from tests.invented import FRIDAY
from tests.servers import MailServer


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


def one_cycle(count, folder, server, connections=1):
    """The whole `run` process, with its fetch: seconds, megabytes and the messages."""
    port, arrived = server
    advisor = service_with(count, folder / f"{count}-{connections}")
    advisor.set({"mail.url": f"smtp://127.0.0.1:{port}", "mail.connections": connections})
    took, peak = command(advisor, f"run --now {FRIDAY}")
    messages = arrived()
    assert len(messages) == count and all(content.count(b"image/png") == 2 for _, content in messages)
    return took, peak, messages


def measure(folder):
    with mail_server() as server:
        small = one_cycle(1000, folder, server)[0]
        took, peak, messages = one_cycle(10_000, folder, server)

        def push():
            with smtplib.SMTP("127.0.0.1", server[0]) as smtp:
                for recipients, content in messages:
                    smtp.sendmail("advisor@example.org", recipients, content)

        compare("a cycle for 10,000", took, "the same messages by bare smtplib", seconds(push), at_most=3)
    compare("a cycle for 10,000", took, "one for 1,000", small, at_most=11)
    size("its peak memory", peak, 400)
    print(f"  a message has {sum(len(content) for _, content in messages) / len(messages) / 1000:.0f} KB on average")


def measure_connections(folder):
    with mail_server(delay=0.05) as server:
        one, four = (one_cycle(10_000, folder, server, connections)[0] for connections in (1, 4))
    compare("a cycle for 10,000 at 50 ms a message, 4 connections", four, "1 connection", one, faster=3)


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
            lambda: [each.wait() for each in [advisor.start(f"run -q --now {FRIDAY}") for _ in range(workers)]]
        )
        assert len(arrived()) == count
    return took
