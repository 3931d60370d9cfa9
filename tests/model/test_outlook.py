"""The weeks ahead."""

import csv
import math
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor import Profile
from advisor.model.everyday.sick_days import people_off_at_most
from tests.mail.advised import advised, estimated

STATES = {"NW": "Nordrhein-Westfalen", "SN": "Sachsen", "BY": "Bayern"}
ILL = st.floats(500, 14_000)


def test_each_week_of_the_outlook_matches_its_expected_values(advisor, real_winters, shared):
    rows = list(csv.DictReader((shared / "expected/outlook.csv").read_text().splitlines()))
    for state, today in {(row["state"], row["today"]) for row in rows}:
        outlook = advisor.json(f"plan --preset office --employees 100 --region {STATES[state]} --now {today}")[
            "outlook"
        ]
        expected = [row for row in rows if (row["state"], row["today"]) == (state, today)]
        for week, row in zip(outlook, expected, strict=True):
            assert (week["week_start"], week["people_off_at_most"]) == (
                row["week_start"],
                int(row["people_off_at_most"]),
            )
            for name in ("level_number", "people_off"):
                assert week[name] == pytest.approx(float(row[name]), rel=0.005)


@given(
    st.sampled_from(["office", "hybrid", "onsite"]),
    st.integers(2, 400),
    ILL,
    ILL,
    st.lists(ILL, min_size=5, max_size=5),
)
def test_the_first_week_is_the_advice_and_steps_come_only_where_none_are_taken(preset, employees, before, now, later):
    _, advice = advised(
        Profile.from_preset(preset, employees=employees), estimated(before), estimated(now, later=later)
    )
    week = advice.as_dict()
    first = week["outlook"][0]
    assert [first[name] for name in ("week_start", "level", "level_number")] == [
        week[name] for name in ("week_start", "level", "level_number")
    ]
    assert first["people_off"] == pytest.approx(week["expected_sick_days"] / 5, abs=1e-4)
    near = [ahead["week_start"] for ahead in week["outlook"][1:] if 1.1 * ahead["level_number"] >= 7.5]
    assert week["steps_coming"] == (near[0] if near and week["steps"] and not advice.outcome.steps_taken else None)
    assert week["outlook"][5]["week_start"] == str(advice.week_start + timedelta(weeks=5))


@pytest.mark.parametrize("mean", [0, 0.02, 0.3, 1.5, 12, 2000])
def test_the_bound_is_the_95th_percentile(mean):
    def chance(people, shape=1 / 0.09):
        ways = math.lgamma(people + shape) - math.lgamma(shape) - math.lgamma(people + 1)
        return math.exp(ways) * (shape / (shape + mean)) ** shape * (mean / (shape + mean)) ** people

    most = people_off_at_most(mean, employees=100_000)
    assert sum(map(chance, range(most))) < 0.95 <= sum(map(chance, range(most + 1)))
    assert people_off_at_most(mean, employees=2) == min(most, 2)


def test_a_typed_incidence_has_a_level_number_and_no_outlook(advisor):
    week = advisor.json('plan --preset office --employees 9 --incidence "influenza=1000; other=5000"')
    assert (week["level_number"], week["outlook"], week["steps_coming"]) == (7, None, None)
