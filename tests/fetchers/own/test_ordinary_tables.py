"""Tables as health offices and companies keep them. All are invented."""

import io
import json
import zipfile

import openpyxl
import pytest

from tests.fetchers.own.test_table import DAYS, figure, lines
from tests.fetchers.reading import File
from tests.invented import FRIDAY, days


def workbook(rows, **replaced):
    """`replaced` maps a part's name to the old and the new bytes in it."""
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            old, new = replaced.get(name.rpartition("/")[2].removesuffix(".xml"), (b"", b""))
            assert old in source.read(name)
            target.writestr(name, source.read(name).replace(old, new))
    return changed.getvalue()


def refusal(advisor):
    return advisor("fetch own", status=1).stderr


def test_each_region_needs_its_own_population(advisor):
    rows = [(day, region, cases) for day in DAYS for region, cases in (("Großstadt", 300), ("Dorf", 2), ("Rest", 1))]
    advisor.table(lines("date,region,cases", rows), population=600_000)
    assert "one population cannot serve 3 regions" in refusal(advisor)
    del advisor.settings["sources.own.population"]
    advisor.set({'sources.own.population."Großstadt"': "600.000", "sources.own.population.DORF": 2000})
    advisor.set({"sources.own.decimal": ","})
    assert 'region "Rest": population has no entry' in advisor("fetch own").stderr
    assert [figure(advisor, place)[0] for place in ("Großstadt", "Dorf")] == [350, 700]


def test_corrections_do_not_hide_that_a_count_is_cumulative():
    totals = [2000 + 15 * at - 16 * (at % 20 == 19) for at in range(70)]
    own = File(lines("date,cases", zip(days("2022-02-03", 70), totals, strict=True)), population=100_000)
    assert "set total_column" in own.refusal()


@pytest.mark.parametrize(
    ("table", "settings", "dated"),
    [
        ("Jahr,KW,Inzidenz\n2021,52,80\n2022,1,90\n", {}, "2022-01-09"),
        ("saison,nr,incidence\n2021,52,80\n2022,01,90\n", {"year_column": "saison", "date_column": "nr"}, "2022-01-09"),
        ("week,incidence\n202152,80\n202201,90\n", {}, "2022-01-09"),
        ("year,week,incidence\n2025,52,80\n2025,53,90\n2024,53,70\n", {"weeks": "mmwr"}, "2026-01-03"),
        ("MMWR year,MMWR week,incidence\n2025,53,80\n2026,1,90\n", {}, "2026-01-10"),
    ],
)
def test_weeks_by_their_numbers(table, settings, dated):
    own = File(table, **settings)
    assert own.newest(today=f"{dated[:4]}-01-20") == (90, dated)


def test_a_week_without_a_year_names_the_setting():
    own = File("week,incidence\n3,80\n4,90\n")
    assert "set year_column" in own.refusal()


def test_repeated_rows_are_added_up_when_the_setting_says_so():
    rows = [(day, age, cases, people) for day in DAYS for age, cases, people in (("0-39", 5, 8000), ("40+", 1, 12_000))]
    own = File(lines("date,age,cases,population", rows))
    assert 'repeated = "sum"' in own.refusal()
    own.settings["repeated"] = "sum"
    assert own.newest() == (210, "2022-02-03")


def test_a_log_with_a_row_for_each_sick_note():
    log = "date,team\n2022-01-03,A\n2022-02-01,A\n2022-02-01,A\n2022-02-02,B\n"
    own = File(log, population=300, repeated="sum", cases_column="", missing_days="zero")
    assert own.newest() == (1000, "2022-02-03")


@pytest.mark.parametrize("settings", [{"incidence_column": "values.rate"}, {"incidence_column": "Values.Rate"}])
def test_a_value_inside_an_object(settings):
    own = File(json.dumps([{"date": str(day), "values": {"rate": day.day}} for day in DAYS[-3:]]), **settings)
    assert own.newest() == (3, "2022-02-03")


