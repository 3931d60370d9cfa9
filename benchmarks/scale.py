"""One real cycle for 100,000 organizations on PostgreSQL, with two workers that are killed ten times."""

import os
import random
import re
import socketserver
import threading
import time
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

from sqlalchemy import text

from benchmarks.measuring import service_with
from tests.driver import postgresql_database
from tests.invented import ADVENT

_KILLS = 10


class Sink(socketserver.ThreadingTCPServer):
    """A mail server that only counts, so that it leaves the cores to the workers."""

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Session)
        self.received, self.bytes = [], 0
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def handle_error(self, *_):
        """A killed worker hangs up."""


class _Session(socketserver.BaseRequestHandler):
    def handle(self):
        self.request.sendall(b"220 sink\r\n")
        while line := self._until(b"\r\n"):
            if line.upper().startswith(b"DATA"):
                self.request.sendall(b"354 go on\r\n")
                if not (message := self._until(b"\r\n.\r\n")):
                    return
                self.server.received.append(re.search(rb"To: (\S+).*?Message-ID: (\S+)", message, re.DOTALL).groups())
                self.server.bytes += len(message)
            self.request.sendall(b"250 ok\r\n")

    def _until(self, end):
        data = b""
        while not data.endswith(end):
            if not (more := self.request.recv(1 << 16)):
                return b""
            data += more
        return data


def _megabytes(workers):
    """What the workers and their composing processes hold now."""
    total = 0
    for file in Path("/proc").glob("[0-9]*/status"):
        try:
            status = dict(line.split(":", 1) for line in file.read_text().splitlines())
        except OSError:
            continue
        if {int(status["Pid"]), int(status["PPid"])} & {worker.pid for worker in workers}:
            total += int(status.get("VmRSS", "0").split()[0])
    return total * 1024 / 1e6


def measure(folder, count=100_000):
    if "TEST_POSTGRESQL_URL" not in os.environ:
        print("  not measured: it needs `.ci/with-postgresql make bench`")
        return
    sink, rng = Sink(), random.Random(0)
    with postgresql_database() as url:
        advisor = service_with(count, folder, database=url)
        advisor.set({"mail.url": f"smtp://127.0.0.1:{sink.server_address[1]}"})
        # Progress runs from 0 to 2: first all are advised, then all are mailed.
        kills = sorted(rng.uniform(0.02, 1.95) for _ in range(_KILLS))
        print(f"  of {_KILLS} kills, {sum(kill < 1 for kill in kills)} come while advising")
        began, peak = time.perf_counter(), 0
        workers = [advisor.start(f"run -q --now {ADVENT}") for _ in range(2)]
        with advisor.service() as service:
            while any(worker.poll() is None for worker in workers):
                time.sleep(1)
                peak = max(peak, _megabytes(workers))
                with service.database.read() as db:
                    advised = db.scalar(text("SELECT count(*) FROM organizations WHERE settled_at IS NOT NULL"))
                if kills and (advised + len(sink.received)) / count >= kills[0]:
                    kills.pop(0)
                    victim = rng.randrange(2)
                    workers[victim].kill()
                    workers[victim].wait()
                    workers[victim] = advisor.start(f"run -q --now {ADVENT}")
            # What a killed worker had claimed waits for its lease to end. The clock is set on, not waited for.
            waiting, later = count - len(set(sink.received)), datetime.fromisoformat(ADVENT) + timedelta(minutes=15)
            assert advisor.finish(f"run -q --now {later.isoformat()}") == (0, "") and not kills
            took = time.perf_counter() - began
            with service.database.read() as db:
                stored = db.scalar(text("SELECT pg_database_size(current_database())"))
    ids = Counter(address for address, _ in set(sink.received))
    print(
        f"  {count:,} organizations: {took:.0f} s; at most {peak:.0f} MB in the workers; {stored / 1e6:.0f} MB stored"
    )
    print(f"  mail: {sink.bytes / 1e6:.0f} MB; {waiting} waited for a lease; {count - len(ids)} lost")
    print(f"  repeated: {len(sink.received) - len(ids)}, of which with another Message-ID: {ids.total() - len(ids)}")
