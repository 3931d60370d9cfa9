import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from advisor import Department, InputError, Profile, plan
from tests.invented import ADVENT
from tests.servers import text_of

WINTER = {"influenza": 2000, "covid": 200, "other": 6800}
days = st.integers(1, 10).map(lambda halves: halves / 2)
homes = st.sampled_from([0, 0.6, 0.95, 1, 1.1])
parts = st.fixed_dictionaries({name: st.integers(0, 9000) for name in WINTER})
bounds = {"min_occupancy": st.sampled_from([0, 0, 0.3]), "max_occupancy": st.sampled_from([1, 1, 0.7])}
department = st.fixed_dictionaries(
    {"employees": st.integers(4, 40), "usual_days": st.none() | days, "home_productivity": st.none() | homes, **bounds}
)


@st.composite
def sites(draw, presets):
    preset = draw(st.sampled_from(presets))
    fields = draw(st.fixed_dictionaries({"usual_days": days, "home_productivity": homes, **bounds}))
    departments = draw(st.lists(department, max_size=3)) if preset not in ("paper", "pandemic") else []
    fields["departments"] = [Department(name=str(at), **department) for at, department in enumerate(departments)]
    try:
        return Profile.from_preset(preset, employees=None if departments else draw(st.integers(1, 150)), **fields)
    except InputError:
        return assume(False)


def assert_within_the_usual_week_and_the_bounds(profile, illness):
    result = plan(profile, illness).as_dict()
    for key in ("recommended_present", "allowed_present", "announced_present"):
        assert profile.fewest_present <= result[key] <= result["usual_present"] <= profile.most_present
    assert result["days_on_site"] <= result["usual_days"]
    for given_as, reported in zip(profile.departments, result["departments"] or (), strict=True):
        at_home = profile.home_productivity if given_as.home_productivity is None else given_as.home_productivity
        unbounded = int(given_as.employees * (given_as.usual_days or (profile.usual_days if at_home else 5)) / 5 + 0.5)
        assert given_as.fewest_present <= reported["announced_present"] <= given_as.most_present
        assert reported["announced_present"] <= max(unbounded, given_as.fewest_present)


@given(sites(["paper", "pandemic", "everyday"]), parts)
def test_no_advice_exceeds_the_usual_week_or_leaves_the_bounds(profile, illness):
    assert_within_the_usual_week_and_the_bounds(profile, illness)


@pytest.mark.parametrize("method", ["paper", "refined", "endemic"])
def test_a_quiet_week_is_the_usual_one(method):
    result = plan(Profile(employees=61, usual_days=2.5, method=method), 1).as_dict()
    assert (result["announced_present"], result["limited_by"]) == (31, "usual_week")
    assert (result["days_on_site"], result["working_days_lost"]) == (2.5, 0)


def test_costs_are_told_against_the_usual_week(advisor, smtp):
    advisor.everyday()
    advisor("org add Acme --email a@example.org --employees 100 --usual-days 4 --sick-day-limit 1")
    advisor.run(ADVENT)
    (week,) = advisor.history()
    assert week["working_days_lost"] == pytest.approx(0.05 * 5 * (80 - week["announced_present"]))
    saved = week["sick_days_usual"] - week["sick_days"]
    assert f"Against your usual week, this saves about {saved:.1g} sick days" in text_of(smtp.messages[0])


def test_under_endemic_those_who_cannot_work_from_home_are_never_sent_there():
    shop = Profile.from_preset("everyday", employees=18, home_productivity=0, visitor_contacts=600)
    assert plan(shop, WINTER).recommended_present == 18
    floor = Department(name="Floor", employees=60, home_productivity=0, contacts=30)
    plant = Profile.from_preset("everyday", departments=[floor, Department(name="Desks", employees=40)])
    assert [department["present"] for department in plan(plant, WINTER).departments()] == [60, 0]
    assert plan(Profile(employees=100, home_productivity=0), 500).recommended_present < 100


@pytest.mark.parametrize(
    "flags",
    [
        "--employees 100 --usual-days 2",
        "--department 'A; employees=50; usual_days=1' --department 'B; employees=50'",
    ],
)
def test_a_usual_week_below_the_sites_minimum_is_refused(advisor, flags):
    refusal = advisor(f"org add Acme --preset everyday --email a@example.org --min-occupancy 80% {flags}", status=2)
    assert "usual_days: gives " in refusal.stderr
    assert "min_occupancy asks for at least 80" in refusal.stderr
    assert advisor.json("org list") == []
