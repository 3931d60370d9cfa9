"""The command as a process, outside the checkout. `.ci/check-install` runs these against a fresh installation."""

import json
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path

import pytest
import requests

from advisor import Profile, plan
from advisor.clock import Clock
from tests.conftest import require
from tests.invented import FRIDAY, SCENARIO_A, cdc_file, district_file, ecdc_file
from tests.servers import parse, text_of

DEPLOY = Path(__file__).parent.parent / "deploy"


def test_the_demo_ignores_real_settings_labels_its_figures_and_has_pages(advisor, smtp, monkeypatch):
    monkeypatch.setenv("ADVISOR_MAIL__URL", smtp.url)
    for _ in range(2):
        status, output = advisor.finish("demo --folder demo")
    mail = parse(next((advisor.folder / "demo/demo-mail").glob("office*.eml")).read_bytes())
    assert status == 0 and "invented figures" in text_of(mail)
    assert re.search(r"\d steps", mail["Subject"]) and "hand rub" in text_of(mail)
    assert smtp.raw == [] and not (advisor.folder / "advisor.db").exists()
    assert advisor.finish("demo --folder .")[0] == 2

    advisor.config = advisor.folder / Path(re.search(r"--config (\S+) serve", output)[1])
    url = advisor.serve()
    assert (
        "Bis zu"
        in requests.get(f"{url}/?employees=100&preset=paper&source=demo&region=Demo City&lang=de", timeout=60).text
    )
    assert all(
        requests.get(url + path, timeout=60).ok for path in ("/static/style.css", "/static/live.js", "/subscribe")
    )


def test_a_cycle_goes_from_http_to_smtp(advisor, smtp, feed):
    feed.files["/a.csv"] = district_file().encode()
    advisor.set({"sources.rki.url": f"{feed.url}/a.csv"})
    assert advisor.finish(f"org add Acme --email a@example.org --region Dresden {SCENARIO_A}")[0] == 0
    assert json.loads(advisor.finish(f"run --json --now {FRIDAY}")[1])["sent"] == 1
    assert "up to 65 of 100" in smtp.messages[0]["Subject"]


@pytest.mark.usefixtures("real")
def test_a_limit_on_infections_follows_dresdens_real_wave(advisor, smtp):
    add = f"org add Acme --email a@example.org --region Dresden {SCENARIO_A} --infection-limit 0.25"
    fridays = [date(2021, 11, 5) + timedelta(weeks=week) for week in range(5)]
    for line in (add, *(f"run --now {friday}T09:00" for friday in fridays)):
        assert advisor.finish(line)[0] == 0
    assert [int(re.search(r"up to (\d+) of", mail["Subject"])[1]) for mail in smtp.messages] == [48, 44, 56, 31, 23]
    with closing(sqlite3.connect(advisor.folder / "advisor.db")) as db:
        weeks = db.execute("SELECT incidence, rho, background_present, limited_by FROM weekly_advice").fetchall()
    assert len(weeks) == 5
    for incidence, *stored in weeks:
        assert stored == [pytest.approx(1 - (1 - incidence / 100_000) ** 100), 65, "infection_limit"]


@pytest.mark.parametrize(
    ("source", "now", "incidence"), [("saxony", "2025-12-12", 29.7), ("survstat_influenza", "2025-02-07", 114.2)]
)
def test_the_papers_chain_runs_on_survstat_when_the_daily_feeds_have_ended(
    advisor, smtp, feed, survstat, source, now, incidence
):
    advisor.set({"sources.saxony.url": f"{feed.url}/gone"})
    advisor.figures(last="2025-06-30")
    add = f"org add Werk --preset paper --source {source} --region Dresden --employees 100 --email a@example.org"
    assert [advisor.finish(line)[0] for line in (add, f"run --now {now}T09:00")] == [0, 0]
    assert f"{incidence} new cases per 100,000" in text_of(smtp.messages[0])
    with closing(sqlite3.connect(advisor.folder / "advisor.db")) as db:
        rho, background = db.execute("SELECT rho, background_present FROM weekly_advice").fetchone()
    assert rho == pytest.approx(1 - (1 - incidence / 100_000) ** 100)
    beta = 0.1 if source == "saxony" else 0.02
    assert background == plan(Profile(employees=100, beta=beta), incidence).background_present


def test_three_commands_bring_a_mail_that_says_what_to_do_next_week(advisor, smtp, feed, monkeypatch):
    today = Clock().today()
    advisor.everyday(last=str(today - timedelta(days=today.weekday() + 8)))
    for name in ("grippeweb", "influenza", "wastewater"):
        feed.files[f"/{name}"] = (advisor.folder / f"{name}.csv").read_bytes()
        monkeypatch.setenv(f"ADVISOR_SOURCES__{name.upper()}__URL", f"{feed.url}/{name}")
    monkeypatch.setenv("ADVISOR_MAIL__URL", smtp.url)
    advisor.config.unlink()
    for line in ("init --preset office", "org add Acme --email a@example.org --employees 100 --usual-days 4", "run"):
        assert advisor.finish(line)[0] == 0
    assert re.search(r"take \d steps; .* on site", smtp.messages[0]["Subject"])
    assert "Put out hand rub" in text_of(smtp.messages[0])


def test_a_region_abroad_needs_no_other_setting(advisor, smtp, feed):
    feed.files |= {"/cdc": cdc_file().encode(), "/ecdc": ecdc_file().encode()}
    advisor.set({f"sources.{name}.url": f"{feed.url}/{name}" for name in ("cdc", "ecdc")})
    for name, flags in (("Acme", "--region Illinois"), ("Wien", "--region Österreich --language de")):
        assert advisor.finish(f"org add {name} --preset office --email a@example.org --employees 100 {flags}")[0] == 0
    assert advisor.finish("run --now 2025-01-24T08:00-06:00")[0] == 0
    assert sorted(mail["Subject"].partition(":")[0] for mail in smtp.messages) == [
        "Week of Jan 27",
        "Woche ab 27. Jan.",
    ]


def test_the_systemd_units_verify(tmp_path):
    analyze = require(shutil.which("systemd-analyze"), "systemd-analyze")
    for unit in DEPLOY.glob("*.service"):
        (tmp_path / unit.name).write_text(
            unit.read_text().replace("/opt/occupancy-advisor/bin", str(Path(sys.executable).parent))
        )
    units = list(tmp_path.glob("*.service"))
    result = subprocess.run([analyze, "verify", *units], capture_output=True, text=True, check=False)
    assert len(units) == 2 and result.returncode == 0 and "advisor" not in result.stderr
