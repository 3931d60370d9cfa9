"""Weeks and spans of days, as spreadsheets have them. All tables are invented."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fetchers.tables.weeks import ends_of
from tests.fetchers.own.test_ordinary_tables import workbook
from tests.fetchers.reading import File

JANUARY = "2021-01-12"
WEEKS = [(2020, 51), (2020, 52), (2020, 53), (2021, 1)]


@pytest.mark.parametrize("header", ["KW", "Datum"])
@pytest.mark.parametrize(
    "spelling", ["{0}-{1}", "{1:02}/{0}", "KW {1}/{2}", "{1}. KW {0}", "{0}_{1}", "Week {1}, {0}", "{0}{1:02}"]
)
def test_a_week_can_be_spelt_in_many_ways(header, spelling):
    rows = [f"{spelling.format(year, week, year % 100)};{300 + at}" for at, (year, week) in enumerate(WEEKS)]
    own = File("\n".join([f"{header};Inzidenz", *rows]))
    assert own.newest(today=JANUARY) == (303, "2021-01-10")
    assert own.newest(today="2021-01-05") == (302, "2021-01-03")


@pytest.mark.parametrize("rows", ["2020-11;5\n2020-12;6\n2021-1;7", "11/2020;5\n12/2020;6"])
def test_what_could_be_a_month_is_refused_with_the_setting_that_settles_it(rows):
    own = File(f"Datum;Inzidenz\n{rows}")
    assert "could be a month" in own.refusal()


def test_a_week_that_the_spreadsheet_turned_into_a_month_is_no_day():
    own = File(workbook([["KW", "Inzidenz"], ["52/2020", 40], ["53/2020", 50], [date(2021, 1, 1), 60]]))
    assert "took for a month" in own.warnings()
    assert own.newest(today=JANUARY) == (50, "2021-01-03")


@pytest.mark.parametrize(
    ("rows", "now", "ends"),
    [
        ("2020;52;9\n2020;53;7\n2021;53;4", "2021-01-05", "2021-01-03"),
        ("2020;52;9\n2021;53;11", "2021-01-05", "2021-01-03"),
        ("2021;51;9\n2021;52;8\n2022;52;3", "2022-01-04", "2022-01-02"),
        ("2024;52;9\n2024;1;5\n2025;1;6", "2025-01-07", "2025-01-05"),
    ],
)
def test_the_week_around_new_year_is_whole_under_either_year(rows, now, ends):
    own = File(f"Jahr;KW;Fälle\n{rows}", population=1000, repeated="sum")
    assert own.newest(today=now) == (1100, ends)


def test_a_week_53_at_the_end_of_a_year_that_has_none_is_skipped():
    own = File("Jahr;KW;Inzidenz\n2021;51;9\n2021;52;8\n2021;53;7")
    assert "week 53 of 2021" in own.warnings()


@given(st.integers(2015, 2030), st.sampled_from([27, 36, 40, 46]), st.integers(1, 130), st.booleans())
def test_weeks_beside_their_season_get_their_year(year, first_week, count, newest_first):
    sundays = [date.fromisocalendar(year, first_week, 7) + timedelta(weeks=at) for at in range(count)]
    sundays = sundays[::-1] if newest_first else sundays
    firsts = [day.isocalendar().year - (day.isocalendar().week < first_week) for day in sundays]
    cells = [
        (day.isocalendar().week, f"{first}/{(first + 1) % 100}") for day, first in zip(sundays, firsts, strict=True)
    ]
    kept = [at for at, day in enumerate(sundays) if not 40 <= day.isocalendar().week < first_week]  # nobody lists these
    assert ends_of([cells[at] for at in kept], mmwr=False) == [sundays[at] for at in kept]


def test_a_season_is_an_obvious_column():
    own = File("Saison;KW;Inzidenz\n2020/21;53;310\n2020/21;1;320")
    assert own.newest(today=JANUARY) == (320, "2021-01-10")


@pytest.mark.parametrize(
    "span",
    [
        "28.12.2020 - 03.01.2021",
        "28.12.20-03.01.21",
        "28.12. bis 3.1.2021",
        "28.–03.01.2021",
        "2020-12-28/2021-01-03",
        "12/28/2020 to 1/3/2021",
    ],
)
def test_a_week_from_one_day_to_another_counts_for_its_last(span):
    own = File(f"Woche;Fälle\n{span};12", population=1000)
    assert own.newest(today=JANUARY) == (1200, "2021-01-03")


def test_a_span_that_is_no_week_is_refused():
    own = File("Datum;Fälle\n01.12.2020 - 31.12.2020;12", population=1000)
    assert "which is no week" in own.refusal()


def test_a_sick_note_counts_on_its_first_day():
    notes = ["01.03.2021 bis 19.03.2021", "15.03.2021 bis 21.03.2021", "16.03.2021", "17.03.2021 bis 01.04.2099"]
    own = File(
        "\n".join(["Nr;Dauer", *(f"{at};{note}" for at, note in enumerate(notes))]),
        population=100,
        missing_days="zero",
        date_column="Dauer",
        cases_column="",
        repeated="sum",
    )
    assert own.newest(today="2021-03-19") == (3000, "2021-03-18")
