"""A level from any weekly figure."""

import csv
import random
from datetime import date, timedelta

import pytest

from advisor import Profile
from advisor.domain.figure import Figure, Indicator
from advisor.domain.weeks import month_of
from advisor.incidence.indicators import with_level
from advisor.model.deciding import decide
from advisor.model.everyday.indicator import History, Scale, parts_for
from tests.deciding import outcome_of
from tests.invented import seasonal, sundays

OFFICE = Profile.from_preset("office", employees=100)
ORIGIN = Figure(source="own", regions=(("all", 1.0),), beta=0.01, indicator=Indicator(unit=None))


def figure_on(today, weeks):
    return with_level(ORIGIN, weeks, today, today + timedelta(days=3), max_age=28)


def told(today, weeks):
    if not (figure := figure_on(today, weeks)).current:
        return None
    outcome = decide([figure.case_for(OFFICE)])[0].outcome()
    return outcome.steps_taken, [week.level for week in outcome.outlook]


def random_table(rng):
    """Some have whole numbers and many zeros, some pause in summer, and some are short."""
    first = date(2022, 7, 3) + timedelta(weeks=rng.choice([0, 0, 60, 100]))
    digits, pauses, lowest = rng.choice([0, 2]), rng.random() < 0.3, rng.choice([0.4, 5, 900])
    weeks = (day for day in sundays("2026-01-04", str(first)) if not (pauses and 5 <= day.month <= 9))
    table = {day.toordinal(): round(seasonal(day, lowest) * rng.lognormvariate(0, 0.4), digits) for day in weeks}
    return table, date(2025, 1, 3) + timedelta(weeks=rng.randrange(52))


@pytest.mark.parametrize("seed", range(60))
def test_neither_a_factor_nor_a_figure_of_today_or_later_changes_a_level_or_a_step(seed):
    rng = random.Random(seed)
    weeks, today = random_table(rng)
    factor = rng.choice([0.001, 0.7, 3, 1e4])
    assert told(today, {day: factor * value for day, value in weeks.items()}) == told(today, weeks)
    assert told(today, {day: value for day, value in weeks.items() if day < today.toordinal()}) == told(today, weeks)


@pytest.mark.parametrize("seed", range(6))
def test_a_higher_expected_figure_never_takes_fewer_steps(seed):
    rng = random.Random(seed)
    scale, month = Scale(*sorted(rng.sample(range(30), 3))), rng.randint(1, 12)
    profile = Profile.from_preset(rng.choice(["office", "hybrid", "onsite"]), employees=rng.randint(5, 200))
    counts = [len(outcome_of(profile, parts_for(scale.level_number(at), month)).steps_taken) for at in range(45)]
    assert counts == sorted(counts) and counts[0] == 0 < counts[-1]


@pytest.mark.parametrize(
    ("first", "last", "value", "why"),
    [
        ("2024-07-07", "2025-01-19", seasonal, {"weeks_missing": 23}),
        ("2022-07-03", "2025-01-19", lambda day: 0.0, {"too_even": True}),
        ("2022-07-03", "2024-12-22", seasonal, {}),
    ],
)
def test_a_short_a_flat_or_an_old_series_gives_no_level(first, last, value, why):
    figure = figure_on(date(2025, 1, 24), {day.toordinal(): value(day) for day in sundays(last, first)})
    assert not figure.current and figure.indicator == Indicator(unit=None, **why)


def test_the_expected_values_on_the_publishers_files(advisor, shared, data):
    files = {"cdc": "cdc/daily_four_places.csv", "ecdc": "ecdc/ILIARIRates.csv"}
    advisor.set({f"sources.{name}.url": data / file for name, file in files.items()})
    rows = list(csv.DictReader((shared / "expected/indicator.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        question = f"plan --preset office --employees 100 --region {row['region']} --now {row['today']}T12:00"
        if not row["level"]:
            assert "a level needs 52 weeks" in advisor(question, status=1).stderr
            continue
        found = advisor.json(question)
        numbers = found["indicator"]["newest"], found["indicator"]["expected"], found["level_number"]
        assert numbers == pytest.approx([float(row[key]) for key in ("newest", "expected", "level_number")], rel=0.005)
        assert (found["week_start"], found["level"]) == (row["week_start"], row["level"])
        assert found["indicator"]["assumed"] == (row["assumed"] == "true")
        assert sum(step["taken"] for step in found["steps"]) == int(row["steps_taken"])


def assumed(weeks, today, others_report=False):
    history = History.of(
        dict.fromkeys(map(date.toordinal, weeks), 1.0), today.toordinal(), month_of, lambda: others_report
    )
    return {date.fromordinal(day) for day in history.assumed}


@pytest.mark.parametrize("seed", range(60))
def test_one_more_week_never_changes_what_is_assumed_of_an_earlier_summer(seed):
    rng = random.Random(seed)
    gaps = {year: rng.choice([(), (6, 7, 8), (7,), (5, 6, 7, 8, 9), (8,)]) for year in range(2022, 2027)}
    today = date(2025, 4, 4) + timedelta(weeks=rng.randrange(90))
    weeks = [day for day in sundays(str(today - timedelta(days=5))) if day.month not in gaps[day.year]]
    weeks = weeks[: len(weeks) - rng.choice([1, 1, 8])]
    others_report = rng.random() < 0.5
    for added in sundays(str(today - timedelta(days=5)), str(weeks[-1] + timedelta(weeks=1))):
        before, after = (assumed(series, today, others_report) for series in (weeks, [*weeks, added]))
        running = today.year - (today.month < 4)
        assert {day for day in before ^ after if day.year < min(added.year, running)} == set()


def test_a_first_july_leaves_the_earlier_summers_filled():
    winters = [day for day in sundays("2026-05-17", "2022-10-02") if not 6 <= day.month <= 9]
    filled = assumed([*winters, date(2026, 7, 5)], date(2026, 10, 16))
    assert {day.year for day in filled} == {2023, 2024, 2025} and {day.month for day in filled} == {6, 7, 8, 9}


@pytest.mark.parametrize(
    ("today", "others_report", "is_paused"),
    [
        ("2026-07-10", True, True),
        ("2026-07-10", False, False),
        ("2026-06-12", True, False),
        ("2026-11-06", True, False),
    ],
)
def test_a_first_pause_counts_once_the_series_is_old_while_others_go_on(today, others_report, is_paused):
    assert bool(assumed(sundays("2026-05-17"), date.fromisoformat(today), others_report)) == is_paused


def test_a_place_that_stops_in_may_has_advice_in_july_only_if_another_place_goes_on(advisor):
    def rows(place, last):
        return "".join(f"{day},{place},{seasonal(day)}\n" for day in sundays(last))

    plan = "plan --preset office --employees 50 --source own --region North --now 2026-07-10"
    advisor.table("date,region,incidence\n" + rows("North", "2026-05-17") + rows("South", "2026-12-20"))
    assert advisor.json(plan)["level"] == "low"
    advisor.table("date,region,incidence\n" + rows("North", "2026-05-17") + rows("South", "2026-05-24"), decimal=".")
    assert "no current figure" in advisor(plan, status=1).stderr
