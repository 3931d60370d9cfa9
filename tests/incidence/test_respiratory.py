import csv
from datetime import date

import pytest
import requests

from tests.invented import ADVENT, survey_file, wastewater_file
from tests.servers import text_of

PLAN = f"plan --employees 100 --now {ADVENT}"


def test_every_expected_row_holds_to_its_printed_digits_without_school_holidays(advisor, shared, real_winters):
    advisor.set({"sources.respiratory.school_holidays": False})
    with (shared / "expected/respiratory.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 10
    for row in rows:
        result = advisor.json("plan --employees 100 --now", row.pop("today"))
        assert result["week_start"] == row.pop("week_start")
        result |= result["parts"]
        assert {key: f"{result[key]:.{len(text.partition('.')[2])}f}" for key, text in row.items()} == row


def test_over_four_years_a_default_office_is_full_in_135_of_208_weeks_and_never_below_71(advisor, real_winters):
    advisor.set({"sources.respiratory.school_holidays": False})
    advisor("org add Acme --email a@example.org --employees 100")
    replay = advisor.json("replay Acme --from 2022-07-04 --to 2026-06-22 --csv weeks.csv")
    present = [week["recommended_present"] for week in replay["weeks"]]
    assert (len(present), present.count(100), min(present)) == (208, 135, 71)
    following, everybody = (replay["totals"][policy]["sick_days"] / 4 for policy in ("advice", "everybody"))
    assert (round(everybody - following), round(everybody)) == (7, 87)
    assert all(sum(week["parts"].values()) == pytest.approx(week["incidence"]) for week in replay["weeks"])


def test_the_estimate_returns_towards_the_season_and_has_parts_a_range_and_a_level(advisor):
    advisor.everyday(lambda day: 10_000 if day == date(2024, 12, 8) else 8000)
    result, total = advisor.json(PLAN), 8000 * 1.25 ** (0.75**2)
    assert result["parts"] == pytest.approx({"influenza": 1800, "covid": 225, "other": total - 2025})
    assert result["incidence_range"] == pytest.approx([total / 1.22, total * 1.22])
    assert (result["level"], result["region"], result["missing_parts"]) == ("very_high", "00", [])
    assert "very high, falling" in advisor(PLAN).stdout
    assert advisor.json(PLAN, "--region", "Dresden")["state_influenza"]["reported_incidence"] == 45


def test_its_own_multiplier_scales_all_parts_and_those_of_its_inputs_none(advisor):
    advisor.everyday()
    advisor.set(
        {"sources.respiratory.multiplier": 0.5, "sources.influenza.multiplier": 9, "sources.grippeweb.multiplier": 3}
    )
    assert advisor.json(PLAN)["parts"] == pytest.approx({"influenza": 900, "covid": 112.5, "other": 3487.5})


def test_two_named_parts_shrink_to_four_fifths_of_the_total(advisor):
    advisor.everyday(2000)
    assert advisor.json(PLAN)["parts"] == pytest.approx({"influenza": 1600 * 8 / 9, "covid": 1600 / 9, "other": 400})


def test_status_names_the_input_that_fails_and_the_advice_says_which_part_it_assumes(advisor, smtp):
    advisor.everyday()
    advisor.write("wastewater.csv", "<html>")
    advisor("org add Acme --email a@example.org --employees 100")
    advisor.run(ADVENT, status=1)
    (problem,) = advisor.json(f"status --now {ADVENT}", status=1)["problems"]
    assert problem.startswith("source wastewater, an input of respiratory, is failing: it is an HTML")
    assert "no current figure for COVID-19, so we assume the usual share" in text_of(smtp.messages[0])
    assert advisor.history()[0]["parts"] == pytest.approx({"influenza": 1800, "covid": 900, "other": 6300})


def test_the_christmas_pauses_raise_no_alarm_but_a_survey_older_than_28_days_does(advisor, smtp):
    advisor.everyday(last="2024-12-15")
    advisor.write("wastewater.csv", wastewater_file("2024-11-10"))
    advisor.set({"mail.operator": "ops@example.org"})
    advisor("org add Acme --email a@example.org --employees 100")
    for day in ("2024-12-20", "2024-12-27", "2025-01-03", "2025-01-10"):
        advisor.run(f"{day}T09:00")
    assert smtp.recipients == ["a@example.org"] * 4 and "pauses" in advisor("status --now 2025-01-10T10:00").stdout
    assert "source grippeweb, an input of respiratory, is stale" in advisor.run("2025-01-17T09:00", status=1).stderr
    assert advisor.history()[-1]["state"] == "no_data" and smtp.recipients.count("ops@example.org") == 1


def test_without_an_earlier_year_there_is_no_estimate(advisor, smtp):
    advisor.everyday()
    advisor.write("grippeweb.csv", survey_file(first="2024-06-02"))
    advisor("org add Acme --email a@example.org --employees 100")
    assert "lacks this season in earlier years" in advisor.run(ADVENT, status=1).stderr
    assert advisor.history()[0]["state"] == "no_data"


@pytest.mark.parametrize("name", ["grippeweb", "wastewater", "respiratory"])
def test_an_own_table_keeps_a_new_name_and_the_estimate_does_not_read_it(advisor, name):
    advisor.everyday()
    if name == "respiratory":
        del advisor.settings["sources.respiratory.school_holidays"]
        advisor.set({"sources.builtin_respiratory.school_holidays": False})
    else:
        advisor.set({f"sources.builtin_{name}.url": f"{name}.csv"})
    own = advisor.write("own.csv", "date,incidence\n2024-12-08,77\n")
    advisor.set({f"sources.{name}.kind": "table", f"sources.{name}.url": own})
    assert advisor.json(PLAN, "--source", name)["incidence"] == 77
    assert advisor.json(PLAN)["parts"] == pytest.approx({"influenza": 1800, "covid": 225, "other": 6975})


@pytest.mark.parametrize(("settings", "disease"), [({}, "covid"), ({"sources.rki.acts_as": "Influenza"}, "influenza")])
def test_a_source_without_parts_acts_as_one_disease(advisor, settings, disease):
    advisor.figures()
    advisor.set(settings)
    result = advisor.json("plan --preset everyday --employees 9 --source rki --region Dresden --now 2022-02-04")
    assert result["parts"][disease] == 500 and result["level"] is None and "calibrated" in result["warnings"][0]


def test_api_pages_and_regions_accept_the_source_respiratory(advisor):
    advisor.everyday()
    url = advisor.serve(f"--now {ADVENT}")
    assert requests.get(f"{url}/api/plan?employees=100", timeout=60).json() == advisor.json(PLAN)
    assert "Respiratory illness: very high" in requests.get(url, timeout=60).text
    assert advisor.json("regions dresden --source respiratory")[0]["key"] == "14612"
