"""Behind PgBouncer in transaction mode, with fewer sessions than workers."""

import os
import shutil
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.conftest import require
from tests.invented import FRIDAY, district_file
from tests.servers import free_port, wait_for


@pytest.fixture
def pooled(advisor, postgresql):
    program, server, port = (
        require(shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin"), "PgBouncer"),
        urlsplit(postgresql),
        free_port(),
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "pool.ini").write_text(
            f"[databases]\n* = host={server.hostname} port={server.port} user={server.username}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 2\nserver_round_robin = 1\nidle_transaction_timeout = 4\n"
        )
        user = ["-u", "nobody"] if os.geteuid() == 0 else []
        process = subprocess.Popen([program, "-q", *user, f"{folder}/pool.ini"])
        url = server._replace(netloc=f"{server.username}@127.0.0.1:{port}").geturl()

        def answers():
            try:
                return psycopg.connect(url).close() or True
            except psycopg.OperationalError:
                return False

        try:
            wait_for(answers)
            advisor.set({"database": url})
            yield
        finally:
            process.kill()
            process.wait()


def test_three_workers_fetch_once_send_each_mail_once_and_hold_no_transaction_through_a_download(
    advisor, pooled, postgresql, smtp, feed
):
    idle = []

    def slowly(request):
        time.sleep(2.5)
        with psycopg.connect(postgresql) as db:
            idle.extend(
                db.execute(
                    "SELECT query FROM pg_stat_activity "
                    "WHERE datname = current_database() AND xact_start < now() - interval '2s'"
                )
            )
        request.answer(200, district_file().encode())

    feed.files["/a"] = slowly
    advisor.set({"sources.rki.url": f"{feed.url}/a", "mail.connections": 2})
    addresses = advisor.add_many(120)
    runs = [advisor.start(f"run --quiet --now {FRIDAY}") for _ in range(3)]
    assert [(run.communicate(timeout=180)[0], run.returncode) for run in runs] == [("", 0)] * 3
    assert Counter(smtp.recipients) == dict.fromkeys(addresses, 1) and len(feed.requests) == 1 and idle == []
    advisor("backup copy.db")


def test_a_killed_fetch_leaves_no_lock_behind(advisor, pooled, smtp, feed):
    feed.files["/a"] = lambda _: time.sleep(3)
    advisor.set({"sources.rki.url": f"{feed.url}/a"})
    advisor.add()
    run = advisor.start(f"run --now {FRIDAY}")
    wait_for(lambda: feed.requests)
    run.kill()
    run.wait()
    feed.files["/a"] = district_file().encode()
    advisor.run()
    assert smtp.recipients == ["boss@example.org"] and advisor.stored()["locks"] == []
