"""One damaged row harms only its organization. The operator is told, and an edit or a removal mends it."""

import json
import random
import re
import sqlite3
from contextlib import closing
from unittest.mock import patch

import pytest

from tests.released import write_database
from tests.servers import text_of
from tests.store.test_views import query
from tests.web.visitor import PASSWORD, links

LATER, NEXT_FRIDAY = "2022-02-04T11:30+01:00", "2022-02-11T09:00+01:00"
DAMAGED_WEEKS = {
    "truncated": "UPDATE advice SET details = substr(details, 1, 200) WHERE organization_id = 2",
    "a value is missing": "UPDATE advice SET rho = NULL WHERE organization_id = 2",
    "another kind of JSON": "UPDATE advice SET profile = '[]' WHERE organization_id = 2",
    "truncated curves": """UPDATE curves SET risk_ratios = substr(risk_ratios, 1, 50)
        WHERE digest = (SELECT curve FROM advice WHERE organization_id = 2)""",
}
DAMAGED_ORGANIZATIONS = {
    "profile = '{\"employees\": 2'": "--preset paper --employees 21",
    'profile = \'{"employees": "many"}\'': "--preset paper --employees 21",
    "regions = '[[\"146'": "--region Dresden",
    "timezone = 'Mars/Olympus'": "--timezone Europe/Berlin",
    "send_time = 'noon'": "--send-time 08:00",
    "language = 'xx'": "--language en",
}


@pytest.fixture
def addresses(advisor, smtp):
    advisor.set({"mail.operator": "ops@example.org"})
    advisor.figures(last="2022-02-10")
    return advisor.add_many(3)


def alerts(smtp):
    return " ".join(" ".join(text_of(mail).split()) for mail in smtp.messages if mail["To"] == "ops@example.org")


def weekly(smtp):
    return sorted(address for address in smtp.recipients if address != "ops@example.org")


@pytest.mark.parametrize("damage", DAMAGED_WEEKS.values(), ids=DAMAGED_WEEKS)
def test_a_damaged_week_holds_up_only_its_own_mail_and_is_advised_again(advisor, smtp, addresses, damage):
    smtp.stop()
    advisor.run(status=1)
    smtp.start()
    query(advisor, damage)
    assert '"Org 1"' in advisor("history", "Org 1").stderr
    assert '"Org 1" is damaged' in advisor.run(LATER, status=1).stderr
    assert weekly(smtp) == [addresses[0], addresses[2]]
    assert '"Org 1" for the week of 2022-02-07 was damaged' in alerts(smtp)

    advisor.run(LATER)
    assert weekly(smtp) == addresses
    assert [week["state"] for week in advisor.history("Org 1")] == ["advice"]
    (kept,) = query(advisor, "SELECT original FROM damaged_advice")
    assert json.loads(kept["original"])["employees"] == 21
    assert len(advisor.json(f"status --now {LATER}")["warnings"]) == 1
    advisor("org edit", "Org 1")
    assert advisor.json(f"status --now {LATER}")["warnings"] == []


@pytest.mark.usefixtures("each_database")
def test_damage_to_last_weeks_profile_is_not_reported_as_a_change_of_the_profile(advisor, smtp, addresses):
    advisor.run()
    smtp.raw.clear()
    query(advisor, "UPDATE advice SET profile = '[]' WHERE organization_id = 2")
    advisor("org edit 'Org 2' --beta 0.2")
    advisor.run(NEXT_FRIDAY)
    assert weekly(smtp) == addresses
    assert [mail["To"] for mail in smtp.messages if "profile has changed" in text_of(mail)] == [addresses[2]]


@pytest.mark.usefixtures("each_database")
def test_an_edit_mends_a_week_without_mailing_it_twice(advisor, smtp, addresses):
    advisor.run()
    query(advisor, "UPDATE advice SET details = '7', front = '{}' WHERE organization_id = 2")
    assert {row["organization"] for row in query(advisor, "SELECT * FROM pareto_front")} == {"Org 0", "Org 2"}
    assert "org edit" in advisor(f"notice --now {LATER}", "Org 1", status=1).stderr
    advisor("org edit", "Org 1")
    advisor.run(LATER)
    advisor(f"notice --now {LATER}", "Org 1")
    assert weekly(smtp) == addresses


@pytest.mark.usefixtures("each_database")
def test_a_damaged_announcement_is_made_again_from_its_week(advisor, smtp, addresses):
    advisor("org edit --notify changes", "Org 1")
    advisor.run()
    before = advisor.json(f"overview --now {LATER}"), query(advisor, "SELECT announced FROM advice ORDER BY id")
    query(advisor, "UPDATE advice SET announced = '{\"present\": ' WHERE organization_id = 2")
    assert advisor.json(f"overview --now {LATER}") == before[0]
    assert '"Org 1"' in advisor.run(NEXT_FRIDAY).stderr
    assert query(advisor, "SELECT announced FROM advice ORDER BY id")[:3] == before[1]
    assert [len(advisor.history(f"Org {number}")) for number in range(3)] == [2, 2, 2]
    assert '"Org 1"' in alerts(smtp)


