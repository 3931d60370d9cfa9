"""On PostgreSQL, a change to many sites while a cycle holds some of them."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from advisor.store import overviews, schedule
from tests.invented import FRIDAY
from tests.servers import wait_for

HEADER = "name,email,overview_email,region,employees"


def sites(db, now, which):
    return schedule.claim_due(db, [which], now, wait=True)


def advisers(db, now, which):
    return overviews.claim(db, [f"adviser{which}@example.org"], now)


@pytest.mark.parametrize(
    ("claim", "command"),
    [
        (sites, "org import reversed.csv"),
        (advisers, "org import reversed.csv"),
        (sites, "org unsubscribe a@example.org"),
    ],
)
def test_an_import_waits_for_a_cycle_without_deadlock(advisor, postgresql, claim, command):
    advisor.set({"database": postgresql})
    rows = [f"{name},a@example.org,adviser{at}@example.org,Dresden,5" for at, name in enumerate(["Zeta", "Alpha"], 1)]
    advisor("org import", advisor.write("sites.csv", "\n".join([HEADER, *rows])))
    advisor.write("reversed.csv", "\n".join([f"{HEADER},send_day", *(f"{row},monday" for row in reversed(rows))]))
    waiting = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"

    with advisor.service(FRIDAY) as service, ThreadPoolExecutor() as threads:
        with service.database.write() as db, psycopg.connect(postgresql, autocommit=True) as watcher:
            assert claim(db, service.clock.now(), 1)
            other = threads.submit(advisor.finish, command)
            wait_for(lambda: watcher.execute(waiting).fetchone())
            assert claim(db, service.clock.now(), 2)
        status, output = other.result()
    assert status == 0, output
