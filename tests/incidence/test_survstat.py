"""The SurvStat sources in the service, on a server with the real counts."""

import csv
import re
from datetime import date, timedelta

import pytest

from advisor.settings.loading import load_settings
from fetchers.feeds.survstat import _looks_unfinished
from tests.servers import text_of
from tests.survstat import FILES, fault, real_reply

ADVENT = "2025-12-12T09:00+01:00"
RIGHT_VALUES = {
    "survstat": [
        ("Dresden", "2025-12-07", 29.7),
        ("Saxony", "2025-12-07", 28.3),
        ("Berlin", "2025-12-07", 10.9),
        ("Dresden", "2025-01-05", 4.7),
        ("Dresden", "2026-03-08", 0),
    ],
    "survstat_influenza": [("Dresden", "2025-02-02", 114.2), ("Nordsachsen", "2025-02-16", 254.8)],
}


@pytest.mark.parametrize("source", RIGHT_VALUES)
def test_the_real_counts_give_the_right_incidences(advisor, survstat, source):
    for region, sunday, value in RIGHT_VALUES[source]:
        friday = date.fromisoformat(sunday) + timedelta(days=5)
        assert advisor.incidence(region, friday, source) == (value, sunday)


def test_a_refresh_asks_for_one_year_and_notices_that_nothing_has_changed(advisor, survstat):
    outcomes = [advisor.json(f"fetch survstat --now {ADVENT}")[0]["outcome"] for _ in range(2)]
    assert outcomes == ["stored", "unchanged"]
    assert [year for _, year in survstat.asked] == [2022, 2023, 2024, 2025, 2025]


def test_a_fault_gives_its_reason_and_the_stored_figures_stay(advisor, survstat):
    advisor(f"fetch survstat --now {ADVENT}")
    survstat.alter = lambda _: fault("Zu viele Zellen")
    assert "reports a fault: Zu viele Zellen" in advisor(f"fetch survstat --now {ADVENT}", status=1).stderr
    assert advisor.incidence("Dresden", ADVENT, "survstat") == (29.7, "2025-12-07")


def test_a_server_error_is_retried(advisor, survstat, feed):
    feed.files["/survstat"] = lambda request: request.answer(503) if len(feed.requests) == 1 else survstat(request)
    assert advisor.incidence("Dresden", ADVENT, "survstat")[0] == 29.7


def test_a_mistyped_pathogen_is_an_error_and_another_one_replaces_the_figures(advisor, survstat):
    advisor.set({"sources.survstat.pathogen": "Influensa & <Co>]"})
    said = advisor(f"fetch survstat --now {ADVENT}", status=1).stderr
    assert 'no case of "Influensa & <Co>]"' in said and '"Influenza, saisonal"' in said
    assert advisor.stored()["observations"] == []
    advisor.set({"sources.survstat.pathogen": "covid-19"})
    advisor(f"fetch survstat --now {ADVENT}")
    advisor.set({"sources.survstat.pathogen": "influenza"})
    assert advisor.incidence("Dresden", "2025-02-07", "survstat") == (114.2, "2025-02-02")
    advisor(f"plan --employees 5 --source survstat --region Dresden --now {ADVENT}", status=1)


def test_steps_get_a_level_and_the_mail_credits_the_date_of_the_query(advisor, survstat, smtp):
    advisor("org add Acme --preset office --source survstat --region Dresden --employees 50 --email a@example.org")
    advisor.run(ADVENT)
    assert advisor.history()[0]["level"] in ("high", "very_high")
    assert "Source: Robert Koch-Institut: SurvStat@RKI 2.0, queried on 12 Dec 2025." in text_of(smtp.messages[0])


def test_replay_fetches_the_earlier_years_once(advisor, survstat):
    advisor.add(flags="--source survstat")
    advisor.run("2026-06-12T09:00")
    survstat.asked.clear()
    for _ in range(2):
        weeks = advisor.json("replay Acme --from 2024-01-08 --to 2024-01-15 --now 2026-06-12T09:00")["weeks"]
        assert [week["data_date"] for week in weeks] == [None, "2024-01-07"]
    assert [year for _, year in survstat.asked] == [2021, 2022, 2026]


def test_the_pandemic_tab_falls_back_to_survstat(advisor, survstat, open_site):
    page = open_site(now=ADVENT).get("/?preset=pandemic&employees=100&region=Dresden").text
    assert "<b>29.7</b>" in page and "Reported COVID-19, weekly" in page and "Confirmed influenza, by district" in page


