"""Tables in a unit of their own, with names that look alike, or in a less usual layout. All figures are invented."""

import random

import pytest

from tests.fetchers.forms import saved
from tests.fetchers.reading import File
from tests.invented import FRIDAY, days, sundays

DAYS, SUNDAYS = days("2022-02-03", 28), sundays("2022-01-30", "2021-09-05")


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def towns(*names):
    cases = {"Habo": 10, "Håbo": 40}
    return lines("date,region,cases", [(day, name, cases[name]) for day in SUNDAYS for name in names])


@pytest.mark.parametrize(("cell", "unit", "value"), [("31000000000000", "copies", 3.1e13), ("16.4%", "%", 16.4)])
def test_a_figure_with_a_unit_has_no_limits_of_an_incidence(cell, unit, value):
    table = File(lines("date,load", [(day, cell) for day in SUNDAYS]), incidence_column="load", unit=unit)
    assert table.read().series["all"].values.tolist() == [value] * len(SUNDAYS) and table.warnings() == ""


@pytest.mark.parametrize(
    ("cell", "is_refused"), [("31000000000000", True), ("see note", True), ("", False), ("NA", False)]
)
def test_a_table_fails_if_most_of_its_rows_are_unusable_but_not_if_they_are_empty(cell, is_refused):
    table = File(lines("date,incidence", [(day, 0 if day.day < 8 else cell) for day in SUNDAYS]))
    if is_refused:
        assert "most of its rows cannot be used (17 against 5); row 3: incidence" in table.refusal()
    else:
        assert table.newest() == (0, "2022-01-02")


def test_two_names_that_differ_in_an_accent_stay_apart():
    both = File(towns("Habo", "Håbo"), population={"Habo": 10_000, "Håbo": 20_000})
    assert [both.newest(name)[0] for name in ("Habo", "HÅBO")] == [100, 200]
    assert (
        File(towns("Habo", "Håbo"), population=10_000, repeated="sum", filter={"region": "Habo"}).newest("Habo")[0]
        == 100
    )
    assert File(towns("Håbo"), population=20_000, filter={"region": "Habo"}).newest("Habo")[0] == 200
    assert "can mean" in File(towns("Habo", "Håbo"), population=10_000, filter={"region": "Hábo"}).refusal()
    assert (
        'region "Håbo": population has no entry' in File(towns("Habo", "Håbo"), population={"Habo": 10_000}).warnings()
    )


def test_a_town_never_gets_its_look_alikes_figures_even_after_it_has_left_the_table(advisor):
    advisor.table(towns("Habo", "Håbo"))
    advisor.set({"sources.own.population.Habo": 10_000, 'sources.own.population."Håbo"': 20_000})
    assert [advisor.incidence(name, FRIDAY, "own")[0] for name in ("Habo", "Håbo")] == [100, 200]
    advisor.write("own.dat", towns("Habo") + "2022-02-06,Habo,10\n")
    advisor("fetch own --force --now 2022-02-11")
    assert advisor.incidence("Håbo", "2022-02-11", "own") == (200, "2022-01-30")


@pytest.mark.parametrize(
    "heading", ["daily cases per 100000", "Tägliche Fälle je 100.000", "daily rate (7-day average)"]
)
def test_a_daily_rate_is_not_taken_for_a_weeks_incidence(heading):
    content = lines(f"date,{heading}", [(day, 10) for day in DAYS])
    refusal = File(content, incidence_column=heading).refusal()
    assert "names a daily rate" in refusal and "cases_column and set population = 100000" in refusal
    assert File(content, cases_column=heading, population=100_000).newest()[0] == 70
    assert "names a daily rate" in File(content, incidence_column=heading, per=100_000).warnings()


@pytest.mark.parametrize("heading", ["7-day incidence (updated daily)", "7-Tage-Inzidenz", "Inzidenz pro 100.000"])
def test_an_incidence_that_is_only_published_daily_is_taken(heading):
    assert File(lines(f"date,{heading}", [(day, 10) for day in DAYS]), incidence_column=heading).newest()[0] == 10


@pytest.mark.parametrize("seed", range(12))
def test_each_region_may_have_a_column(seed):
    rows = [[day, 160.5 + at, "provisional", 80.5 + at] for at, day in enumerate(SUNDAYS)]
    table = File(saved([["Date", "North", "Status", "Süd"], *rows], random.Random(seed)), values="incidence")
    assert [table.newest(name) for name in ("North", "Süd")] == [(181.5, "2022-01-30"), (101.5, "2022-01-30")]
    assert len(table.read().series) == 2


def test_columns_of_regions_need_to_be_told_what_they_hold():
    content = lines("date,North,South", [(day, 10, "" if day == DAYS[-1] else 30) for day in DAYS])
    assert 'If each region has a column, set values = "incidence"' in File(content).refusal()
    assert "one population cannot serve 2 regions" in File(content, values="cases", population=1000).refusal()
    table = File(content, values="cases", population={"north": 100_000, "south": 50_000})
    assert [table.newest(name) for name in ("North", "South")] == [(70, "2022-02-03"), (420, "2022-02-02")]


@pytest.mark.parametrize(
    ("header", "month"), [("year,month,day", "%m"), ("Jahr,Monat,Tag", "%-m"), ("YEAR,Month,day", "%B")]
)
def test_a_date_may_stand_in_three_columns(header, month):
    rows = [(day.year, format(day, month), day.day, 10) for day in DAYS]
    table = File(lines(f"{header},cases", [*rows, (2022, 2, 30, 10)]), population=100_000)
    assert table.newest() == (70, "2022-02-03") and '"30.2.2022" is not a date' in table.warnings()


def test_unfinished_days_are_left_out():
    content = lines("date,cases", zip(DAYS, [100] * 25 + [60, 25, 3], strict=True))
    assert File(content, population=100_000).newest() == (488, "2022-02-03")
    assert File(content, population=100_000, unfinished_days=3).newest() == (700, "2022-01-31")
