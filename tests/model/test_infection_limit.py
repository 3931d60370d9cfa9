from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor import Profile, plan
from advisor.model.profile_warnings import profile_warnings
from tests.model.test_planning import A, incidences, profiles

limits = st.sampled_from([0, 0.01, 0.25, 1, 100]) | st.integers(1, 300).map(lambda hundredths: hundredths / 100)


@pytest.mark.parametrize(
    ("limit", "present"), [(0.25, [100, 97, 65, 42, 24, 8]), (None, [88, 65, 65, 65, 65, 31])], ids=["limit", "default"]
)
def test_scenario_a_under_both_rules(limit, present):
    profile = replace(A, infection_limit=limit)
    assert [plan(profile, incidence).announced_present for incidence in (50, 100, 250, 500, 1000, 3000)] == present


def test_a_limit_replaces_the_floor_and_the_ceiling_but_not_the_background_risk():
    limited = replace(A, infection_limit=0.25, risk_floor=900, risk_ceiling=900)
    answer, default = plan(limited, 500), plan(A, 500)
    assert (answer.recommended_present, answer.limited_by, answer.budget) == (42, "infection_limit", 250)
    assert (answer.rho, answer.background_present) == (default.rho, default.background_present)
    assert profile_warnings(limited) == []


@given(profiles(), limits, incidences)
def test_the_advised_infections_are_within_the_limit_or_the_site_is_over_budget(profile, limit, incidence):
    answer = plan(replace(profile, infection_limit=limit), incidence)
    within = answer.at(answer.announced_present).infections <= limit * profile.employees / 100 * (1 + 1e-9)
    assert within or (answer.limited_by, answer.announced_present) == ("over_budget", profile.fewest_present)
    assert answer.limited_by not in ("risk_floor", "background", "risk_ceiling")


@given(profiles(), limits, incidences, incidences)
def test_a_higher_incidence_never_allows_more_people(profile, limit, one, other):
    low, high = (plan(replace(profile, infection_limit=limit), incidence) for incidence in sorted((one, other)))
    for number in ("allowed_present", "recommended_present", "announced_present"):
        assert getattr(high, number) <= getattr(low, number)


def test_everyday_illness_ignores_the_limit_with_a_warning():
    plain = Profile.from_preset("everyday", employees=100)
    limited = replace(plain, infection_limit=0.01)
    assert plan(limited, 9000).as_dict() == plan(plain, 9000).as_dict()
    assert [str(warning) for warning in profile_warnings(limited)] == [
        "infection_limit: has no effect under the method endemic"
    ]
