import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor import InputError, Profile, plan, plan_many
from advisor.model.thresholds import steady_range
from advisor.model.wave.paper import cumulative_infections, infection_curve
from tests import oracle
from tests.deciding import decision_of, outcome_of

A = Profile(employees=100, test_interval=7, home_productivity=0.6, beta="delta")
shares = st.integers(0, 100).map(lambda percent: percent / 100)
incidences = st.sampled_from([0, 100, 1000, 100_000]) | st.integers(1, 50_000).map(lambda tenths: tenths / 10)


def profiles(most=60, methods=("paper", "refined")):
    return st.builds(
        Profile,
        employees=st.integers(1, most),
        vaccinated=shares,
        test_interval=st.integers(2, 28).map(lambda halves: halves / 2),
        home_productivity=shares | st.just(1.3),
        contacts=st.sampled_from(["low", "high", 0, 3, 20, 500]),
        beta=shares | st.sampled_from([0.04, 0.1]),
        vaccine_effect=shares,
        min_occupancy=st.sampled_from([0, 0, 0.3, 1]),
        risk_floor=st.sampled_from([0, 100]),
        risk_ceiling=st.sampled_from([None, 1000]),
        method=st.sampled_from(methods),
        test_sensitivity=shares,
        visitor_contacts=st.sampled_from([0, 0, 40]),
    )


