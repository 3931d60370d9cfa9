import pytest

from tests.invented import WINTER

ADD = "org add Acme --email a@example.org --employees 100"


def fields(advisor, *names, of="Acme"):
    shown = advisor.json("org show", of)
    return [shown[name] for name in names]


def test_init_sets_a_preset_only_when_asked(advisor):
    for flags, method in (("", "paper"), ("--preset Everyday", "endemic")):
        advisor.config.unlink()
        advisor(f"init {flags}")
        assert (advisor.json("plan --employees 9 --incidence 5")["sick_days"] is None) == (method == "paper")


def test_a_preset_fills_what_is_not_given_and_a_later_setting_changes_no_organization(advisor):
    advisor(f"{ADD} --preset everyday --contacts 12")
    names = ("source", "region", "method", "contacts", "vaccinated", "sick_day_limit", "beta")
    assert fields(advisor, *names) == ["respiratory", "00", "endemic", 12, 0.15, 2, None]
    advisor.set({"preset": "pandemic"})
    advisor("org edit Acme --masks 10% --contacts ''")
    assert fields(advisor, *names) == ["respiratory", "00", "endemic", 10, 0.15, 2, None]
    advisor("org add New --email a@example.org --employees 9 --region Kiel")
    assert fields(advisor, "source", "method", "contacts", of="New") == ["rki", "refined", 15]


def test_org_add_on_reported_covid_points_to_everyday_in_one_line(advisor):
    (line,) = advisor(f"{ADD} --region Kiel").stderr.splitlines()
    assert "--preset office" in line and "everyday" not in line
    for at, flags in enumerate(["--source influenza", "--preset paper"]):
        assert advisor(f"{ADD} --region Kiel {flags}".replace("Acme", f"B{at}")).stderr == ""


def test_an_edit_switches_presets_both_ways_and_keeps_the_sites_own_values(advisor):
    advisor(f"{ADD} --region Kiel --min-occupancy 20%")
    before = advisor.json("org show Acme")
    assert "respiratory" in advisor("org edit Acme --preset everyday").stdout
    assert fields(advisor, "source", "region", "method", "min_occupancy") == ["respiratory", "01002", "endemic", 0.2]
    advisor("org edit Acme --preset paper")
    assert advisor.json("org show Acme") == before


@pytest.mark.parametrize("setting", ["", "everyday", "pandemic"])
def test_an_export_imports_to_the_same_under_any_setting(advisor, setting):
    advisor(f"{ADD} --region Kiel")
    advisor(f"{ADD} --preset everyday --sick-day-limit none --regional-vaccinated none".replace("Acme", "B"))
    before = advisor.json("org list")
    advisor("org export all.csv")
    advisor.set({"preset": setting, "database": "sqlite:///other.db"})
    advisor("org import all.csv")
    assert advisor.json("org list") == before


def test_an_import_takes_a_preset_by_flag_or_column_and_needs_no_region(advisor):
    advisor.write(
        "in.csv", "name,email,employees,region,preset\nA,a@example.org,9,,\nB,b@example.org,9,Kiel,Pandemie\n"
    )
    advisor("org import in.csv --preset everyday")
    assert [site["method"] for site in advisor.json("org list")] == ["endemic", "refined"]


@pytest.mark.parametrize(
    "command", ["plan --incidence 5 --employees 9", "simulate --present 5 --employees 9", f"{ADD} --region Kiel"]
)
def test_a_field_that_the_method_ignores_gets_a_warning(advisor, command):
    assert "sick_day_limit: has no effect under the method paper" in advisor(f"{command} --sick-day-limit 2").stderr


def test_parts_are_read_as_people_type_them(advisor):
    line = "plan --preset everyday --employees 100 --incidence"
    clean = advisor.json(line, WINTER)
    assert clean["recommended_present"] == 86
    assert advisor.json(line, "Grippe = 2000, COVID-19=200 other=6800,0;") == clean
    for wrong, said in (
        ("rsv=5", "one of influenza, covid, other"),
        ("flu=1; influenza=2", "twice"),
        ("covid=x", '"x"'),
    ):
        assert said in advisor(line, wrong, status=2).stderr
    assert "one of everyday, pandemic, paper" in advisor("plan --preset winter --employees 1", status=2).stderr


def test_another_kind_of_work_resets_who_is_on_site_and_keeps_the_rest(advisor):
    department = "--department 'Floor; employees=100; usual_days=2; max_occupancy=50%; contacts=20'"
    advisor(f"{ADD} --preset hybrid --usual-days 2 --steps home_day --contacts 12 --caution careful {department}")
    assert "usual_days" in advisor("org edit Acme --preset onsite --min-occupancy 10%").stdout
    assert fields(advisor, "usual_days", "home_productivity", "min_occupancy", "contacts", "caution") == [
        5, 0, 0.1, 12, "careful"
    ]  # fmt: skip
    (steps, (floor,)) = fields(advisor, "steps", "departments")
    assert "home_day" not in steps
    assert (floor["usual_days"], floor["max_occupancy"], floor["contacts"]) == (
        None,
        None,
        20,
    )


@pytest.mark.parametrize(
    ("model", "edits"),
    [
        ("hybrid", "--usual-days 2 --contacts 12 --steps air --beta 0.02"),
        ("office", "--usual-days 3 --steps air,home_day --max-occupancy 70%"),
        ("onsite", "--home-productivity 0.3 --vaccinated 0.6"),
        ("pandemic", "--contacts 9"),
    ],
)
def test_importing_the_same_sheet_again_undoes_no_edit(advisor, model, edits):
    advisor.write("in.csv", f"name,email,employees,region,Work model\nAcme,a@example.org,9,Kiel,{model}\n")
    advisor("org import in.csv")
    advisor(f"org edit Acme {edits}")
    assert advisor.json("org import in.csv")["unchanged"] == 1
