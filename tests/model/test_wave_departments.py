"""Departments under the methods `paper` and `refined`."""

import csv
import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from advisor import Department, Profile, plan, simulate
from advisor.model.measures import EVERYDAY_MEASURES, WAVE_MEASURES, changed, next_values
from advisor.model.wave.department_simulation import infected_until_found
from advisor.model.wave.paper_departments import PaperDepartments
from advisor.model.wave.refined_departments import RefinedDepartments
from advisor.validation.wave_departments import department_accuracy
from tests.deciding import outcome_of
from tests.invented import institute
from tests.model.test_planning import incidences, profiles, shares

METHODS = {"paper": PaperDepartments, "refined": RefinedDepartments}
INSTITUTE = Profile.from_preset("pandemic", departments=institute())


def risk_at(profile, *allocations):
    return METHODS[profile.method](profile).risk_ratios(np.array(allocations, dtype=float))


@st.composite
def sites(draw):
    department = st.fixed_dictionaries(
        {
            "employees": st.integers(2, 12) | st.just(90),
            "contacts": st.sampled_from([None, "low", "high", 0, 4, 30]),
            "vaccinated": st.none() | shares,
            "test_interval": st.sampled_from([None, 1, 3.5, 7]),
            "home_productivity": st.sampled_from([None, 0, 0.5, 1, 1.2]),
            "min_occupancy": st.sampled_from([None, None, 0.3]),
            "max_occupancy": st.sampled_from([None, None, 0.8]),
        }
    )
    departments = draw(st.lists(department, min_size=2, max_size=4))
    return Profile(
        departments=[fields | {"name": f"D{at}"} for at, fields in enumerate(departments)],
        method=draw(st.sampled_from(list(METHODS))),
        beta=draw(st.sampled_from([0, 0.04, 0.1, 1])),
        mixing=draw(shares),
        test_sensitivity=draw(shares),
        visitor_contacts=draw(st.sampled_from([0, 40])),
        infection_limit=draw(st.sampled_from([None, 0.25])),
    )


def test_every_expected_value_comes_out_of_both_methods_and_the_simulation(shared):
    rows = list(csv.DictReader((shared / "expected/departments.csv").read_text().splitlines()))
    assert len(rows) == 10
    for row in rows:
        names = ("employees", "contacts", "vaccinated", "test_interval")
        columns = [[text if text.isalpha() else float(text) for text in row[name].split()] for name in names]
        departments = [
            Department(name=str(at), **dict(zip(names, values, strict=True)))
            for at, values in enumerate(zip(*columns, strict=True))
        ]
        of_site = {name: float(row[name]) for name in ("beta", "mixing", "test_sensitivity")}
        site = Profile(departments=departments, **of_site)
        present = [int(number) for number in row["present"].split()]
        for method in METHODS:
            assert risk_at(replace(site, method=method), present) == pytest.approx([float(row[method])], abs=1e-5), row
        simulated = infected_until_found(site, present, 60_000, np.random.default_rng(0)).mean()
        assert simulated == pytest.approx(float(row["simulated"]), rel=0.04), row


def test_the_institute_keeps_96_percent_of_its_output_where_equal_shares_keep_81():
    answer = plan(INSTITUTE, 500)
    assert answer.allocation(answer.background_present) == [45, 0, 15, 8]
    assert answer.output_curve[answer.background_present] == pytest.approx(0.96, abs=0.005)
    sizes, home = np.array([45, 50, 15, 10]), np.array(INSTITUTE.group_home_productivity)
    alike = np.outer(np.arange(101) / 100, sizes).round()
    most = alike[risk_at(INSTITUTE, *alike) <= 1][-1]
    assert (most + home * (sizes - most)).sum() / 120 == pytest.approx(0.81, abs=0.01)


@given(profiles(), incidences)
def test_one_department_gives_exactly_the_result_of_none(profile, incidence):
    own = {name: getattr(profile, name) for name in ("employees", "vaccinated", "test_interval", "contacts")}
    split = replace(profile, vaccinated=0.1, test_interval=2, contacts=7, departments=[Department(name="All", **own)])
    one, none = outcome_of(split, incidence), outcome_of(profile, incidence)
    assert replace(one, attendance=replace(one.attendance, departments=())) == none