@pytest.mark.parametrize(("damage", "mending"), DAMAGED_ORGANIZATIONS.items())
def test_a_damaged_organization_alone_waits_until_it_is_edited(advisor, smtp, addresses, damage, mending):
    for number in range(3):
        advisor("org edit --overview-email all@example.org", f"Org {number}")
    query(advisor, f"UPDATE organizations SET {damage} WHERE id = 2")
    assert "Org 1 got no advice" in advisor.run(status=1).stderr
    assert weekly(smtp) == ["all@example.org", addresses[0], addresses[2]]
    assert "Org 1 got no advice" in alerts(smtp)
    assert len(advisor.json(f"status --now {LATER}", status=1)["problems"]) == 1
    assert '"Org 1" cannot be read' in advisor("org list").stderr
    for line in ("overview", "org export all.csv", "backup copy.db", "org show 'Org 1'"):
        advisor(line)

    assert "must be given anew" in advisor("org edit --masks 0.5", "Org 1", status=2).stderr
    advisor(f"org edit {mending}", "Org 1")
    advisor.run(LATER)
    assert weekly(smtp) == ["all@example.org", *addresses]


@pytest.mark.usefixtures("each_database")
def test_a_damaged_organization_can_be_removed(advisor, addresses):
    query(advisor, "UPDATE organizations SET profile = '[1]', timezone = '' WHERE id = 2")
    advisor.run(status=1)
    advisor("org remove", "Org 1")
    advisor.run(LATER)


@pytest.mark.parametrize("damage", DAMAGED_ORGANIZATIONS)
def test_the_pages_of_a_damaged_organization_open(advisor, smtp, site, damage):
    advisor.add()
    advisor.run()
    advisor("admin password", input=PASSWORD)
    query(advisor, f"UPDATE organizations SET {damage}")
    advisor.run(NEXT_FRIDAY, status=1)
    manage, admins_list = links(smtp.messages[0])["manage"], site.log_in().text
    assert "Acme got no advice" in admins_list
    assert "cannot be read" in site.get(manage).text
    for path in (f"{manage}/edit", re.search(r'href="(/admin/org/[^"]+)"', admins_list)[1], "/admin?lang=de"):
        assert site.get(path).status_code == 200, path


@pytest.mark.parametrize(
    ("schema", "damage"),
    [
        ("0002", "details = substr(details, 1, 30)"),
        ("0002", "figure = '{}'"),
        ("0003", "content = substr(content, 1, 300)"),
        ("0003", "content = 'some text'"),
    ],
)
def test_an_upgrade_keeps_a_bad_row_aside(advisor, schema, damage):
    write_database(advisor.folder / "advisor.db", schema)
    weeks = query(advisor, "SELECT id FROM advice")
    query(advisor, f"UPDATE advice SET {damage} WHERE id = 1")
    warnings = advisor.json("status --now 2024-12-20T10:00", status=None)["warnings"]
    assert any('"Büro"' in warning and "damaged_advice" in warning for warning in warnings)
    assert len(query(advisor, "SELECT * FROM weekly_advice")) == len(weeks) - 1
    (kept,) = query(advisor, "SELECT * FROM damaged_advice")
    assert kept["advice_id"] == 1 and bytes.fromhex(json.loads(kept["original"])["content"])


@pytest.mark.parametrize("schema", ["0001", "0002", "0003"])
@pytest.mark.parametrize("error", [AttributeError, KeyError, TypeError, ValueError])
@pytest.mark.parametrize("function", ["advisor.model.front.Front.of", "advisor.store.stored_values.stored_profile"])
def test_an_error_in_our_code_aborts_the_upgrade_and_changes_nothing(advisor, schema, error, function):
    write_database(advisor.folder / "advisor.db", schema)
    weeks = query(advisor, "SELECT * FROM advice")
    with patch(function, side_effect=error("injected")):
        advisor("org list", status=1, crash=True)
    assert query(advisor, "SELECT version_num FROM alembic_version") == [{"version_num": schema}]
    assert query(advisor, "SELECT * FROM advice") == weeks


@pytest.mark.parametrize("seed", range(6))
def test_values_of_the_wrong_type_in_old_weeks_never_abort_the_upgrade(advisor, seed):
    rng = random.Random(seed)

    def spoil(tree):
        key = rng.choice(list(tree) if isinstance(tree, dict) else range(len(tree)))
        if tree[key] and isinstance(tree[key], dict | list) and rng.random() < 0.7:
            spoil(tree[key])
        else:
            tree[key] = rng.choice([None, [], {}, [[1]], {"a": 1}])

    write_database(advisor.folder / "advisor.db", "0002")
    with closing(sqlite3.connect(advisor.folder / "advisor.db")) as db, db:
        weeks = db.execute("SELECT id, profile, figure, details FROM advice").fetchall()
        for which, *columns in weeks:
            spoil(rng.choice(values := list(map(json.loads, columns))))
            update = "UPDATE advice SET profile = ?, figure = ?, details = ? WHERE id = ?"
            db.execute(update, [*map(json.dumps, values), which])
    advisor("org list")
    set_aside = len(query(advisor, "SELECT * FROM damaged_advice"))
    assert 0 < set_aside == len(weeks) - len(query(advisor, "SELECT * FROM weekly_advice"))
