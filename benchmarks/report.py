"""A year's report, beside a plain read of the same rows with their JSON parsed."""

import json
import sqlite3
from contextlib import closing

from advisor.report.page import write_html
from advisor.report.season_report import SeasonReport
from advisor.store import organizations
from benchmarks.measuring import command, compare, seconds, service_with, size

YEAR = "--from 2024-07-01 --to 2025-06-30"


def repeat_the_week(path, weeks):
    """Copy each stored week to so many Mondays, from 1 July 2024."""
    with closing(sqlite3.connect(path)) as db, db:
        names = [row[1] for row in db.execute("PRAGMA table_info(advice)") if row[1] not in ("id", "week_start")]
        columns = ", ".join(names)
        db.execute("CREATE TEMP TABLE one_week AS SELECT * FROM advice")
        db.execute("DELETE FROM advice")
        for week in range(weeks):
            monday = f"date('2024-07-01', '+{7 * week} days')"
            db.execute(f"INSERT INTO advice (week_start, {columns}) SELECT {monday}, {columns} FROM one_week")


def plain_read(path):
    with closing(sqlite3.connect(path)) as db:
        for row in db.execute("SELECT front, profile, figure, details, announced, * FROM advice"):
            for text in row[:5]:
                json.loads(text)


def measure_a_year(folder, preset):
    advisor = service_with(1000, folder, preset)
    # The invented influenza file has all states. With the multiplier, it stands in for a wave.
    advisor.set({"sources.rki.beta": 0.1})
    advisor.set({"sources.rki.kind": "influenza", "sources.rki.url": "influenza.csv", "sources.rki.multiplier": 900})
    command(advisor, "run --quiet --now 2024-12-13T09:00")
    path = advisor.folder / "advisor.db"
    repeat_the_week(path, 52)
    with advisor.service() as service, service.database.read() as db, (folder / "report.html").open("wb") as file:
        report = SeasonReport(service, organizations.search(db))
        ours = seconds(lambda: write_html(report, file, "en", ""))
    assert report.totals.sites_asked > 500
    compare(f"a year of 1,000 {preset} sites as HTML", ours, "a plain read", seconds(lambda: plain_read(path)))
    size("the same as a command", command(advisor, f"report {YEAR} -o {folder}/report.html")[1])


def measure(folder):
    for preset in ("office", "paper"):
        measure_a_year(folder / preset, preset)
