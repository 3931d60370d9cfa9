"""The views give what `history --json` gives, to a client that has none of our code."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date

import pytest

from advisor.model import profile
from tests.invented import ADVENT, PLANT_FLAGS
from tests.released import RELEASES, write_database
from tests.released.test_databases import as_postgresql
from tests.servers import wait_for

COLUMNS = """
week_start state source region data_date incidence rho employees background_present recommended_present
announced_present productivity infections limited_by level expected_sick_days
""".split()  # noqa: SIM905
SITES = {
    "Paper": "--preset paper --employees 100 --region Dresden --test-interval 7 --beta delta",
    "Large": "--preset pandemic --employees 1900 --region Dresden --usual-days 4",
    "Office": "--preset office --employees 418 --region Dresden",
    "Zero": "--employees 30 --sick-day-limit 0 --min-occupancy 0.5",
    "Plant": PLANT_FLAGS,
    "Works": f"--preset pandemic --region Dresden {PLANT_FLAGS}",
    "Nowhere": "--preset paper --employees 5 --region Kiel",
}


def advise_all_kinds(advisor):
    advisor.everyday()
    advisor.figures(last="2024-12-12")
    for name, flags in SITES.items():
        advisor(f"org add {name} --email a@example.org {flags}")
    advisor.run(ADVENT, status=1)


def query(advisor, sql):
    """Rows as dicts, with dates as text."""
    url = advisor.settings["database"]
    connect = sqlite3.connect if url.startswith("sqlite") else __import__("psycopg").connect
    with closing(connect(url.replace("sqlite:///", f"{advisor.folder}/"))) as db:
        cursor = db.execute(sql)
        names = [column[0] for column in cursor.description or ()]
        rows = [[str(cell) if isinstance(cell, date) else cell for cell in row] for row in (cursor if names else ())]
        db.commit()
    return [dict(zip(names, row, strict=True)) for row in rows]


@pytest.mark.parametrize("schema", [*RELEASES, "current"])
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_the_views_equal_the_history(advisor, request, schema, kind):
    if kind == "postgresql":
        advisor.set({"database": request.getfixturevalue("postgresql")})
    if schema == "current":
        advise_all_kinds(advisor)
    else:
        write_database(advisor.folder / "advisor.db", schema)
        if kind == "postgresql":
            as_postgresql(advisor.settings["database"], advisor.folder / "advisor.db", schema)
    advisor("org list")

    points = query(advisor, "SELECT * FROM pareto_front ORDER BY present")
    rows = query(advisor, "SELECT * FROM weekly_advice ORDER BY week_start")
    parts = query(advisor, "SELECT * FROM department_advice ORDER BY department")
    assert points and bool(parts) == (schema != "0001")
    for owner in query(advisor, "SELECT id, name FROM organizations"):
        own = [row for row in rows if (row["organization_id"], row["organization"]) == (owner["id"], owner["name"])]
        for row, week in zip(own, advisor.history(f"{owner['name']}#{owner['id']}"), strict=True):
            assert {name: row[name] for name in COLUMNS} == {name: week[name] for name in COLUMNS}
            of_week = {name: row[name] for name in ("organization_id", "organization", "week_start")}
            assert [part for part in parts if of_week.items() <= part.items()] == [
                of_week
                | {"department": part["name"], "recommended_present": part["present"]}
                | {name: part[name] for name in ("employees", "usual_present", "announced_present")}
                for part in sorted(week["departments"] or (), key=lambda part: part["name"])
            ]
            taken = week["steps"] and ",".join(step["name"] for step in week["steps"] if step["taken"])
            assert row["steps_taken"] == (None if week["steps"] is None else taken or "")
            key = (owner["id"], week["week_start"])
            assert_same_front(
                [point for point in points if (point["organization_id"], point["week_start"]) == key], week
            )


def assert_same_front(stored, week):
    whole = {point["present"]: point for point in week["front"] or ()}
    shown = {point["present"]: point for point in stored}
    if len(whole) <= 101:
        assert [point["present"] for point in stored] == list(whole)
    else:
        named = {week[f"{name}_present"] for name in ("recommended", "announced", "background", "allowed", "usual")}
        assert {min(whole), max(whole)} | (named & whole.keys()) <= shown.keys()
        assert 41 <= len(stored) == len(shown) <= 101
    for present, point in shown.items():
        assert {name: point[name] for name in whole[present]} == pytest.approx(whole[present], rel=1e-6, abs=1e-6)


def test_a_stored_week_is_strict_json_under_the_names_of_the_history(advisor):
    advise_all_kinds(advisor)
    for row in query(advisor, "SELECT a.*, o.name FROM advice a JOIN organizations o ON o.id = organization_id"):
        (week,) = advisor.history(row["name"])
        stored = {name: json.loads(row[name], parse_constant=pytest.fail) for name in ("profile", "figure", "details")}
        assert stored["profile"] == week["profile"]
        assert stored["figure"]["reported_incidence"] == week["reported_incidence"]
        for name in ("measures", "departments", "steps", "usual_present", "parts", "sick_days"):
            assert (stored["details"].get(name) or None) == (week.get(name) or None), name


def test_a_week_with_a_retired_step_and_field_is_still_read(advisor, monkeypatch):
    advise_all_kinds(advisor)
    before = advisor.history("Office"), advisor(f"notice Office --now {ADVENT}").stdout
    query(advisor, "UPDATE advice SET profile = json_set(profile, '$.retired_field', 1)")
    allowed = profile.PROFILE_FIELDS["steps"]
    without_hands = replace(allowed, keywords={name: name for name in allowed.keywords if name != "hands"})
    monkeypatch.setitem(profile.PROFILE_FIELDS, "steps", without_hands)
    assert "must be one of" in advisor("plan --preset office --employees 5 --incidence 1", status=2).stderr
    assert (advisor.history("Office"), advisor(f"notice Office --now {ADVENT}").stdout) == before


def test_a_kill_during_the_upgrade_loses_nothing(advisor):
    file = advisor.folder / "advisor.db"
    write_database(file, "0003")
    copies = """
        WITH RECURSIVE back(weeks) AS (SELECT 2 UNION ALL SELECT weeks + 2 FROM back WHERE weeks < 400)
        INSERT INTO advice (organization_id, week_start, state, created_at, curve, announced, content)
        SELECT organization_id, date(week_start, (-7 * weeks) || ' days'), state, created_at, curve, announced, content
        FROM advice, back
    """
    query(advisor, copies)
    before = query(advisor, "SELECT * FROM advice")
    upgrading = advisor.start("org list")
    journal = advisor.folder / "advisor.db-wal"
    wait_for(lambda: journal.exists() and journal.stat().st_size > 1_000_000)
    upgrading.kill()
    upgrading.wait()
    assert query(advisor, "SELECT version_num FROM alembic_version") == [{"version_num": "0003"}]
    assert query(advisor, "SELECT * FROM advice") == before
    advisor("org list")
    assert len(query(advisor, "SELECT * FROM weekly_advice")) == len(before)
