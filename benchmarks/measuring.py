"""Timing, peak memory, reporting, and the organizations that the benchmarks share."""

import math
import random
import statistics
import subprocess
import sys
import time

from fetchers.regions import reporting_districts, states
from tests.driver import Advisor
from tests.invented import sundays, weekly_file

# A child inherits its parent's peak memory, so a small process in between starts the measured one.
# The peaks of the processes that the measured one starts are added to its own.
_METER = r"""
import contextlib, glob, os, re, subprocess, sys, threading, time
began, helpers = time.perf_counter(), {}
pid = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid

def watch():
    while not time.sleep(1):
        for file in glob.glob("/proc/[0-9]*/status"):
            with contextlib.suppress(OSError, TypeError):
                if f"PPid:\t{pid}\n" in (text := open(file).read()):
                    helpers[file] = int(re.search(r"VmHWM:\s*(\d+)", text)[1])

threading.Thread(target=watch, daemon=True).start()
_, status, usage = os.wait4(pid, 0)
print(time.perf_counter() - began, (usage.ru_maxrss + sum(helpers.values())) * 1024 / 1e6)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def seconds(work, repeats=1):
    """The median."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def python(*arguments):
    """The seconds and peak megabytes of a Python process, which must succeed."""
    done = subprocess.run(
        [sys.executable, "-c", _METER, sys.executable, *map(str, arguments)], capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return tuple(map(float, done.stdout.split()))


def command(advisor, line):
    return python("-m", "advisor", "--config", advisor.config, *line.split())


def compare(work, ours, baseline, base, faster=False):
    """With `faster`, the ratio is the baseline's time over ours."""
    ratio = f"{base / ours:.2f} times faster" if faster else f"{ours / base:.2f} times as long"
    print(f"  {work}: {_time(ours)} | {baseline}: {_time(base)} | {ratio}", flush=True)


def size(what, megabytes):
    print(f"  {what}: {megabytes:.0f} MB", flush=True)


def _time(value):
    return f"{value:.2f} s" if value >= 1 else f"{1000 * value:.3g} ms"


def random_profiles(count):
    rng = random.Random(count)
    return [
        {
            "employees": rng.randint(20, 500),
            "test_interval": rng.randint(2, 28) / 2,
            "vaccinated": round(rng.random(), 4),
            "home_productivity": round(rng.uniform(0.5, 0.95), 2),
            "beta": round(rng.uniform(0.03, 0.1), 4),
        }
        for _ in range(count)
    ]


def random_sites(count):
    """For the presets of everyday illness. No two are alike."""
    rng = random.Random(count)
    return [
        {
            "employees": rng.randint(20, 500),
            "contacts": round(rng.uniform(6, 18), 4),
            "home_productivity": round(rng.uniform(0.7, 0.98), 2),
            "air_changes": rng.choice([0.5, 2, 2, 6]),
            "vaccinated": round(rng.uniform(0, 0.4), 2),
        }
        for _ in range(count)
    ]


def organizations_file(count):
    rng, districts, profiles = random.Random(0), reporting_districts(), random_sites(count)
    lines = [",".join(["name,email,region,language", *profiles[0]])]
    for at, profile in enumerate(profiles):
        cells = [f"Org {at}", f"m{at}@example.org", rng.choice(districts), rng.choice(["en", "de"]), *profile.values()]
        lines.append(",".join(map(str, cells)))
    return "\n".join(lines)


def service_with(count, folder, preset="office", **settings):
    """Organizations all over Germany on one preset, in a week when most get the long mail."""
    folder.mkdir(exist_ok=True)
    advisor = Advisor(folder, **settings)
    advisor.set({"base_url": "https://advisor.example.org"})
    advisor.everyday(
        lambda day: 7000 + 2000 * math.cos(day.timetuple().tm_yday / 58) + 30 * day.day, school_holidays=True
    )
    advisor.set({"preset": preset})
    weeks = {f"{day:%G-W%V}": dict.fromkeys(states(), 40) for day in sundays("2024-12-08")}
    advisor.write("influenza.csv", weekly_file(weeks))
    advisor("org import", advisor.write("organizations.csv", organizations_file(count)))
    return advisor
