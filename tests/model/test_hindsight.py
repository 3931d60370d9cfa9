from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from advisor.model.hindsight import LIMITS, Hindsight, announced_under_each_limit
from tests.deciding import decision_of
from tests.model.test_planning import A, incidences, profiles


@given(profiles(), incidences, st.integers(0, len(LIMITS) - 1))
def test_all_limits_at_once_give_what_a_decision_gives_for_each(profile, incidence, index):
    limited = decision_of(replace(profile, infection_limit=float(LIMITS[index])), incidence)
    assert announced_under_each_limit(decision_of(profile, incidence).front)[index] == limited.announced_present


def test_a_rule_that_is_cheaper_than_every_limit_has_none_of_the_same_cost():
    hindsight = Hindsight()
    hindsight.add_week(decision_of(replace(A, infection_limit=100), 20_000), incidence_that_came=20_000)
    assert hindsight.same_cost is None and hindsight.as_dict()["own_working_days_lost"] == 0