def test_survstat_is_not_queried_while_the_daily_file_is_current(advisor, survstat, smtp):
    advisor.figures()
    advisor.add()
    for line in ("fetch --dry-run", "fetch", "run", "fetch"):
        advisor(f"{line} --now 2022-02-04T10:00")
    assert survstat.asked == [] and len(smtp.raw) == 1


def test_a_folder_of_saved_replies_is_a_source(advisor, data):
    (advisor.folder / "survstat.csv").mkdir()
    for year in range(2022, 2026):
        advisor.write(f"survstat.csv/{year}.xml", real_reply(data / "survstat", "COVID-19", year))
    assert advisor.incidence("Dresden", ADVENT, "survstat")[0] == 29.7


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("", "survstat", ("COVID-19", 0.1, "covid", 1)),
        ("", "survstat_influenza", ("Influenza", 0.02, "influenza", 1)),
        ('survstat_influenza.kind = "survstat"', "survstat_influenza", ("Influenza", 0.02, "influenza", 1)),
        ('own = { kind = "survstat", pathogen = "rsv" }', "own", ("RSV", 0.02, "other", 1)),
        ("rki = { multiplier = 20, beta = 0.04 }", "survstat", ("COVID-19", 0.04, "covid", 20)),
        ("rki.multiplier = 20\nsurvstat.multiplier = 5", "survstat", ("COVID-19", 0.1, "covid", 5)),
        ('survstat = { kind = "table", url = "a.csv" }', "builtin_survstat", ("COVID-19", 0.1, "covid", 1)),
    ],
)
def test_the_defaults_follow_the_pathogen_and_the_daily_files_settings(advisor, text, name, expected):
    source = load_settings(advisor.write("advisor.toml", f"[sources]\n{text}")).sources[name]
    assert source.kind == "survstat" and (source.disease, source.beta, source.acts_as, source.multiplier) == expected


@pytest.mark.parametrize(
    ("text", "chain"),
    [
        ("", ["saxony", "rki", "survstat"]),
        ('rki.fallback = ""', ["saxony", "rki"]),
        ('survstat.pathogen = "RSV"', ["saxony", "rki"]),
        ('survstat = { kind = "table", url = "a.csv" }', ["saxony", "rki", "builtin_survstat"]),
    ],
)
def test_the_daily_file_falls_back_only_to_survstats_covid(advisor, text, chain):
    assert load_settings(advisor.write("advisor.toml", f"[sources]\n{text}")).chain("saxony") == chain


def test_a_week_that_is_cut_in_a_rising_wave_is_held_back_everywhere(advisor, survstat, smtp):
    def cut(row):
        return re.sub(rb"(?<=<b:string>)[\d.]+", lambda count: b"%d" % (int(count[0].replace(b".", b"")) // 20), row[0])

    survstat.today, now = date(2025, 2, 10), "2025-02-14T09:00"
    survstat.alter = lambda body: re.sub(rb"2025-KW06</b:Caption>.*?</b:Values>", cut, body)
    advisor.set({"mail.operator": "ops@example.org"})
    advisor.add(flags="--source survstat_influenza")
    assert "held back" in advisor.run(now).stderr
    assert [advisor.incidence(place, now, "survstat_influenza")[1] for place in ("Kiel", "Saxony")] == [
        "2025-02-02"
    ] * 2
    assert advisor.history()[0]["incidence"] == 114.2
    assert "held back" in text_of(next(mail for mail in smtp.messages if mail["To"] == "ops@example.org"))
    survstat.alter = lambda body: body
    advisor(f"fetch survstat_influenza --now {now}")
    assert advisor.incidence("Dresden", now, "survstat_influenza")[1] == "2025-02-09"


@pytest.mark.parametrize("file", FILES.values())
def test_no_real_week_looks_unfinished(data, file):
    with (data / "survstat" / file).open(encoding="utf-8") as stream:
        weeks = {row.pop("week"): sum(int(count or 0) for count in row.values()) for row in csv.DictReader(stream)}
    national = {date.fromisocalendar(int(week[:4]), int(week[-2:]), 7).toordinal(): n for week, n in weeks.items()}
    assert sum(cases >= 500 for cases in national.values()) > 40
    assert [sunday for sunday in national if _looks_unfinished(sunday, national)] == []


def test_survstat_gets_longer_to_answer_than_a_file(advisor):
    sources = load_settings(advisor.config).sources
    assert [sources[name].timeout_seconds for name in ("survstat", "survstat_influenza", "rki")] == [120, 120, 30]
