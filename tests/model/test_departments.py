import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor import Department, InputError, Profile, plan, simulate
from advisor.model.everyday.diseases import DISEASES
from advisor.model.everyday.spread import spread_among_departments
from advisor.model.rota import days_on_site

WINTER = {"influenza": 2000, "covid": 200, "other": 6800}
PLANT = [
    Department(name="Production", employees=30, contacts=8, min_occupancy=1),
    Department(name="Sales", employees=20, contacts=15, home_productivity=0.85),
    Department(name="Office", employees=25, contacts=8, home_productivity=0.97, min_occupancy=0.2),
]
OWN_HABITS = {"vaccinated": 0.6, "test_interval": 3.5}


def everyday(**fields):
    return Profile.from_preset("everyday", **fields)


def test_the_plant_gets_a_number_for_each_department():
    result = plan(everyday(departments=PLANT), WINTER).as_dict()
    assert [department["present"] for department in result["departments"]] == [30, 18, 11] and result["employees"] == 75
    figures = [
        round(result["sick_days"], 3),
        round(result["productivity"], 5),
        round(result["sick_days_with_everybody"], 3),
    ]
    assert figures == [1.426, 0.98663, 1.987]


@pytest.mark.parametrize(
    "own", [{}, {"contacts": 14, "home_productivity": 0.7, "min_occupancy": 0.3, "max_occupancy": 0.9}, OWN_HABITS]
)
@pytest.mark.parametrize("people", [1, 7, 100, 3000])
def test_one_department_gives_exactly_the_result_of_none(own, people):
    own = own if people > 1 else {}
    alone, split = (
        everyday(employees=people, **own),
        everyday(departments=[Department(name="All", employees=people, **own)]),
    )
    assert plan(split, WINTER).as_dict() | {"departments": None} == plan(alone, WINTER).as_dict()


def random_site(rng):
    departments = [
        Department(
            name=str(at),
            employees=rng.randint(2, 9),
            contacts=rng.uniform(3, 20),
            home_productivity=rng.uniform(0.6, 0.99),
            min_occupancy=rng.choice([0, 0, 0.3]),
            max_occupancy=rng.choice([1, 1, 0.8]),
        )
        for at in range(rng.randint(2, 4))
    ]
    return everyday(departments=departments, sick_day_limit=rng.uniform(0.8, 2.5), mixing=rng.uniform(0.1, 0.9))


@pytest.mark.parametrize("seed", range(60))
def test_the_limits_hold_and_the_best_of_all_allocations_is_less_than_a_person_better(seed):
    site = random_site(random.Random(seed))
    answer = plan(site, WINTER)
    ranges = [range(department.fewest_present, department.most_present + 1) for department in site.departments]
    every = np.array(list(itertools.product(*ranges)), dtype=float)
    spread, shares = (
        spread_among_departments(site, every, DISEASES.values()),
        np.array(answer.mix.risk_weights),
    )
    sick_days = answer.staff_incidence / 1000 * (shares * [disease.sick_days for disease in DISEASES.values()]) @ spread
    within = (sick_days <= site.sick_day_limit + 1e-9) & (shares @ spread <= 1 + 1e-9)
    gains = (1 - np.array(site.group_home_productivity)) / site.employees
    sizes = np.array([department.employees for department in site.departments])
    productivity = (1 - (sizes - every) @ gains) * (1 - sick_days / 500)

    (ours,) = np.flatnonzero((every == [department["present"] for department in answer.departments()]).all(axis=1))
    assert answer.recommended.productivity == pytest.approx(productivity[ours])
    assert within[ours] == within.any() == (answer.limited_by != "over_budget")
    assert not within.any() or productivity[within].max() - productivity[ours] < gains.max()


@pytest.mark.parametrize("count", [2, 5, 12])
@pytest.mark.slow
def test_the_formula_agrees_with_the_simulation(count):
    departments = [
        Department(name=str(at), employees=8 + 5 * at, contacts=16 - at, home_productivity=0.8 + at / 80)
        for at in range(count)
    ]
    site = everyday(departments=departments, beta=0.02)
    present = round(0.8 * site.employees)
    played = simulate(site, present, outbreaks=150_000, parts=WINTER)
    assert plan(site, WINTER).at(present).risk_ratio == pytest.approx(played.risk_ratio, rel=0.03)


@pytest.mark.slow
def test_a_departments_own_vaccination_and_tests_agree_with_the_simulation():
    departments = [
        Department(name="Tested", employees=40, contacts=25, test_interval=1, vaccinated=0),
        Department(name="Vaccinated", employees=30, contacts=6, vaccinated=0.95),
    ]
    site, flu = everyday(departments=departments, beta=0.02, vaccine_effect=0.8, test_sensitivity=1), {"influenza": 900}
    ours = plan(site, flu).at(70).risk_ratio
    assert ours == pytest.approx(simulate(site, 70, outbreaks=200_000, parts=flu).risk_ratio, rel=0.03)
    for name in ("vaccinated", "test_interval"):
        as_the_site = [replace(department, **{name: None}) for department in departments]
        assert plan(replace(site, departments=as_the_site), flu).at(70).risk_ratio != pytest.approx(ours, rel=0.05)


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"departments": [*PLANT, Department(name="sales ", employees=1)]}, "there twice"),
        ({"departments": PLANT, "employees": 80}, "add up to 75"),
        ({"departments": PLANT, "max_occupancy": 0.4}, "at least 35 on site, but at most 30"),
        ({"departments": [Department(name=str(at), employees=1) for at in range(31)]}, "limit of 30"),
    ],
)
def test_contradictions_are_refused(fields, said):
    with pytest.raises(InputError, match=said):
        everyday(**fields)


@given(st.integers(1, 60).flatmap(lambda n: st.tuples(st.just(n), st.integers(0, n))), st.integers(100_000, 110_000))
def test_a_rota_has_the_number_each_day_is_even_and_moves_on(group, week):
    people, present = group
    weeks = np.array([list(days_on_site(people, present, week + later)) for later in range(people + 1)])
    days = weeks.sum(axis=2)
    assert (weeks.sum(axis=1) == present).all() and np.ptp(days, axis=1).max() <= 1
    if 0 < present < people:
        assert (weeks[1:, :, 4] != weeks[:-1, :, 4]).any(axis=1).all()
    if np.ptp(days[0]):
        assert (days[1:] != days[:-1]).any(axis=1).all()
    assert (weeks[:people].sum(axis=0) == present).all()  # in the long run, everybody has had each weekday alike
