"""Many sites at a glance: the command, the admin's list and its download."""

import csv
import io
import re

import openpyxl
import pytest

from tests.invented import ADVENT
from tests.web.visitor import PASSWORD, visible

NEXT_WEEK = "2024-12-20T09:00+01:00"
SITES = """name,email,preset,employees,min_occupancy,contacts,steps,caution,paused
A quiet,a@example.org,everyday,10,,1,,,
B steps,b@example.org,office,50,,,,,
C turns,c@example.org,everyday,100,,,,,
D care,d@example.org,everyday,315,100%,25,,,
E paused,e@example.org,office,20,,,,,yes
"=1+1<b>",f@example.org,everyday,12,,1,,,
"""


@pytest.fixture
def admin(advisor, open_site):
    advisor.everyday(7000)
    site = open_site(now=NEXT_WEEK)
    advisor("admin password", input=PASSWORD)
    advisor("org import", advisor.write("sites.csv", SITES))
    advisor.run(ADVENT)
    advisor("org edit 'B steps' --steps masks,stay_home,hands,air,contacts,home_day")
    advisor.run(NEXT_WEEK)
    site.log_in()
    return site


def names_on(page):
    return re.findall(r'href="/admin/org/[^"]+">(.)', page.text)


@pytest.mark.usefixtures("each_database")
def test_a_care_home_over_its_limit_comes_first_and_counts_as_in_trouble(admin):
    listed = visible(admin.get("/admin").text)
    assert "D care very high Over its limit: 315 of 315 on site Week of 23 Dec No change." in listed
    assert names_on(admin.get("/admin?q=")) == list("=ABCDE")
    assert names_on(admin.get("/admin")) == names_on(admin.get("/admin?urgent=on")) == list("DBC=AE")
    assert names_on(admin.get("/admin?trouble=on")) == ["D"]


def test_the_json_has_a_row_for_each_organization_with_the_stored_numbers(advisor, admin):
    rows = advisor.json(f"overview --now {NEXT_WEEK}")
    assert [(row["name"][0], row["state"], row["must_act"]) for row in rows] == [
        ("D", "advice", True),
        ("B", "advice", True),
        ("C", "advice", True),
        ("=", "advice", False),
        ("A", "advice", False),
        ("E", "paused", False),
    ]
    for row in rows[:-1]:
        before, week = advisor.history(row["name"])
        assert row["previous_present"] == before["announced_present"]
        for key in ("week_start", "level", "announced_present", "usual_present", "employees"):
            assert row[key] == week[key]
    assert rows[1]["changed"]
    assert rows[1]["steps_taken"][0] == "masks"


def test_the_command_and_the_download_give_the_same_table_in_which_text_stays_text(advisor, admin):
    for kind in ("csv", "xlsx"):
        advisor(f"overview --now {NEXT_WEEK} --output all.{kind}")
    text = (advisor.folder / "all.csv").read_bytes()
    assert admin.get("/admin/overview.csv").content == text
    rows = list(csv.DictReader(io.StringIO(text.decode("utf-8-sig"))))
    assert rows[1]["What changed"].startswith("New: Masks in close contact")
    assert rows[3]["Name"] == "'=1+1<b>"
    sheets = [
        openpyxl.load_workbook(file).active
        for file in ("all.xlsx", io.BytesIO(admin.get("/admin/overview.xlsx").content))
    ]
    assert list(sheets[0].values) == list(sheets[1].values)
    assert (sheets[0]["A5"].value, sheets[0]["A5"].data_type) == ("=1+1<b>", "s")
    assert "1<b>" not in admin.read("/admin")
    assert len(admin.get("/admin/overview.csv?trouble=1").text.splitlines()) == 2


def test_a_paused_site_need_not_act_until_it_is_resumed(advisor, admin):
    advisor("org pause 'D care'")
    assert names_on(admin.get("/admin?trouble=on")) == []
    advisor("org resume 'D care'")
    advisor.run(NEXT_WEEK)
    assert names_on(admin.get("/admin?urgent=on"))[0] == "D"


def test_missing_advice_is_not_shown_as_zero(advisor):
    advisor.add("No figure")
    advisor.run(status=1)
    advisor.add("New")
    rows = advisor.json("overview --now 2022-02-04T10:00")
    assert [(row["state"], row["announced_present"]) for row in rows] == [("waiting", None), ("no_data", None)]
    assert "No current figure" in advisor("overview --now 2022-02-04T10:00").stdout
