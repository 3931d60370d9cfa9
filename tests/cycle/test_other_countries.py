"""Sites outside Germany, and tables of one's own under steps, from registration to each output."""

import csv
import io
import re

import openpyxl
import pytest

from advisor.incidence import lookup
from tests.invented import cdc_file, ecdc_file, weekly_table
from tests.mail.reading import visible as visible_in_mail
from tests.servers import text_of
from tests.web.visitor import links, visible

FRIDAY = "2025-01-24T15:00+01:00"  # eight in the morning in Chicago
ADD = "org add --preset office --employees 100 --email"
NOT_KNOWN = re.compile(r"Germany|sick day|working day|people off|in 100 adults|COVID|incidence", re.IGNORECASE)


@pytest.fixture
def abroad(advisor):
    advisor.write("cdc.csv", cdc_file())
    advisor.write("ecdc.csv", ecdc_file())
    return advisor


def test_an_office_in_chicago_is_mailed_on_its_own_friday_morning_in_its_own_terms(abroad, smtp, open_site):
    site = open_site(now=FRIDAY)
    abroad(f"{ADD} a@example.org Acme --region Chicago")
    abroad.run("2025-01-23T15:00+01:00")
    abroad.run("2025-01-24T14:59+01:00")
    assert [week["week_start"] for week in abroad.history()] == ["2025-01-20"]
    rota = abroad("rota Acme --output rota.xlsx --now 2025-01-24T14:59+01:00")
    sheet = openpyxl.load_workbook("rota.xlsx").active
    assert "Martin Luther King" in sheet["D1"].value and sheet.page_setup.paperSize == 1, rota.output
    abroad.run(FRIDAY)
    mail = smtp.messages[-1]
    assert mail["Subject"].startswith("Week of Jan 27: keep taking")
    for text in (text_of(mail), " ".join(visible_in_mail(mail).split())):
        assert "Illinois: in the highest tenth of the weeks of the last three years" in text
        assert "acute respiratory illness: 14.9% in the week to Jan 18" in text and "Source: CDC" in text
        assert "of the illness that is caught at work" in text and not NOT_KNOWN.search(text)
    notice = abroad(f"notice Acme --now {FRIDAY}").stdout
    assert "respiratory illness about" in notice and "mostly" not in notice
    page = visible(site.get(links(mail)["manage"]).text)
    assert not re.search("ρ|[Ii]nfections|Germany", page) and "You would have taken steps" in page
    assert "sick day" not in page.lower() and "working day" not in page.lower()

    week = abroad.history()[-1]
    in_days = [key for key in week if "sick_days" in key or key == "working_days_lost"]
    assert len(in_days) == 6 and {week[key] for key in in_days} == {None}
    assert {ahead["people_off"] for ahead in week["outlook"]} == {None} and week["indicator"]["unit"] == "%"
    asked = site.get("/api/plan", params={"preset": "office", "employees": 100, "region": "US-IL"}).json()
    assert (asked["indicator"], asked["steps"]) == (week["indicator"], week["steps"])
    assert "had a level" in abroad("replay Acme --from 2024-12-02 --to 2025-01-27 --chart replay.png").stdout