@given(profiles().filter(lambda profile: profile.employees > 1))
def test_the_extension_equals_the_methods_own_formulas_for_one_group(profile):
    site = replace(profile, departments=[Department(name="All", employees=profile.employees)])
    extended = risk_at(site, *([present] for present in range(2, profile.employees + 1)))
    own = plan(profile, 500).risk_curve
    assert np.maximum.accumulate([own[1], *extended]) == pytest.approx(own[1:], rel=1e-7, abs=1e-12)


@settings(max_examples=50)
@given(sites(), incidences)
def test_the_departments_add_up_to_the_total_and_stay_within_their_bounds(site, incidence):
    answer = plan(site, incidence)
    assert np.isfinite(answer.risk_curve).all() and answer.risk_curve[0] == 0
    totals = {"present": answer.recommended_present, "announced_present": answer.announced_present}
    for key, total in totals.items():
        numbers = [department[key] for department in answer.departments()]
        assert sum(numbers) == total
        for number, department in zip(numbers, site.departments, strict=True):
            assert department.fewest_present <= number <= department.most_present


@settings(max_examples=50)
@given(sites(), st.randoms(use_true_random=False))
def test_the_order_of_the_departments_does_not_change_the_risk(site, rng):
    order = rng.sample(range(len(site.departments)), len(site.departments))
    shuffled = replace(site, departments=[site.departments[at] for at in order])
    present = [rng.randint(0, department.employees) for department in site.departments]
    assert risk_at(shuffled, [present[at] for at in order]) == pytest.approx(risk_at(site, present))
    assert plan(shuffled, 500).risk_curve == pytest.approx(plan(site, 500).risk_curve)


def misses_the_best_allocation(rng, method):
    """Whether some allocation within the budget gives more than one person's output more than the advice."""
    departments = [
        Department(
            name=str(at),
            employees=rng.randint(3, 10),
            contacts=rng.uniform(3, 25),
            vaccinated=rng.random(),
            test_interval=rng.choice([1, 3.5, 7, 14]),
            home_productivity=rng.uniform(0, 0.95),
        )
        for at in range(rng.randint(2, 4))
    ]
    site = Profile(departments=departments, method=method, mixing=rng.uniform(0.1, 0.9), beta=rng.uniform(0.04, 0.15))
    every = np.array(list(itertools.product(*(range(part.employees + 1) for part in departments))))
    gains, answer = 1 - np.array(site.group_home_productivity), plan(site, 500)
    best = (every @ gains)[risk_at(site, *every) <= 1].max()
    return best - np.dot(answer.allocation(answer.background_present), gains) > gains.max()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_the_path_is_within_one_persons_output_of_the_best_allocation_in_19_of_20_cases(method):
    rng = random.Random(method)
    missed = sum(misses_the_best_allocation(rng, method) for _ in range(400))
    assert missed <= 400 / 20


@pytest.mark.slow
def test_the_refined_method_is_within_3_percent_on_average_and_10_at_worst():
    result = department_accuracy("refined", 50, 20_000, seed=2026, progress=lambda _: None)
    assert result["profiles"] == 50 and result["mean_error"] <= 0.03 and result["worst_error"] <= 0.1


def test_simulate_plays_the_advised_allocation():
    assert simulate(INSTITUTE, 68, outbreaks=40_000).risk_ratio == pytest.approx(
        risk_at(INSTITUTE, [45, 0, 15, 8])[0], rel=0.06
    )


@pytest.mark.parametrize(("method", "measures"), [("refined", WAVE_MEASURES), ("endemic", EVERYDAY_MEASURES)])
def test_a_measure_applies_to_each_department_and_makes_none_worse(method, measures):
    departments = [
        Department(name="Careful", employees=10, vaccinated=0.9, test_interval=1, contacts=20),
        Department(name="As the site", employees=10),
    ]
    site = Profile(departments=departments, method=method, vaccinated=0.6, contacts=8)
    values = next_values(measures, site, 10).items()
    taken = {measure.field: changed(site, measure.field, value, 10) for measure, value in values}
    assert taken["vaccinated"].group_vaccinated == [0.9, 0.8]
    assert taken["test_interval"].group_test_interval == [1, 7]
    assert taken["contacts"].group_contacts == [15, 6]


def test_the_regions_vaccination_is_compared_with_the_staffs_mean():
    mean = (45 * 0.85 + 50 * 0.75 + 25 * 0.6) / 120
    assert plan(replace(INSTITUTE, regional_vaccinated=mean), 500).staff_incidence == pytest.approx(500)
