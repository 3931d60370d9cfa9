"""Exports of personnel systems and of publishers who keep their revisions. All are invented."""

import json
import random
from datetime import date, timedelta

import pytest

from tests.fetchers.own.test_table import lines

LOG = {"cases_column": "", "repeated": "sum", "population": 100, "window_days": 28, "missing_days": "zero"}
NOW = "2024-12-20"
# Two of the notes begin within the last four weeks, and three end within them.
NOTES = [("2024-10-01", "2024-10-04"), ("2024-11-18", "2024-11-29"), ("2024-12-02", "2024-12-03")]
NOTES += [("2024-12-09", "2024-12-13")]


def incidence(advisor, region="all"):
    return advisor.incidence(region, NOW, "own")[0]


@pytest.mark.parametrize(("header", "settings"), [("Start", {"date_column": "Start"}), ("Date", {})])
def test_a_row_with_two_dates_is_not_the_header(advisor, header, settings):
    advisor.table(lines(f"No,Reason,{header},End", [(7, "ill", *note) for note in NOTES]), **LOG, **settings)
    assert incidence(advisor) == 500


@pytest.mark.parametrize("end", ["", ";"])
def test_a_header_with_a_surplus_name_is_refused(advisor, end):
    rows = [f"3;{at};{first};{last};9{end}" for at, (first, last) in enumerate(NOTES)]
    advisor.table(
        "\n".join(["[Export]", f"3;table;id;start;end;code{end}", "[Rows]", *rows]), date_column="start", **LOG
    )
    assert "row 2 has 6 names, but its rows have only 5 values" in advisor("fetch own", status=1).stderr


def test_rows_may_leave_out_an_empty_last_column(advisor):
    advisor.table(lines("id,start,end,remark", [(7, *note) for note in NOTES]), date_column="start", **LOG)
    assert incidence(advisor) == 500


@pytest.mark.parametrize("zone", ["-08:00", "+05:30", "Z"])
def test_a_date_may_have_a_time_zone(advisor, zone):
    advisor.table(json.dumps({"notes": [{"Type": "ill", "Date": first + zone} for first, _ in NOTES]}), **LOG)
    assert incidence(advisor) == 500


@pytest.mark.parametrize(
    ("settings", "warns"),
    [({"country": "US"}, True), ({"country": "Texas"}, True), ({"country": "US", "weeks": "iso"}, False), ({}, False)],
)
def test_an_american_table_of_weeks_is_asked_about_mmwr(advisor, settings, warns):
    advisor.table(lines("year,week,incidence", [(2024, week, 30 + week) for week in range(45, 51)]), **settings)
    assert ('weeks = "mmwr"' in advisor("fetch own").stderr) == warns
    assert advisor.incidence("all", NOW, "own") == (80, "2024-12-15")


def revised_weeks(spell):
    rows = []
    for back in range(12):
        week = date(2024, 12, 14) - timedelta(weeks=back)
        rows += [(week, spell(week, 1), "East", 40 + back), (week, spell(week, 2), "East", 40 + back + (back % 4 == 0))]
        rows += [(week, spell(week, 1), "West", 70)]
    random.Random(1).shuffle(rows)
    return lines("date,version,region,incidence", rows)


@pytest.mark.parametrize(
    "spell",
    [
        lambda week, number: week + timedelta(days=2 * number),
        lambda week, number: f"{week}T{7 * number:02}:00",
        lambda _, number: 8 + number,
    ],
)
def test_the_latest_revision_counts_once_its_column_is_named(advisor, spell):
    advisor.table(revised_weeks(spell))
    said = advisor("fetch own").stderr
    assert "6 rows repeat a date with different values" in said and "revision_column" in said
    assert "Leave it so" not in said
    advisor.set({"sources.own.revision_column": "version"})
    assert advisor("fetch own").stderr == ""
    assert (incidence(advisor, "East"), incidence(advisor, "West")) == (41, 70)


def test_an_unreadable_revision_does_not_bring_back_an_older_figure(advisor):
    rows = [("2024-12-07", 1, 30), ("2024-12-14", 1, 31), ("2024-12-14", "final", 35)]
    advisor.table(lines("date,version,incidence", rows), revision_column="version")
    assert '"final" is neither a date nor a whole number' in advisor("fetch own").stderr
    assert advisor.incidence("all", NOW, "own") == (30, "2024-12-07")
