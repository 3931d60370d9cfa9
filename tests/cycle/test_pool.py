"""A daemon that believes in eight cores, and so starts three processes beside itself."""

import asyncio
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.invented import FRIDAY
from tests.servers import wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds the processes in /proc")
MAILS = 240
ON_EIGHT_CORES = f"""
import os
from advisor.cli.main import cli
from advisor.cycle import deliver, pool
os.sched_getaffinity, pool._WORTH_A_PROCESS = lambda _: range(8), {MAILS // 3}
deliver._BATCH = 10
cli()
"""


@pytest.fixture
def daemon(advisor, smtp):
    """Its mail server waits after 50 mails until the hooks are cleared, so that mail is still left to compose."""

    async def wait_after_50(_connection, _address):
        while smtp.hooks and len(smtp.raw) >= 50:
            await asyncio.sleep(0.02)

    smtp.hooks["rcpt"] = wait_after_50
    advisor.figures()
    advisor.set({"mail.connections": 2})
    addresses = advisor.add_many(MAILS)
    command = [sys.executable, "-c", ON_EIGHT_CORES, "--config", advisor.config, "daemon", "--now", FRIDAY]
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, start_new_session=True
    )
    advisor.started.append(process)
    process.addresses = addresses
    return process


def side_processes(daemon):
    children = Path(f"/proc/{daemon.pid}/task/{daemon.pid}/children").read_text().split()
    return [int(child) for child in children if "spawn_main" in Path(f"/proc/{child}/cmdline").read_text()]


def log_after_its_end(daemon):
    log = daemon.communicate(timeout=30)[0]  # returns once all who share its output have ended
    assert daemon.returncode == 0, log
    assert "Traceback" not in log
    assert "ERROR" not in log
    return log


@pytest.mark.parametrize(("killed", "after_mails"), [(1, 0), (3, 50)])
def test_the_cycle_goes_on_without_processes_that_are_killed(daemon, smtp, killed, after_mails):
    wait_for(lambda: len(side_processes(daemon)) == 3 and len(smtp.raw) >= after_mails)
    for process in side_processes(daemon)[:killed]:
        os.kill(process, signal.SIGKILL)
    smtp.hooks.clear()
    wait_for(lambda: len(smtp.raw) == MAILS, 120)
    daemon.terminate()
    assert "goes on without it" in log_after_its_end(daemon)
    assert smtp.recipients == daemon.addresses


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_group_signal_during_pool_startup_stops_cleanly(advisor, daemon, smtp, number):
    wait_for(lambda: side_processes(daemon))
    os.killpg(daemon.pid, number)
    smtp.hooks.clear()
    assert "WARNING" not in log_after_its_end(daemon)
    advisor.run()
    assert smtp.recipients == daemon.addresses


def test_a_frozen_process_does_not_hold_up_a_stop(daemon, smtp):
    wait_for(lambda: len(smtp.raw) >= 50)
    os.kill(side_processes(daemon)[0], signal.SIGSTOP)
    smtp.hooks.clear()
    daemon.terminate()
    assert "stopped" in log_after_its_end(daemon)