def test_every_expected_scenario_comes_out_of_the_plan_command(shared, advisor):
    rows = list(csv.DictReader((shared / "expected/scenarios.csv").read_text().splitlines()))
    assert len(rows) >= 27
    for row in rows:
        inputs = list(row)[1:9]
        answer = advisor.json("plan", *(f"--{name.replace('_', '-')}={row[name]}" for name in inputs))
        curve = plan(Profile(**{name: _typed(row[name]) for name in inputs[:-1]}), 0).risk_curve
        whole = [len(answer["front"]), answer["background_present"], answer["recommended_present"]]
        assert whole == [int(row[name]) for name in ("front_points", "background_present", "recommended_present")], row
        rest = [answer["rho"], curve[int(row["employees"]) // 2], curve[-1], answer["productivity"]]
        names = ("rho", "risk_ratio_half", "risk_ratio_full", "recommended_productivity")
        assert rest == pytest.approx([float(row[name]) for name in names], abs=1e-6), row


def _typed(text):
    return text if text.isalpha() else float(text)


@given(profiles(methods=["paper"]))
def test_the_risk_curve_equals_the_scalar_oracles(profile):
    assert plan(profile, 500).risk_curve == pytest.approx(oracle.risk_curve(profile), rel=1e-8)


@pytest.mark.parametrize("present", [1, 777, 50_000, 100_000])
def test_the_paper_method_is_numerically_stable_at_100000_employees(present):
    profile = Profile(employees=100_000, contacts=12)
    assert plan(profile, 500).risk_curve[present] == pytest.approx(oracle.paper_risk(profile, present), rel=1e-6)


@given(profiles(most=3000), incidences)
def test_all_results_are_finite_and_in_range(profile, incidence):
    answer = plan(profile, incidence)
    assert np.isfinite(answer.risk_curve).all() and answer.risk_curve[0] == 0
    assert 0 <= answer.rho <= 1 and 0 <= answer.background_present <= profile.employees
    assert profile.fewest_present <= answer.recommended_present <= profile.most_present
    assert all(
        0 <= point.productivity <= 1.3 and 0 <= point.infections <= profile.employees for point in answer.front(50)
    )


@given(profiles(), incidences)
def test_the_front_equals_a_brute_force_one_and_none_of_it_is_dominated(profile, incidence):
    answer = plan(profile, incidence)
    points = oracle.points(profile, incidence, answer.risk_curve)
    brute = [i for i, output, _ in points if all(output > other + 1e-13 for j, other, _ in points if j < i)]
    assert [point.present for point in answer.front()] == brute
    for point in answer.front():
        assert not any(more > point.productivity + 1e-12 and ill < point.infections - 1e-12 for _, more, ill in points)


@given(profiles(), incidences, incidences)
def test_a_higher_incidence_never_lets_more_people_in(profile, one, other):
    assert plan(profile, max(one, other)).recommended_present <= plan(profile, min(one, other)).recommended_present


@given(profiles(), incidences)
def test_the_advice_changes_exactly_at_the_ends_of_its_steady_range(profile, incidence):
    answer = plan(profile, incidence)
    decision = decision_of(profile, incidence)
    more, fewer = steady_range(decision.front, decision.limits_of(profile), decision.recommended_present)

    def advised(at):
        return plan(profile, min(at, 100_000)).recommended_present

    if more is not None:
        assert advised(more * 0.999) > answer.recommended_present
    elif incidence:
        assert advised(1e-3) == answer.recommended_present
    if fewer is not None:
        assert advised(fewer * 1.001 + 1e-6) < answer.recommended_present
    assert advised(((more or 0) + (99_999 if fewer is None else fewer)) / 2) == answer.recommended_present


@given(st.lists(profiles(), max_size=12))
def test_planning_many_at_once_changes_no_result(many):
    for together, profile in zip(plan_many(many, [500] * len(many)), many, strict=True):
        assert together.as_dict() == plan(profile, 500).as_dict()


@pytest.mark.parametrize(
    ("change", "incidence", "present", "limit"),
    [
        ({}, 10, 100, "nothing"),
        ({}, 50, 88, "risk_floor"),
        ({}, 100, 65, "background"),
        ({}, 1000, 65, "background"),
        ({}, 3000, 31, "risk_ceiling"),
        ({"min_occupancy": 0.8}, 500, 80, "over_budget"),
        ({"max_occupancy": 0.57}, 500, 57, "max_occupancy"),
        ({"home_productivity": 1, "min_occupancy": 0.07}, 0, 7, "productivity"),
        ({"risk_floor": 0, "risk_ceiling": None}, 3000, 65, "background"),
        ({"beta": 0}, 500, 100, "nothing"),
        ({}, 0, 100, "nothing"),
        ({"employees": 1}, 500, 1, "nothing"),
        ({"employees": 2}, 500, 1, "background"),
    ],
)
def test_the_recommendation_says_what_limits_it(change, incidence, present, limit):
    answer = plan(replace(A, **change), incidence)
    assert (answer.recommended_present, answer.limited_by) == (present, limit)


def test_a_thinned_front_keeps_its_ends_and_the_points_that_the_advice_names():
    answer = plan(Profile(employees=50_000, contacts=10), 1300)
    front = [point["present"] for point in answer.as_dict()["front"]]
    assert len(front) < 2010 and front == sorted(set(front))
    assert {0, answer.front()[-1].present, answer.recommended_present, answer.background_present} <= set(front)


def test_the_reverse_query_finds_the_least_risky_point_or_none():
    answer = plan(A, 500)
    assert answer.reaching(0.7).present == 26 and answer.at(25).productivity < 0.7
    assert answer.reaching(0.999) is None


def test_scenario_a_gains_most_from_tests_and_then_from_vaccination():
    levers = outcome_of(A, 500).restriction.levers
    assert [tuple(vars(lever).values()) for lever in levers] == [
        ("test_interval", 3.5, 73),
        ("vaccinated", 0.8, 72),
        ("contacts", 9, 69),
    ]
    useless = outcome_of(replace(A, vaccine_effect=0), 500).restriction.levers
    assert "vaccinated" not in [lever.field for lever in useless]


def test_the_extensions_do_what_their_formulas_say():
    assert plan(replace(A, test_sensitivity=0.7), 500).risk_curve == pytest.approx(
        plan(replace(A, test_interval=10), 500).risk_curve
    )
    assert plan(replace(A, regional_vaccinated=0.5), 500).as_dict() == plan(A, 500).as_dict()
    assert plan(replace(A, regional_vaccinated=0.75), 500).rho == pytest.approx(plan(A, 750).rho)
    arrivals, refined = 5 * 50 * 0.024 / 100, replace(A, method="refined")
    assert plan(replace(A, visitor_contacts=50), 1).risk_curve[50] == pytest.approx(0.62257592 * (0.5 + arrivals) / 0.5)
    spread = plan(refined, 1).risk_curve[50]
    assert plan(replace(refined, visitor_contacts=50), 1).risk_curve[50] == pytest.approx(
        spread + arrivals * (1 + spread)
    )


def test_cumulative_infections_follow_the_recursion_and_stay_below_the_staff():
    expected = oracle.infected(A, 100, 40)
    z = [expected[0]]
    for today in expected[1:]:
        z.append(today + z[-1] - today * z[-1] / 100)
    ours = cumulative_infections(infection_curve(A, 100, 40), 100, 0.4)
    daily = 1 - 0.6 ** (1 / 7)
    assert ours == pytest.approx(daily * np.array(z))
    # With E(1) in the overlap, as the paper prints it, the total would pass the staff within these 40 days.
    assert 99 < ours.max() / daily <= 100 + 1e-9


@pytest.mark.parametrize(
    "wrong",
    [{"employees": 0}, {"employees": 1.5}, {"employees": True}, {"vaccinated": math.nan}, {"beta": "alpha"},
     {"min_occupancy": 0.6, "max_occupancy": 0.5}, {"risk_floor": 2000},
     {"regional_vaccinated": 1, "vaccine_effect": 1},
     {"min_occupancy": 0.4, "max_occupancy": 0.5, "employees": 3}],
)  # fmt: skip
def test_a_wrong_profile_names_its_field(wrong):
    with pytest.raises(InputError) as refusal:
        Profile(**{"employees": 10} | wrong)
    assert refusal.value.field == next(iter(wrong))
