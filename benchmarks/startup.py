import sqlite3
import statistics
from contextlib import closing

from advisor.cycle.advise import advise
from advisor.store import schedule
from benchmarks.measuring import command, compare, python, service_with, size
from tests.invented import ADVENT


def with_history(count, weeks, folder, preset="everyday"):
    """One week is really advised for the first 1,000. Its rows are repeated for the others, and for the past.

    The preset everyday has the longest rows.
    """
    first = min(count, 1000)
    advisor = service_with(first, folder, preset)
    advisor(f"fetch --now {ADVENT}")
    with advisor.service(ADVENT) as service:
        with service.database.read() as db:
            due = schedule.due_sizes(db, service.clock.now())
        advise(service, due, lambda _: None)
    with closing(sqlite3.connect(folder / "advisor.db")) as db, db:
        db.execute("UPDATE outbox SET status = 'sent', finished_at = created_at")
        for shift in range(first, count, first):
            own, owner = {"id": f"id + {shift}"}, {"organization_id": f"organization_id + {shift}"}
            names = {name: f"{name} || ' {shift}'" for name in ("uid", "name", "name_key", "unique_key")}
            _repeat(db, "organizations", f"id <= {first}", **own, **names)
            _repeat(db, "recipients", f"organization_id <= {first}", **owner)
            _repeat(db, "advice", f"id <= {first}", **own, **owner)
            _repeat(db, "outbox", f"id <= {first}", **own, **owner, advice_id=f"advice_id + {shift}")
        for back in range(1, weeks):
            own, earlier = {"id": f"id + {count * back}"}, f"date(week_start, '-{7 * back} days')"
            _repeat(db, "advice", f"id <= {count}", **own, week_start=earlier)
            _repeat(db, "outbox", f"id <= {count}", **own, advice_id=f"advice_id + {count * back}")
    return advisor


def _repeat(db, table, rows, **changed):
    columns = [changed.get(row[1], row[1]) for row in db.execute(f"PRAGMA table_info({table})")]
    db.execute(f"INSERT INTO {table} SELECT {', '.join(columns)} FROM {table} WHERE {rows}")


def measure(folder):
    small, large = with_history(1000, 52, folder / "small"), with_history(100_000, 2, folder / "large")
    size("a year of advice for 1,000", (small.folder / "advisor.db").stat().st_size / 1e6)
    rounds = [
        (
            python("-c", "import sqlalchemy.orm")[0],
            command(small, f"run --now {ADVENT}")[0],
            command(large, f"run --now {ADVENT}")[0],
            command(small, "--help")[0],
        )
        for _ in range(9)
    ]
    baseline, idle, idle_large, helping = map(statistics.median, zip(*rounds, strict=True))
    compare("run with nothing due, at 1,000", idle, "import sqlalchemy.orm", baseline)
    compare("run with nothing due, at 100,000", idle_large, "at 1,000", idle)
    compare("advisor --help", helping, "import sqlalchemy.orm", baseline)
