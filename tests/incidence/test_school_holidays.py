import csv
import math
import subprocess
import sys
from datetime import date, timedelta
from statistics import fmean

import pytest

from advisor.incidence.school_holidays import NATION, STATES, calendar_end, lift
from tests.invented import ADVENT

SURVEYS_REGIONS = {
    "Norden (West)": "01 02 03 04",
    "Mitte (West)": "05 06 07 10",
    "Sueden": "08 09",
    "Osten": "11 12 13 14 15 16",
}


@pytest.fixture(autouse=True)
def far_in_the_future(monkeypatch):
    """A release with figures from after the real date would be refused."""
    monkeypatch.setattr("advisor.clock.Clock.real_today", lambda _: date(2100, 1, 1))


def estimate(advisor, today, region):
    return advisor.json(f"plan --employees 100 --now {today} --region", region)


def test_every_expected_row_holds_within_half_a_percent(advisor, shared, real_winters):
    with (shared / "expected/states.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 9
    for row in rows:
        if row["inputs"] == "grippeweb":
            advisor.set(
                {"database": "sqlite:///other.db", "sources.influenza.url": "none", "sources.wastewater.url": "none"}
            )
        result = estimate(advisor, row["today"], row["region"])
        assert result["week_start"] == row["week_start"]
        assert result["parts"] == pytest.approx({name: int(row[name]) for name in result["parts"]}, rel=0.005, abs=0.5)
    assert result["missing_parts"] == ["influenza", "covid"]


def test_holidays_explain_part_of_how_the_surveys_regions_differ_from_the_nation(data):
    with (data / "rki/GrippeWeb_Daten_des_Wochenberichts.tsv").open(encoding="utf-8") as stream:
        rows = [
            row
            for row in csv.DictReader(stream, delimiter="\t")
            if (row["Erkrankung"], row["Altersgruppe"]) == ("ARE", "00+")
        ]
    ill = {(row["Region"], row["Kalenderwoche"]): int(row["Inzidenz"]) for row in rows}
    weeks = {week: date.fromisoformat(f"{week}-7").toordinal() for _, week in ill if week >= "2023-W36"}
    plain, adjusted = [], []
    for region, keys in SURVEYS_REGIONS.items():
        states = tuple((key, STATES[key][1]) for key in keys.split())
        gaps = {sunday: math.log(ill[region, week] / ill["Bundesweit", week]) for week, sunday in weeks.items()}
        plain.append(fmean(map(abs, gaps.values())))
        adjusted.append(fmean(abs(gap - lift(states, sunday) + lift(NATION, sunday)) for sunday, gap in gaps.items()))
    assert [fmean(adjusted), fmean(plain)] == pytest.approx([0.083, 0.090], abs=0.002)
    assert sum(ours < theirs for ours, theirs in zip(adjusted, plain, strict=True)) == 3


def test_a_district_has_its_states_estimate_and_several_regions_the_mean_of_their_lifts(advisor):
    advisor.everyday(5000, last="2024-07-07", school_holidays=True)
    saxony, dresden, bavaria, both = (
        estimate(advisor, "2024-07-12", region)
        for region in ("Sachsen", "Dresden", "Bayern", "Dresden=3; Erlangen=0.5; Ingolstadt=0.5")
    )
    assert dresden["incidence"] == saxony["incidence"] == pytest.approx(bavaria["incidence"] * math.exp(-0.43))
    assert both["incidence"] == pytest.approx(saxony["incidence"] ** 0.75 * bavaria["incidence"] ** 0.25)
    assert (dresden["school_holidays_of"], both["school_holidays_of"]) == ("14", "14=3; 09=1")


@pytest.mark.parametrize(
    ("friday", "monday", "expected_lift"),
    [
        ("2026-12-25", "2026-12-28", -0.05 - 0.18 * 3 / 5),  # week 53. Saxony's schools close from 23 Dec to 2 Jan
        ("2027-01-01", "2027-01-04", -0.18 - 0.20 * 3 / 5),
        ("2027-01-08", "2027-01-11", -0.20),
    ],
)
def test_the_holidays_reach_from_week_53_into_the_new_year(advisor, smtp, friday, monday, expected_lift):
    advisor.everyday(6000, last=str(date.fromisoformat(friday) - timedelta(days=5)), school_holidays=True)
    advisor("org add Acme --email a@example.org --employees 100 --region Dresden")
    advisor.run(f"{friday}T09:00")
    (week,) = advisor.history()
    sunday = date.fromisoformat(monday).toordinal() + 6
    nation = estimate(advisor, friday, "Germany")["incidence"]
    assert (week["week_start"], week["data_date"]) == (monday, str(date.fromisoformat(friday) - timedelta(days=5)))
    assert week["incidence"] == pytest.approx(nation * math.exp(expected_lift - lift(NATION, sunday)))
    assert len(smtp.raw) == 1


@pytest.mark.parametrize(("days_left", "warned", "used"), [(200, False, True), (170, True, True), (-10, True, False)])
def test_status_asks_for_an_upgrade_before_the_calendar_ends_and_advice_goes_on_after(advisor, days_left, warned, used):
    today = calendar_end() - timedelta(days=days_left)
    advisor.everyday(6000, last=str(today - timedelta(days=today.isoweekday())), school_holidays=True)
    advisor("org add Acme --email a@example.org --employees 100 --region Dresden")
    advisor.run(f"{today}T09:00")
    (week,) = advisor.history()
    warnings = advisor.json(f"status --now {today}T10:00")["warnings"]
    assert any("pip install --upgrade holidays" in warning for warning in warnings) == warned
    assert (week["school_holidays_of"] == "14") == used
    assert (week["incidence"] == pytest.approx(6000)) != used


def test_an_idle_cycle_does_not_import_the_calendar(advisor):
    advisor.everyday(school_holidays=True)
    advisor("org add Acme --email a@example.org --employees 100 --region Dresden")
    command = [sys.executable, "-X", "importtime", "-m", "advisor", "--config", advisor.config, "run", "--now", ADVENT]
    busy, idle = (subprocess.run(command, capture_output=True, text=True, check=True).stderr for _ in range(2))
    assert " holidays.constants" in busy
    assert " holidays" not in idle


def test_only_the_estimate_accepts_the_school_holidays_setting(advisor):
    advisor.set({"sources.rki.school_holidays": False})
    assert 'only a source of kind = "respiratory"' in advisor("status", status=2).stderr
