"""The feeds outside Germany: how quickly they are read, and how far the level's figure is off on the real ones."""

import csv
import math
import statistics
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from advisor.domain.weeks import month_of
from advisor.incidence.fetching import fetch
from advisor.model.everyday.indicator import MAX_AGE, History, sunday_of
from advisor.store import observations
from benchmarks.measuring import command, compare, seconds, size
from tests.driver import Advisor

DATA = Path(__file__).parent.parent.parent / "shared/data"
FRIDAYS = [(date(2024, 10, 4) + timedelta(weeks=week)).toordinal() for week in range(82)]


def measure(folder):
    advisor = Advisor(folder)
    advisor.write("cdc.csv", _as_days(DATA / "cdc/weekly_states.csv"))
    advisor.write("ecdc.csv", (DATA / "ecdc/ILIARIRates.csv").read_bytes())
    for name in ("cdc", "ecdc"):
        file = folder / f"{name}.csv"
        with advisor.service() as service:
            ours = seconds(lambda name=name: fetch(service.fetching, name), repeats=5)
            with service.database.read() as db:
                places = observations.all_series(db, name).values()
        rows = file.read_bytes().count(b"\n")
        compare(f"fetching {name}, {rows:,} rows", ours, "pandas.read_csv", seconds(lambda f=file: pd.read_csv(f), 5))
        size("its peak memory", command(advisor, f"fetch {name}")[1])
        trials = [trial for series in places for trial in _trials(series)]
        error, of_newest, right = map(statistics.mean, zip(*trials, strict=True))
        print(
            f"  {len(trials)} weeks: off by {error:.2f}, the newest by {of_newest:.2f}; high or not: {right:.0%} right"
        )


def _as_days(weekly):
    """Each week's share on all of its seven days."""
    lines = ['"date","pathogen","geography","percent_visits"']
    for row in csv.DictReader(weekly.read_text().splitlines()):
        days = (date.fromisoformat(row["week_end"]) - timedelta(days=back) for back in range(7))
        lines += [f'"{day}T00:00:00.000","ARI","{row["geography"]}","{row["percent_visits_ari"]}"' for day in days]
    return "\n".join([*lines, ""])


def _trials(series):
    """For each Friday with a level and a figure for the week after: both errors, and whether "high" was right."""
    weeks = dict(zip(map(sunday_of, series.days.tolist()), series.values.tolist(), strict=True))
    for friday in FRIDAYS:
        history, sunday = History.of(weeks, friday, month_of), friday + 9
        if (scale := history.scale()) and friday - history.newest_week <= MAX_AGE and sunday in weeks:
            expected, offset = history.expected(sunday, scale), scale.high / 20
            guesses = (expected, history.weeks[history.newest_week])
            errors = [abs(math.log((guess + offset) / (weeks[sunday] + offset))) for guess in guesses]
            yield *errors, (expected >= scale.high) == (weeks[sunday] >= scale.high)
