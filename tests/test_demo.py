import re
import shlex
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from advisor import Profile, plan

DISTRICTS = "rki/Landkreise_2021-09_to_2022-02.csv"


def answers_to_the_printed_query(output):
    _, _, database, script = shlex.split(re.search(r'sqlite3 .*?".*?"', output, re.DOTALL)[0])
    with closing(sqlite3.connect(database)) as db:
        return [db.execute(query).fetchall() for query in script.split(";")]


def test_the_demo_shows_the_papers_chain_on_one_screen_and_its_query_gives_the_same(advisor):
    output = advisor(f"demo --folder {advisor.folder}/demo").stdout
    [(incidence, rho, background, advised)], front = answers_to_the_printed_query(output)
    expected = plan(Profile(employees=100, test_interval=7, home_productivity=0.6, beta=0.04), incidence)
    assert (rho, background) == (pytest.approx(expected.rho), expected.background_present)
    assert 0 < advised == background < 100 and len(front) > 50
    for shown in (f" {incidence:.0f} new cases", f" {rho:.2f}, ", f"up to {background} on site", f"{advised} of 100"):
        assert shown in output
    assert re.search(rf"\n +{advised} +\d+% +[\d.]+ +advised\n", output)
    limited = plan(replace(expected.profile, infection_limit=0.25), incidence).announced_present
    assert re.search(rf"by the background risk .* {advised}\n +with --infection-limit 0.25 .* {limited}\n", output)
    assert len(output.splitlines()) <= 30
    files = re.findall(r"\S+\.html", output)
    wave, ordinary, departments, report = (Path(path).read_text("utf-8") for path in files)
    assert "Demo Works" in report
    assert "Pareto front" in wave and "hand rub" in ordinary and "Production" in departments


def test_the_paper_demo_works_on_dresdens_real_figures(advisor, data):
    output = advisor(f"demo --folder {advisor.folder}/demo --figures {data / DISTRICTS}").stdout
    published = [line for line in (data / DISTRICTS).read_text().splitlines() if ",14612," in line][-1].split(",")
    [(incidence, *_)], _ = answers_to_the_printed_query(output)
    assert incidence == pytest.approx(float(published[-1]), abs=0.05)
    assert f"to {published[0]}" in output and "Dresden" in output and "invented" not in output
    with closing(sqlite3.connect(advisor.folder / "demo/demo.db")) as db:
        assert db.execute("select count(*), count(rho) from weekly_advice").fetchone() == (22, 22)


@pytest.mark.parametrize(("flags", "named"), [("--figures other.csv", "--figures"), ("--region Leipzig", "--region")])
def test_the_demo_names_the_flag_that_it_cannot_use(advisor, flags, named):
    flags = flags.replace("other.csv", str(advisor.write("other.csv", "a,b\n1,2\n")))
    assert f"Error: {named}" in advisor(f"demo --folder {advisor.folder}/demo {flags}", status=2).stderr
