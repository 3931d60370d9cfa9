import csv
import shlex
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor import InputError, Profile, plan, plan_many
from tests.model.test_usual_week import WINTER, assert_within_the_usual_week_and_the_bounds, parts, sites

KINDS = ["office", "hybrid", "onsite"]
step_lists = st.lists(
    st.sampled_from(["stay_home", "hands", "air", "contacts", "masks", "home_day"]), min_size=1, unique=True
)
with_steps = st.builds(
    lambda site, steps, extra, caution: replace(site, steps=[*steps, *["home_day"] * extra], caution=caution),
    sites(KINDS),
    step_lists,
    st.integers(0, 4),
    st.sampled_from(["careful", "normal", "relaxed"]),
)


def office(**fields):
    return Profile.from_preset("office", **{"employees": 100, **fields})


def taken(result):
    return [step["name"] for step in result["steps"] if step["taken"]]


def steps_for(profile, illness, before=0):
    return taken(plan(profile, illness, before).results())


def test_every_expected_row_comes_out_of_the_plan_command(advisor, shared):
    with (shared / "expected/steps.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 14
    for row in rows:
        incidence = "; ".join(f"{name}={row.pop(name)}" for name in WINTER)
        result = advisor.json("plan", *shlex.split(flags := row.pop("flags")), "--incidence", incidence)
        present = [department["present"] for department in result["departments"] or ()] or [result["announced_present"]]
        assert (" ".join(taken(result)), " ".join(map(str, present))) == (row.pop("steps_taken"), row.pop("present"))
        result["saved_low"], result["saved_high"] = result["sick_days_saved_range"]
        assert {key: f"{result[key]:.3f}" for key in row} == row, flags
        assert result["recommended_present"] == result["allowed_present"] == sum(present)
        assert result["measures"] == result["levers"] == []


@given(with_steps, parts, st.floats(1, 3), st.integers(0, 6))
def test_more_illness_never_takes_fewer_steps(profile, illness, factor, before):
    more = {name: factor * value for name, value in illness.items()}
    assert len(steps_for(profile, more, before)) >= len(steps_for(profile, illness, before))


@given(with_steps, parts)
def test_no_advice_exceeds_the_usual_week_or_leaves_the_bounds(profile, illness):
    assert_within_the_usual_week_and_the_bounds(profile, illness)


@given(parts)
def test_halving_beta_changes_a_default_offices_count_of_steps_by_at_most_one(illness):
    assert abs(len(steps_for(office(), illness)) - len(steps_for(office(beta=0.005), illness))) <= 1


@given(with_steps, parts)
def test_the_saving_lies_within_its_range(profile, illness):
    result = plan(profile, illness).results()
    least, most = result["sick_days_saved_range"]
    assert 0 <= least <= result["sick_days_usual"] - result["sick_days"] + 1e-12 <= most + 2e-12


@given(with_steps, parts)
def test_rho_the_front_and_the_background_occupancy_are_those_without_steps(profile, illness):
    ours, without = plan(profile, illness).as_dict(), plan(replace(profile, steps=()), illness).as_dict()
    assert [ours[key] for key in ("rho", "front", "background_present")] == [
        without[key] for key in ("rho", "front", "background_present")
    ]
    assert ours["sick_days_usual"] == pytest.approx(without["sick_days_usual"])


def test_planning_many_at_once_changes_no_result():
    many = [
        office(),
        Profile(employees=9),
        office(steps="masks", employees=7),
        Profile.from_preset("hybrid", employees=60),
    ]
    assert [planned.as_dict() for planned in plan_many(many, [WINTER] * 4)] == [
        plan(site, WINTER).as_dict() for site in many
    ]


@pytest.mark.parametrize(
    ("level_number", "before", "count"), [(7.6, 0, 2), (7.0, 0, 0), (7.0, 1, 1), (7.0, 5, 2), (6.7, 5, 0)]
)
def test_steps_are_kept_through_a_small_dip(level_number, before, count):
    profile = office(steps="hands,air,masks")
    assert len(steps_for(profile, {"other": level_number / 0.8 * 1000, "covid": 0}, before)) == count


@pytest.mark.parametrize(
    ("fields", "left"),
    [
        ({"air_changes": 30, "masks": 0.5, "stay_home_when_ill": 1}, ["hands", "contacts", "home_day"]),
        ({"min_occupancy": 0.9}, ["stay_home", "hands", "air", "contacts", "masks"]),
        ({"home_productivity": 0}, ["stay_home", "hands", "air", "contacts", "masks"]),
        ({"employees": 1}, []),
    ],
)
def test_a_step_that_changes_nothing_or_breaks_the_bounds_is_passed_over(fields, left):
    result = plan(office(steps="stay_home,hands,air,contacts,masks,home_day", **fields), WINTER).results()
    assert [step["name"] for step in result["steps"]] == left


@pytest.mark.parametrize(
    ("fields", "illness", "limited_by", "days"),
    [
        ({}, WINTER, "nothing", 5),
        ({"usual_days": 4}, WINTER, "usual_week", 4),
        ({"max_occupancy": 0.6}, WINTER, "usual_week", 3),
        ({"steps": "home_day", "usual_days": 2.5}, WINTER, "steps", 1.5),
        ({"sick_day_limit": 0, "risk_floor": 0, "risk_ceiling": 0}, WINTER, "nothing", 5),
    ],
)
def test_the_outcome_names_what_limits_the_number(fields, illness, limited_by, days):
    result = plan(office(**fields), illness).results()
    assert (result["limited_by"], result["days_on_site"]) == (limited_by, days)


@pytest.mark.parametrize(
    "wrong",
    [
        {"steps": "hands,pray"},
        {"steps": ["air", "air"]},
        {"steps": 3},
        {"steps": ["home_day"] * 11},
        {"caution": "bold"},
    ],
)
def test_a_wrong_value_names_its_field(wrong):
    with pytest.raises(InputError) as refusal:
        office(**wrong)
    assert refusal.value.field == next(iter(wrong))
