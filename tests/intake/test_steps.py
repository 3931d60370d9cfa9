"""The usual week, steps and caution, from flags and spreadsheets."""

import pytest

ADD = "org add Acme --email a@example.org --employees 100"


@pytest.mark.parametrize(
    "typed", ["hands,home_day,air", "Hands; Home day; AIR", "hands home-day air", "Hände, Homeoffice, Lüften,"]
)
def test_steps_are_read_as_people_type_them(advisor, typed):
    assert advisor.json(f"{ADD} --preset office --steps", typed)["steps"] == ["hands", "home_day", "air"]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--preset office --method paper", "steps: need the method endemic"),
        ("--steps hands --region Kiel", "steps: need the method endemic"),
        (
            "--preset office --steps hands,pray",
            'steps: must be one of stay_home, hands, air, contacts, masks, home_day, not "pray"',
        ),
        ("--preset office --steps air,hands,air", 'steps: "air" is there twice'),
        ("--preset hybrid --min-occupancy 80%", "usual_days: gives 60 on site"),
        (
            "--preset office --max-occupancy 50% --department 'A; employees=50' --department 'B; employees=50'",
            "allows at most 50",
        ),
    ],
)
def test_a_contradiction_is_named_and_nothing_is_stored(advisor, flags, said):
    assert said in advisor(f"{ADD} {flags}", status=2).stderr
    assert advisor.json("org list") == []


@pytest.mark.parametrize(
    ("flags", "warnings"),
    [
        ("--preset office", []),
        ("--preset office --sick-day-limit 2", ["sick_day_limit: has no effect with steps."]),
        (
            "--preset onsite --risk-floor 50 --risk-ceiling 500",
            ["risk_floor: has no effect with steps.", "risk_ceiling: has no effect with steps."],
        ),
        ("--preset everyday --caution careful", ["caution: has no effect without steps."]),
    ],
)
def test_a_field_without_effect_gets_a_warning(advisor, flags, warnings):
    assert advisor(f"{ADD} {flags}").stderr.splitlines() == [f"Warning: {warning}" for warning in warnings]


def test_an_organization_moves_between_presets_and_keeps_its_own_values(advisor):
    before = advisor.json(f"{ADD} --preset everyday --masks 10% --region Kiel")
    hybrid = advisor.json("org edit Acme --preset hybrid --caution careful")
    assert (hybrid["sick_day_limit"], hybrid["usual_days"], hybrid["masks"], hybrid["region"]) == (
        None,
        3,
        0.1,
        "01002",
    )
    assert advisor.json("org edit Acme --steps masks")["steps"] == ["masks"]
    assert advisor.json("org edit Acme --steps ''") == hybrid
    assert advisor.json("org edit Acme --preset everyday") == before


def test_the_setting_brings_no_steps_to_a_stored_organization(advisor):
    before = advisor.json(f"{ADD} --preset everyday")
    advisor.set({"preset": "office"})
    advisor("org import", advisor.write("again.csv", "name,steps,usual_days,sick_day_limit\nAcme,,,\n"))
    assert advisor.json("org show Acme") == before


@pytest.mark.parametrize(("file", "flags"), [("all.csv", ""), ("all.csv", "--language de"), ("all.xlsx", "")])
def test_the_workplaces_are_imported_and_an_export_gives_the_same(advisor, shared, file, flags):
    assert advisor("org import", shared / "workplaces.csv").stderr == ""
    advisor("org add Plain --preset everyday --email a@example.org --employees 9")
    before = advisor.json("org list")
    plant = next(site for site in before if site["name"] == "Plant")
    assert plant["steps"] == ["hands", "home_day", "air", "masks"]
    assert [department["usual_days"] for department in plant["departments"]] == [None, 4]
    assert advisor.json("org import", shared / "workplaces.csv")["unchanged"] == 6
    advisor(f"org export {file} {flags}")
    advisor.set({"database": "sqlite:///new.db", "preset": "hybrid"})
    advisor("org import", file)
    assert advisor.json("org list") == before
