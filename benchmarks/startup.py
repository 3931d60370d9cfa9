import sqlite3
import statistics
from contextlib import closing

from advisor.cycle.advise import advise
from advisor.store import organizations
from benchmarks.measuring import command, compare, python, service_with, size
from tests.invented import ADVENT


def with_a_years_history(folder):
    """10,000 organizations. One week is really advised; its rows are then repeated for the 51 weeks before."""
    advisor = service_with(10_000, folder)
    advisor(f"fetch --now {ADVENT}")
    with advisor.service(ADVENT) as service:
        with service.database.read() as db:
            due = organizations.due_sizes(db, service.clock.now())
        advise(service, due, lambda _: None)
    with closing(sqlite3.connect(folder / "advisor.db")) as db, db:
        db.execute("UPDATE outbox SET status = 'sent', finished_at = created_at")
        for back in range(1, 52):
            _repeat(db, "advice", id=f"id + {10_000 * back}", week_start=f"date(week_start, '-{7 * back} days')")
            _repeat(db, "outbox", id=f"id + {10_000 * back}", advice_id=f"advice_id + {10_000 * back}")
    return advisor


def _repeat(db, table, **changed):
    columns = [changed.get(row[1], row[1]) for row in db.execute(f"PRAGMA table_info({table})")]
    db.execute(f"INSERT INTO {table} SELECT {', '.join(columns)} FROM {table} WHERE id <= 10000")


def measure(folder):
    advisor = with_a_years_history(folder)
    size("a year of advice for 10,000", (folder / "advisor.db").stat().st_size / 1e6, 2000)
    rounds = [
        (
            python("-c", "import sqlalchemy.orm")[0],
            command(advisor, f"run --now {ADVENT}")[0],
            command(advisor, "--help")[0],
        )
        for _ in range(9)
    ]
    baseline, idle, helping = map(statistics.median, zip(*rounds, strict=True))
    compare("run with nothing due", idle, "import sqlalchemy.orm", baseline, at_most=2.5)
    compare("advisor --help", helping, "import sqlalchemy.orm", baseline, at_most=1)
