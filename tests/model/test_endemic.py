import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor import InputError, Profile, plan, simulate
from advisor.model.measures import changed
from tests.deciding import outcome_of

WINTER = {"influenza": 2000, "covid": 200, "other": 6800}
shares = st.integers(0, 100).map(lambda percent: percent / 100)
parts = st.fixed_dictionaries({name: st.integers(0, 12_000) for name in WINTER})


def office(**changes):
    return Profile.from_preset("everyday", **{"employees": 100, **changes})


def profiles(methods=("endemic",)):
    return st.builds(
        office,
        method=st.sampled_from(methods),
        employees=st.integers(1, 150),
        contacts=st.sampled_from(["low", 0, 4, 10, 40]),
        beta=st.sampled_from([0.005, 0.01, 0.04]),
        vaccinated=shares,
        test_interval=st.sampled_from([1, 3.5, 7, 14]),
        home_productivity=st.sampled_from([0.6, 0.95, 0.995, 1, 1.1]),
        air_changes=st.integers(0, 20),
        masks=shares,
        stay_home_when_ill=shares,
        sick_day_limit=st.sampled_from([None, 0, 0.5, 2, 5]),
        visitor_contacts=st.sampled_from([0, 50]),
    )


def test_every_expected_row_holds_to_its_printed_digits(shared):
    with (shared / "expected/endemic.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 15
    for row in rows:
        name, _, value = row.pop("change").partition("=")
        result = plan(office(**{name: float(value)} if value else {}), WINTER).as_dict()
        assert {key: f"{result[key]:.{len(text.partition('.')[2])}f}" for key, text in row.items()} == row, name


@given(
    profiles(("endemic", "paper", "refined")),
    parts,
    st.sampled_from(["air_changes", "masks", "stay_home_when_ill"]),
    shares,
)
def test_more_air_masks_or_staying_home_never_raises_the_risk(profile, parts, name, step):
    now = getattr(profile, name)
    better = replace(profile, **{name: now + step * ((30 if name == "air_changes" else 1) - now)})
    before, after = plan(profile, parts), plan(better, parts)
    assert np.all(after.risk_curve <= before.risk_curve * (1 + 1e-9))
    assert after.allowed_present >= before.allowed_present


@given(profiles(), parts, shares)
def test_a_lower_limit_never_admits_more_people(profile, parts, share):
    before, after = (
        plan(profile, parts),
        plan(
            replace(profile, sick_day_limit=share * (5 if profile.sick_day_limit is None else profile.sick_day_limit)),
            parts,
        ),
    )
    assert after.recommended_present <= before.recommended_present and after.allowed_present <= before.allowed_present
    limit = after.profile.sick_day_limit * profile.employees / 100
    assert after.sick_days(after.allowed_present) <= limit * (1 + 1e-9)


@given(profiles(), parts)
def test_the_parts_add_up(profile, parts):
    whole, alone = plan(profile, parts), [plan(profile, {name: value}) for name, value in parts.items()]
    everybody = profile.employees
    assert whole.incidence == sum(whole.parts.values()) == sum(parts.values())
    if whole.at(everybody).infections < everybody:
        assert whole.sick_days(everybody) == pytest.approx(sum(single.sick_days(everybody) for single in alone))
        assert whole.at(everybody).infections == pytest.approx(sum(single.at(everybody).infections for single in alone))


@given(profiles(), parts)
def test_a_measure_gives_what_the_changed_profile_is_told(profile, parts):
    measures = outcome_of(profile, parts).restriction.measures
    for measure in measures:
        assert plan(changed(profile, measure.field, measure.value, 0), parts).announced_present == measure.present
    assert [measure.sick_days_saved for measure in measures] == sorted(
        (measure.sick_days_saved for measure in measures), reverse=True
    )


@pytest.mark.parametrize("method", ["paper", "refined", "endemic"])
def test_air_and_masks_scale_beta_in_every_method_and_simulation(method):
    profile = office(method=method, beta=0.05, air_changes="good", masks=0.5)
    same = office(method=method, beta=0.05 * (0.5 + 1.5 / 7) * 0.85**2)
    assert plan(profile, WINTER).risk_curve == pytest.approx(plan(same, WINTER).risk_curve)
    assert simulate(profile, 80).risk_ratio == pytest.approx(simulate(same, 80).risk_ratio)


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({}, 0.02),
        ({"test_interval": 2, "beta": 0.03, "visitor_contacts": 99}, 0.04),
        ({"employees": 6, "beta": 0.04}, 0.08),  # a tiny site that one chain nearly fills is the formula's worst case
    ],
)
@pytest.mark.slow
def test_the_formula_agrees_with_the_simulation(changes, error):
    profile = office(**changes)
    present = round(0.8 * profile.employees)
    played = simulate(profile, present, outbreaks=150_000, parts=WINTER)
    assert plan(profile, WINTER).at(present).risk_ratio == pytest.approx(played.risk_ratio, rel=error)


def test_the_other_methods_take_the_sum_of_the_parts():
    summed, split = (plan(Profile(employees=50), incidence).as_dict() for incidence in (9000, WINTER))
    assert summed | {"parts": WINTER, "level": "very_high", "level_number": 11.94} == split
    assert summed["sick_days"] is None


@pytest.mark.parametrize("wrong", [{}, {"rsv": 1}, {"covid": -1}, {"covid": 60_000, "other": 60_000}])
def test_wrong_parts_are_refused(wrong):
    with pytest.raises(InputError, match="incidence"):
        plan(office(), wrong)