@pytest.mark.parametrize("damage", [(b'theme="1"', b'rgb="#000000"'), (b'<family val="2"', b'<family val="99"')])
def test_a_workbooks_styles_do_not_matter_but_its_dates_do(damage):
    own = File(workbook([["date", "incidence"], *([day, day.day] for day in DAYS[-3:])], styles=damage))
    assert own.newest() == (3, "2022-02-03")


def test_regions_under_an_empty_header_and_figures_under_none():
    rows = [["Inzidenz"], [None, None, *DAYS[-2:]], [1, "Ost", 70, 75, 999], [2, "West", 20, 25, 999, 999]]
    own = File(workbook(rows))
    assert "without a date above them are left out, in the columns E, F" in own.warnings()
    assert own.newest("West") == (25, "2022-02-03")


@pytest.mark.parametrize(("last", "expected"), [(-3, (297, "2022-02-03")), (-200, (350, "2022-02-02"))])
def test_a_small_negative_count_is_netted_and_a_large_one_is_unknown(last, expected):
    own = File(lines("date,cases", [*((day, 50) for day in DAYS[:-1]), (DAYS[-1], last)]), population=100_000)
    assert own.newest() == expected


@pytest.mark.parametrize("mark", [",", "."])
def test_people_and_cases_are_whole_numbers(mark):
    own = File("date;cases;population\n" + "".join(f"{day};1{mark}200;400{mark}000\n" for day in DAYS))
    assert own.newest() == (2100, "2022-02-03")


def test_messages_name_the_real_headers_and_every_region_that_could_be_meant(advisor):
    advisor.table("Our figures\nplace,when,how_many\nOst,2022-02-01,5\nOst,2022-02-02,6\n")
    assert "among place, when, how_many" in refusal(advisor)
    advisor.table("date,region,incidence\n2022-02-03,Kassel (Stadt),50\n2022-02-03,LK Kassel,90\n")
    said = advisor("plan --employees 5 --source own --region Kassel", status=2).stderr
    assert 'use "Kassel (Stadt)" or "LK Kassel"' in said


def test_warnings_about_old_rows_stay_out_of_a_plan(advisor):
    advisor.table(lines("date,incidence", [*(("someday", at) for at in range(12)), *((day, 80) for day in DAYS)]))
    assert advisor(f"plan --employees 5 --source own --now {FRIDAY}").stderr == ""


def test_a_number_with_an_exponent_has_no_thousands():
    own = File("date,incidence\n2022-02-03,1.301E+01\n")
    assert own.newest() == (13.01, "2022-02-03")


def test_a_filter_keeps_any_of_a_list_and_names_a_value_that_no_row_has():
    log = "date,reason\n2022-01-01,flu\n2022-02-01,flu\n2022-02-01,Cold\n2022-02-02,leave\n2022-02-03,7\n"

    def kept(values):
        settings = {"cases_column": "", "repeated": "sum", "population": 100, "missing_days": "zero"}
        return File(log, filter={"reason": values}, **settings)

    assert (kept(["flu", "cold", 7]).newest()[0], kept(["flu", "cold"]).warnings()) == (3000, "")
    assert 'no row has reason = "clod"; there are flu, Cold' in kept(["flu", "clod"]).warnings()
    assert 'no row has reason = "a" or "b"' in kept(["a", "b"]).refusal()
    for wrong in ([], [["flu"]], {"a": "b"}):
        with pytest.raises(ValueError, match="must be a text or a list of texts"):
            kept(wrong).read()


@pytest.mark.parametrize(
    ("header", "days_of_january", "period", "dated", "noted"),
    [
        ("date", (10, 17, 24), None, "2022-01-24", True),
        ("date", (10, 17, 24), "week_ending", "2022-01-24", False),
        ("date", (10, 17, 24), "week_starting", "2022-01-30", False),
        ("week starting", (10, 17, 24), None, "2022-01-30", False),
        ("date", (9, 16, 23), None, "2022-01-23", False),
    ],
)
def test_weeks_that_are_dated_by_their_mondays_get_a_note(header, days_of_january, period, dated, noted):
    own = File(lines(f"{header},incidence", [(f"2022-01-{day:02}", day) for day in days_of_january]), period=period)
    assert own.newest()[1] == dated and ("set period" in own.warnings()) == noted
