"""A program that was written against the release keeps working."""

import inspect
import json

import advisor as package
from tests.released import FOLDER, keeps

NAMES = {
    "InputError": ["template", "field"],
    "Plan": ["profile", "incidence", "staff_incidence", "rho", "background_present", "recommended_present"],
    "Point": ["present", "occupancy", "productivity", "risk_ratio", "infections"],
    "Profile": [
        "employees", "vaccinated", "test_interval", "home_productivity", "contacts", "beta", "vaccine_effect",
        "min_occupancy", "max_occupancy", "risk_floor", "risk_ceiling", "method", "test_sensitivity",
        "regional_vaccinated", "visitor_contacts",
    ],
    "Simulation": ["risk_ratio", "standard_error", "outbreaks"],
    "plan": ["profile", "incidence"],
    "plan_many": ["profiles", "incidences"],
    "simulate": ["profile", "present", "outbreaks", "seed"],
}  # fmt: skip


def test_each_command_gives_the_json_that_it_gave(advisor):
    advisor.figures()
    advisor.write("sites.csv", "name,email,region,employees,method\nWerk,b@example.org,Meißen,15,refined\n")
    for line, then in json.loads((FOLDER / "commands.json").read_text(encoding="utf-8")).items():
        assert keeps(advisor.json(line), then), line


def test_each_python_name_is_there_with_its_arguments_in_their_order():
    for name, arguments in NAMES.items():
        assert name in package.__all__
        assert list(inspect.signature(getattr(package, name)).parameters)[: len(arguments)] == arguments


def test_the_python_functions_give_what_the_commands_gave():
    then = json.loads((FOLDER / "commands.json").read_text(encoding="utf-8"))["plan --employees 20 --incidence 500"]
    (plan,) = package.plan_many([package.Profile(employees=20)], [500])
    assert keeps(plan.as_dict(), {key: then[key] for key in then.keys() - {"levers", "other_method"}})
    assert keeps([vars(point) for point in plan.front()], then["front"])
    assert plan.recommended == plan.at(then["recommended_present"]) == plan.reaching(then["productivity"])
