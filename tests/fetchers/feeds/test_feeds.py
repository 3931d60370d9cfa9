import json
import random
from datetime import date

import pytest

from tests.invented import DISTRICT_HEADER, FRIDAY, district_file, weekly_file

GOOD = district_file(keys=None, count=9)
NEXT = district_file("2022-02-04", keys=None, count=10, incidence=900)
LFS = "version https://git-lfs.github.com/spec/v1\noid sha256:0000\nsize 40000000\n"


def cut(text, lines):
    return "".join(text.splitlines(keepends=True)[:lines])


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<!DOCTYPE html><html><body>Sorry</body></html>", "HTML"),
        ('{"error": {"code": 500}}', "answered with an error"),
        ("", "empty"),
        (DISTRICT_HEADER + "\n", "no usable figure"),
        (LFS, "Git LFS"),
        (NEXT.replace("Inzidenz_7-Tage", "Inzidenz"), '"Inzidenz_7-Tage" is missing'),
        (NEXT.replace("Landkreis_id", "Kreis"), '"Landkreis_id"'),
        (cut(NEXT, 3001), "cut short"),
        (cut(NEXT, -1), "cut short"),
        (district_file("2022-01-20", keys=None, count=9, incidence=900), "back in time"),
    ],
    ids=lambda value: value[:14],
)
def test_a_bad_release_is_refused_whole_and_the_stored_figures_stay(advisor, feed, body, cause):
    advisor.set({"sources.rki.url": f"{feed.url}/a.csv"})
    feed.files["/a.csv"] = GOOD.encode()
    advisor("fetch rki")
    feed.files["/a.csv"] = body.encode()
    assert cause in advisor("fetch rki", status=1).stderr
    assert advisor.incidence("Flensburg", "2022-02-05") == (500, "2022-02-03")


def test_a_file_cut_at_any_line_is_refused_even_on_the_first_fetch(advisor):
    rng = random.Random(1)
    for lines in [2, 10, 19, *rng.sample(range(20, 3690), 12), -1, -8, -9]:
        advisor.write("rki.csv", cut(GOOD, lines))
        assert "cut short" in advisor("fetch rki", status=1).stderr, lines


def test_a_last_number_that_is_cut_off_is_not_believed(advisor):
    advisor.write("rki.csv", GOOD[:-2])
    assert advisor.incidence("16077") == (500, "2022-02-02")


@pytest.mark.parametrize(
    "row",
    ["2022-02-03,14612,100000,12290,71,500,-3", "2022-02-03,14612,100000,12290,71,500,",
     "2022-02-03,14612,100000,12290,71,500,250000", "2022-02-03,14612,100000,12290,71,500,NaN",
     "2022-02-03,14612,100000,12290,71,-500,7", "2022-02-03,14612,0,12290,71,500,7",
     "2022-02-03,14612,100000,,71,500,7",
     "2022-02-30,14612,100000,12290,71,500,7", "2099-02-03,14612,100000,12290,71,500,7",
     "2022-02-03,99999,100000,12290,71,500,7", "2022-02-03,14612,100000,12290,71,500,7,5", "2022-02-03,14612,100000"],
)  # fmt: skip
def test_a_bad_row_costs_only_that_row(advisor, row):
    good = next(line for line in GOOD.splitlines() if line.startswith("2022-02-03,14612"))
    advisor.write("rki.csv", GOOD.replace(good, row))
    assert f"skipped row {GOOD.splitlines().index(good) + 1}:" in advisor(f"fetch rki --now {FRIDAY}").stderr
    assert advisor.incidence("Dresden") == advisor.incidence("Saxony") == (500, "2022-02-02")
    assert advisor.incidence("Meißen") == advisor.incidence("Bavaria") == (500, "2022-02-03")


def test_a_sum_needs_all_its_parts(advisor):
    advisor.figures()
    assert "no current figure" in advisor(f"plan --employees 9 --region Saxony --now {FRIDAY}", status=1).stderr


def test_the_states_file_gives_states_city_states_and_germany(advisor):
    header = DISTRICT_HEADER.replace("Landkreis_id", "Bundesland_id,Altersgruppe")
    rows = [f"2022-02-03,{state:02},{age},100000,9000,9,{10 * state + extra},{10 * state + extra}"
            for state in range(1, 17) for age, extra in (("00-04", 700), ("00+", 0))]  # fmt: skip
    advisor.write("rki.csv", "\n".join([header, *rows, ""]))
    assert [advisor.incidence(region)[0] for region in ("Saxony", "Berlin", "Germany")] == [140, 110, 85]


def test_unreported_days_are_left_out_and_a_quiet_districts_zeros_stay(advisor):
    def new(key, day):
        silent = key != "14713" and day >= date(2022, 2, 1)
        return 0 if silent else 1 if key == "14627" else 70

    advisor.figures(keys=("14612", "14627", "14713"), new=new)
    assert [advisor.incidence(key)[1] for key in ("14612", "14627", "14713")] == [
        "2022-01-31",
        "2022-02-03",
        "2022-02-03",
    ]


def test_an_office_that_never_reports_on_weekends_is_not_late(advisor):
    advisor.figures(last="2022-01-30", new=lambda _, day: 100 * (day.weekday() < 5))
    assert advisor.incidence("Dresden") == (500, "2022-01-30")


def test_a_states_missing_week_is_zero_only_where_the_cases_add_up(advisor):
    whole = weekly_file({"2022-W03": {"06": 50, "14": 70, "16": 10}, "2022-W04": {"14": 80, "16": 20}})
    advisor.write("influenza.csv", cut(whole, -2))
    assert "cut short" in advisor("fetch influenza", status=1).stderr
    advisor.write("influenza.csv", whole.replace("\t20\t2.0", "\t-20\t2.0"))
    assert advisor.incidence("Thuringia", source="influenza") == (1, "2022-01-23")
    advisor.write("influenza.csv", whole)
    advisor("fetch influenza")
    assert advisor.incidence("Hesse", source="influenza") == (0, "2022-01-30")


def test_saxony_is_dated_the_day_before_its_update_and_needs_no_fallback(advisor, feed):
    feed.files["/rest/stateOfDataApi.jsp"] = b'{"lastUpdate": "2022-02-04T12:30:00"}'
    overview = {"14612": {"incidence": 1157.4}, "14": {"incidence": 859.1}, "14627": {"incidence": None}}
    feed.files["/rest/infectionOverview.jsp"] = json.dumps(overview).encode()
    advisor.set({"sources.saxony.url": f"{feed.url}/rest/", "sources.rki.url": f"{feed.url}/rki.csv"})
    assert advisor.incidence("Dresden", source="saxony") == (1157.4, "2022-02-03")
    assert len(feed.requests) == 2
    feed.files["/rki.csv"] = district_file().encode()
    assert advisor.incidence("Meißen", source="saxony") == (500, "2022-02-03")
