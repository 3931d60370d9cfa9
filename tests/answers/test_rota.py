"""A site with departments, from its flags to its rota."""

import csv
import io
from collections import Counter

import openpyxl
import pytest

from tests.invented import ADVENT, PLANT, PLANT_FLAGS, survey_file
from tests.mail.reading import visible
from tests.servers import text_of

NEXT_WEEK = "2024-12-20T09:00+01:00"


@pytest.fixture
def plant(advisor, smtp):
    advisor.everyday()
    advisor(f"org add Plant --email a@example.org {PLANT_FLAGS}")
    advisor.run(ADVENT)
    return {department["name"]: department["present"] for department in advisor.history("Plant")[0]["departments"]}


def test_the_mail_history_and_replay_give_each_departments_number(advisor, smtp, plant):
    for text in (text_of(smtp.messages[0]), visible(smtp.messages[0])):
        assert (
            f"{plant['Office']} of 25" in text and "30 of 30" in text and "of Office work from home, in turns" in text
        )
    (week,) = advisor.json("replay Plant --from 2024-12-16 --to 2024-12-16")["weeks"]
    assert {department["name"]: department["present"] for department in week["departments"]} == plant
    assert advisor.json(f"simulate {PLANT_FLAGS} --present 60 --outbreaks 2000")["risk_ratio"] > 0


def test_the_rota_has_a_row_for_each_person_and_the_advised_numbers_each_day(advisor, plant):
    header, *rows = csv.reader(io.StringIO(advisor(f"rota Plant --now {ADVENT}").stdout_bytes.decode("utf-8-sig")))
    assert header[:4] == ["Department", "No.", "Name", "Monday 16 Dec"] and len(rows) == 75
    assert {row[2] for row in rows} == {""} and rows[30][:2] == ["Sales", "1"]
    assert [Counter(row[0] for row in rows if row[day] == "on site") for day in range(3, 8)] == [plant] * 5
    advisor.run(NEXT_WEEK)
    later = list(csv.reader(io.StringIO(advisor(f"rota Plant --now {NEXT_WEEK}").stdout)))[1:]
    assert [row[7] for row in later] != [row[7] for row in rows]


def test_the_rota_fits_a_pages_width_and_has_no_formula(advisor):
    advisor.everyday()
    advisor("org add R&D --email a@example.org --language de --department '=1+1; employees=4'")
    for file in ("rota.xlsx", "rota.csv"):
        advisor(f"rota R&D --now {ADVENT} --output {file}")
    sheet = openpyxl.load_workbook(advisor.folder / "rota.xlsx").active
    assert (sheet["A2"].value, sheet["A2"].data_type, sheet["D2"].value, sheet.max_row) == ("=1+1", "s", "vor Ort", 6)
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and (
        sheet.page_setup.fitToWidth,
        sheet.page_setup.fitToHeight,
    ) == (1, 0)
    assert "\n'=1+1;1;;vor Ort" in (advisor.folder / "rota.csv").read_text("utf-8")


def rota_rows(advisor, name, now):
    return list(csv.reader(io.StringIO(advisor(f"rota {name} --now {now}").stdout)))[1:]


def test_public_holidays_are_marked_and_the_turns_are_shared_over_the_open_days(advisor):
    advisor.everyday(3000)
    advisor("org add Studio --preset hybrid --email a@example.org --employees 20")
    rows = rota_rows(advisor, "Studio", NEXT_WEEK)
    assert [Counter(row[day] for row in rows) for day in range(3, 8)] == [
        {"public holiday": 20} if day in (25, 26) else {"on site": 12, "at home": 8} for day in range(23, 28)
    ]
    assert {row.count("at home") for row in rows} == {1, 2}


