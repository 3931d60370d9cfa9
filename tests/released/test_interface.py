"""A program that was written against the release keeps working."""

import inspect
from operator import attrgetter

import pytest

import advisor as package
from tests.invented import cdc_file, ecdc_file
from tests.released import RELEASES, keeps, recorded


@pytest.mark.parametrize("release", RELEASES)
def test_each_command_gives_the_json_that_it_gave(advisor, release):
    advisor.figures()
    advisor.everyday()
    advisor.set({"preset": ""})
    advisor.write("cdc.csv", cdc_file())
    advisor.write("ecdc.csv", ecdc_file())
    advisor.write("sites.csv", "name,email,region,employees,method\nWerk,b@example.org,Meißen,15,refined\n")
    for line, then in recorded(f"{release}-commands").items():
        assert keeps(advisor.json(line), then), line


@pytest.mark.parametrize("release", RELEASES[1:])
def test_each_python_name_is_there_with_its_arguments_in_their_order(release):
    for name, arguments in recorded(f"{release}-names").items():
        assert name.partition(".")[0] in package.__all__
        found = attrgetter(name)(package)
        if arguments is not None:
            parameters = list(inspect.signature(found).parameters.values())
            assert [parameter.name for parameter in parameters[: len(arguments)]] == arguments, name
            assert all(parameter.default is not parameter.empty for parameter in parameters[len(arguments) :]), name


def test_the_python_functions_give_what_the_commands_gave():
    then = recorded("0001-commands")["plan --employees 20 --incidence 500"]
    (plan,) = package.plan_many([package.Profile(employees=20)], [500])
    assert keeps(plan.as_dict(), {key: then[key] for key in then.keys() - {"levers", "other_method"}})
    assert keeps([vars(point) for point in plan.front()], then["front"])
    assert plan.recommended == plan.at(then["recommended_present"]) == plan.reaching(then["productivity"])