def test_in_a_summers_pause_little_illness_is_assumed_and_no_level_is_named(abroad, smtp):
    abroad(f"{ADD} a@example.org Acme --region Österreich --language de --overview-email all@example.org")
    abroad(f"{ADD} b@example.org Madrid --region Madrid --overview-email all@example.org")
    abroad.run("2024-07-19T09:00+02:00")
    text = next(text_of(mail) for mail in smtp.messages if mail["To"] == "a@example.org")
    assert "Für Österreich gibt es im Sommer keine Zahlen" in text
    assert not re.search("niedrig|üblich;|Mittelfeld|hoch", text)
    rows = abroad.json("overview --now 2024-07-19T09:00+02:00")
    assert [(row["region"], row["level"]) for row in rows] == [("AT", None), ("ES", "low")]


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        ("--employees 9", ("US-IL", "cdc", "America/Chicago")),
        ("--region California", ("US-CA", "cdc", "America/Los_Angeles")),
        ("--region Wien", ("AT", "ecdc", "Europe/Vienna")),
        ("--region Dresden", ("14612", "respiratory", "Europe/Berlin")),
        ("--region DE --source ecdc", ("00", "ecdc", "Europe/Berlin")),
        ("--region Texas --timezone America/Denver", ("US-TX", "cdc", "America/Denver")),
        ("--preset hybrid", ("US-IL", "cdc", "America/Chicago")),
    ],
)
def test_the_source_and_the_time_zone_follow_the_place(advisor, edit, expected):
    advisor(f"{ADD} a@example.org Acme --region Illinois")
    advisor(f"org edit Acme {edit}")
    advisor("org export all.csv")
    advisor.set({"database": "sqlite:///new.db"})
    advisor("org import all.csv")
    assert tuple(advisor.json("org show Acme")[key] for key in ("region", "source", "timezone")) == expected


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--preset paper --source cdc --region Illinois", "cdc has no incidence, which the paper's method"),
        ("--preset everyday --region Spain", "ecdc has no incidence"),
        ("--preset paper --region Illinois", "the source rki covers Germany only"),
        ("--preset office --region Italy", "We have no figures for Italy. A table of your own"),
        ("--preset office --region 'Spain; Austria'", "must all be in one country"),
    ],
)
def test_an_unsupported_place_or_profile_is_refused_with_its_reason(abroad, flags, cause):
    for command in ("org add Acme --email a@example.org", "plan"):
        assert cause in abroad(f"{command} --employees 9 {flags}", status=2).stderr


def test_a_state_without_figures_is_no_alarm_and_each_places_level_is_computed_once(abroad, smtp, monkeypatch):
    for at, region in enumerate(["Illinois", "Chicago", "Illinois", "Iowa"]):
        abroad(f"{ADD} m{at}@example.org Site{at} --region {region}")
    computed, with_level = [], lookup.with_level
    monkeypatch.setattr(lookup, "with_level", lambda *given: computed.append(given[0].regions) or with_level(*given))
    assert "3 advised, 1 without a figure" in abroad.run(FRIDAY).output
    assert computed.count((("US-IL", 1.0),)) == 1
    assert "up to date, but gives no level for Iowa" in abroad(f"status --now {FRIDAY}").output


def test_a_service_with_only_german_sites_fetches_neither(abroad, smtp):
    abroad.everyday(last="2025-01-19")
    abroad(f"{ADD} a@example.org Acme --region Dresden")
    abroad.run(FRIDAY)
    assert {row.name for row in abroad.stored()["sources"]} == {"grippeweb", "influenza", "wastewater"}


def test_an_own_table_gives_steps_in_its_unit_zone_and_calendar(advisor, smtp):
    advisor.table(weekly_table("2025-07-20", lowest=5), unit="calls a day", country="Schweiz", credit="Our clinic")
    (warning,) = advisor(f"{ADD} a@example.org Acme --source own").stderr.splitlines()
    assert "most public holidays in this country are regional" in warning
    advisor.run(FRIDAY)
    text = text_of(smtp.messages[0])
    assert "take " in text and "15 calls a day in the week to 19 Jan" in text and "check" not in text
    assert not NOT_KNOWN.search(text) and advisor.history()[0]["profile"]["beta"] == 0.01
    assert advisor.json("org show Acme")["timezone"] == "Europe/Zurich"
    advisor.run("2025-07-25T09:00")
    assert list(csv.reader(io.StringIO(advisor("rota Acme --now 2025-07-25T09:00").stdout)))[1][7] == "public holiday"


def test_too_little_history_is_said_at_registration_and_in_place_of_the_advice(advisor, smtp, monkeypatch):
    advisor.table(weekly_table(first="2024-07-07"))
    assert "Of the 52 weeks needed, it lacks 23" in advisor(f"{ADD} a@example.org Acme --source own").stderr
    advisor.run(FRIDAY)
    assert "no level yet" in smtp.messages[0]["Subject"] and "they lack 23" in text_of(smtp.messages[0])


def test_a_key_in_an_own_table_is_no_german_place_and_the_tables_beta_is_not_the_profiles_fault(advisor, smtp):
    advisor.table("date,region,incidence\n2024-09-26,06,50")
    added = advisor("org add Acme --preset everyday --employees 9 --email a@example.org --source own --region 06")
    assert "source: has a beta far above" in added.stderr
    advisor.run("2024-09-27T09:00")
    assert "have the source checked" in text_of(smtp.messages[0]) and "the profile" not in text_of(smtp.messages[0])
    assert "public holiday" not in advisor("rota Acme --now 2024-09-27T09:00").stdout
