"""`plan --org` and `replay` try a change on a registered site."""

import re

import pytest

from tests.invented import ADVENT, FRIDAY, PLANT_FLAGS, SCENARIO_A, cdc_file

REPLAY = "replay Acme --from 2022-01-24 --to 2022-02-07"


@pytest.fixture
def acme(advisor):
    advisor.figures(count=60)
    advisor.add()


@pytest.mark.usefixtures("acme")
def test_both_results_stand_side_by_side_and_nothing_is_stored(advisor):
    before = advisor.json("org show Acme")
    plan, replay = (f"{line} --infection-limit 0.25" for line in (f"plan --org Acme --now {FRIDAY}", REPLAY))
    planned, replayed = advisor.json(plan), advisor.json(replay, "--csv", "weeks.csv")
    assert (planned["stored"]["announced_present"], planned["announced_present"]) == (65, 42)
    assert [result["weeks"][0]["announced_present"] for result in (replayed["stored"], replayed)] == [65, 42]
    assert (advisor.folder / "weeks.csv").read_text("utf-8").splitlines()[1].endswith(",65")
    for line, row in ((plan, "On site"), (replay, "2022-01-24 +500.0")):
        said = advisor(line).stdout
        assert re.search(rf"{row} +65 +42", said) and re.search("infection_limit +none +0.25", said)
    assert advisor.json("org show Acme") == before and advisor.history() == []


@pytest.mark.parametrize(
    "flags",
    [
        f'{SCENARIO_A} --region "Dresden=0.7; Meißen=0.3" --visitor-contacts 1.1570',
        f"--preset everyday {PLANT_FLAGS}",
        "--preset hybrid --employees 60 --region Illinois",
    ],
)
def test_a_registered_site_gives_the_plan_of_its_flags(advisor, flags):
    advisor.figures(last="2024-12-12")
    advisor.everyday()
    advisor.write("cdc.csv", cdc_file("2024-12-07"))
    advisor.set({"preset": ""})
    advisor(f"org add Acme --email none {flags}")
    expected = advisor.json(f"plan {flags} --now {ADVENT}")
    advisor.set({"preset": "onsite"})
    assert advisor.json(f"plan --org Acme --now {ADVENT}") == expected


@pytest.mark.usefixtures("acme")
def test_an_incidence_applies_to_both_and_another_kind_of_advice_can_be_tried(advisor):
    result = advisor.json("plan --org Acme --incidence 3000 --infection-limit 0.25")
    assert (result["stored"]["announced_present"], result["announced_present"]) == (31, 8)
    assert "either a region or an incidence" in advisor("plan --org Acme --incidence 5 --region Kiel", status=2).stderr
    advisor.everyday(last="2024-12-08")
    assert "Steps, changed" in advisor("replay Acme --from 2024-12-02 --to 2024-12-09 --preset office").stdout
    assert re.search("Steps +– ", advisor("plan --org Acme --incidence 9000 --preset office").stdout)


@pytest.mark.usefixtures("acme")
@pytest.mark.parametrize("line", ["plan --org Acme --incidence 500", REPLAY])
def test_a_flag_with_two_values_is_refused(advisor, line):
    assert '--masks: is given twice, as "1" and as "0.5"' in advisor(f"{line} --masks 1 --masks 0.5", status=2).stderr
    advisor(f"{line} --masks 1 --masks 1")


def test_a_released_command_line_that_overrides_a_flag_still_works_with_a_warning(advisor):
    result = advisor("plan --employees 100 --incidence 5 --employees 50")
    assert "50 of 50" in result.stdout and "--employees is given twice" in result.stderr
