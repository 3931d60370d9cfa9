import statistics
from datetime import date

import numpy as np
import pandas as pd

from advisor.incidence.fetching import fetch
from benchmarks.measuring import command, compare, organizations_file, seconds, size
from fetchers.regions import reporting_districts
from tests.driver import Advisor
from tests.invented import DISTRICT_HEADER


def write_districts(path, days):
    """A release that is one day longer than the one before, and revises the last two weeks of every district."""
    keys = reporting_districts()
    new = np.random.default_rng(0).poisson(45, (len(keys), 2600))[:, :days]
    new[:, -14:] += np.random.default_rng(days).integers(0, 3, (len(keys), 14))
    total = new.cumsum(axis=1)
    week = total - np.pad(total, ((0, 0), (7, 0)))[:, :days]
    dates = pd.date_range(date(2020, 1, 3), periods=days).strftime("%Y-%m-%d")
    columns = [
        np.tile(dates, len(keys)),
        np.repeat(keys, days),
        200_000,
        total.ravel(),
        new.ravel(),
        week.ravel(),
        week.ravel() / 2,
    ]
    pd.DataFrame(dict(zip(DISTRICT_HEADER.split(","), columns, strict=True))).to_csv(path, index=False)


def measure(folder):
    advisor, file = Advisor(folder), folder / "rki.csv"
    times, baselines = [], []
    with advisor.service() as service:
        service.database.revision()
        for days in range(2434, 2440):
            write_districts(file, days)
            baselines.append(seconds(lambda: pd.read_csv(file)))
            times.append(seconds(lambda: _store(service)))
    baseline, shape = statistics.median(baselines), f"{411 * days:,} rows, {file.stat().st_size / 1e6:.0f} MB"
    compare(f"first load of {shape}", times[0], "pandas.read_csv", baseline)
    compare("a refresh", statistics.median(times[1:]), "pandas.read_csv", baseline)
    write_districts(file, days + 1)
    size("the peak memory of `fetch`", command(advisor, "fetch rki")[1])

    small, large = (_import(folder, count) for count in (1000, 10_000))
    compare("importing 10,000 rows, without start-up", large, "1,000 rows", small)


def _store(service):
    assert fetch(service.fetching, "rki").outcome == "stored"


def _import(folder, count):
    times = []
    for attempt in range(3):
        advisor = Advisor(folder, database=f"sqlite:///{count}-{attempt}.db")
        advisor.set({"preset": "everyday"})
        advisor("org list")
        advisor.write("in.csv", organizations_file(count))
        times.append(seconds(lambda advisor=advisor: advisor("org import", folder / "in.csv")))
    return statistics.median(times)