@pytest.mark.parametrize(
    ("region", "closed"),
    [("Dresden", [2]), ("Kiel", []), ("Germany", []), ("Kiel=0.3; Dresden=0.7", [2]), ("Kiel=0.7; Dresden=0.3", [])],
)
def test_the_holidays_are_those_of_the_state(advisor, region, closed):
    advisor.everyday(3000, last="2024-11-10")
    advisor("org add Studio --preset hybrid --email a@example.org --employees 5 --region", region)
    first, *_ = rota_rows(advisor, "Studio", "2024-11-15T09:00")
    assert [at for at, mark in enumerate(first[3:]) if mark == "public holiday"] == closed


def test_a_place_outside_germany_gets_no_german_holidays(advisor):
    advisor.table("date,region,incidence\n2024-09-26,Wien,50")
    advisor.add(flags="--source own --region Wien")
    assert "public holiday" not in rota_rows(advisor, "Acme", "2024-09-27T09:00")[0]


def test_the_workbook_has_rows_only_for_those_who_take_turns_and_each_days_total(advisor):
    advisor.everyday(3000)
    departments = "--department 'Works; employees=310' --department 'Office; employees=10; usual_days=4'"
    advisor(f"org add Plant --preset office --email a@example.org {departments}")
    advisor(f"rota Plant --now {NEXT_WEEK} --output rota.xlsx")
    header, works, *office, totals = openpyxl.load_workbook("rota.xlsx").active.values
    assert header[5] == "Wednesday\n25 Dec\nChristmas Day"
    assert works[:6] == ("Works", None, "Everybody (310)", "on site", "on site", "public holiday")
    assert [list(row[3:]) for row in office] == [row[3:] for row in rota_rows(advisor, "Plant", NEXT_WEEK)[310:]]
    assert totals == ("On site in all", None, None, 318, 318, None, None, 318)


def test_without_a_figure_there_is_no_rota(advisor):
    advisor.add()
    assert "no current figure" in advisor("rota Acme", status=1).stderr
    assert ".xlsx or .csv" in advisor("rota Acme --output rota.pdf", status=2).stderr


def test_a_change_in_one_department_counts_even_if_the_total_stays(advisor, smtp):
    advisor.everyday(last="2024-12-08")
    advisor.write("grippeweb.csv", survey_file("2024-12-22", 3000))
    sizes = [
        "'{}; employees=10; max_occupancy={}'".format(*department)
        for department in (("A", 0.5), ("B", 1), ("A", 1), ("B", 0.5))
    ]
    advisor(f"org add Acme --email a@example.org --notify changes --department {sizes[0]} --department {sizes[1]}")
    advisor.run(ADVENT)
    advisor.run(NEXT_WEEK)
    advisor(f"org edit Acme --department {sizes[2]} --department {sizes[3]}")
    advisor.run("2024-12-27T09:00")
    assert [(week["recommended_present"], len(week["deliveries"])) for week in advisor.history()] == [
        (15, 1),
        (15, 0),
        (15, 1),
    ]


@pytest.mark.parametrize(("file", "flags"), [("all.csv", ""), ("all.csv", "--language de"), ("all.xlsx", "")])
def test_an_export_imports_to_the_same_profiles(advisor, plant, file, flags):
    advisor(
        "org add Odd --email b@example.org --min-occupancy 0.2 --department",
        '"=a; ""b"""; employees=1200; contacts=low',
    )
    advisor("org add Plain --email c@example.org --employees 9")
    before = advisor.json("org list")
    advisor(f"org export {file} {flags}")
    advisor.set({"database": "sqlite:///new.db", "preset": ""})
    advisor("org import", file)
    assert advisor.json("org list") == before


@pytest.mark.parametrize("flags", ["--employees 76", f"{PLANT_FLAGS} --department '{PLANT[0]}'"])
def test_a_wrong_edit_stores_nothing(advisor, plant, flags):
    before = advisor.json("org show Plant")
    assert "departments" in advisor(f"org edit Plant {flags}", status=2).stderr
    assert advisor.json("org show Plant") == before
