"""The manual's examples run, with invented figures in place of the feeds and a mail server on loopback."""

import doctest
import re
import shlex
import subprocess
import sys
import textwrap
import tomllib
from datetime import date, timedelta
from pathlib import Path

import pytest
import requests
from click.testing import CliRunner

from advisor.cli.main import cli
from advisor.clock import Clock
from advisor.settings.loading import load_settings
from advisor.settings.mail import MailSettings, OAuthSettings
from advisor.settings.schema import LegalSettings, Settings, WebSettings
from advisor.settings.sources import SourceSettings
from advisor.words.fields import FIELDS
from tests.invented import cdc_file
from tests.store.test_views import query

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def blocks(kind, text=MANUAL):
    return [textwrap.dedent(block) for block in re.findall(rf"```{kind}\n(.*?) *```", text, re.DOTALL)]


def commands_in(text):
    lines = [shlex.split(line, comments=True) for block in blocks("sh", text) for line in block.splitlines()]
    return [words for words in lines if "advisor" in words]


def with_invented_feeds(advisor, monkeypatch, only=("",)):
    """Through the environment, which overrides whatever settings file a command reads."""
    today = Clock().today()
    advisor.figures(last=str(today - timedelta(days=1)))
    advisor.everyday(last=str(today - timedelta(days=today.isoweekday())))
    advisor.write("cdc.csv", cdc_file(str(today - timedelta(days=1))))
    advisor.set({"preset": ""})
    for key, value in advisor.settings.items():
        if value and key.startswith(only):
            value = str(advisor.folder / value) if key.startswith("sources") else value
            monkeypatch.setenv(f"ADVISOR_{key.replace('.', '__').upper()}", value)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```sh" in page.read_text("utf-8") and page.name != "operating.md"],
    ids=lambda page: page.name,
)
def test_the_commands_succeed(advisor, smtp, monkeypatch, page):
    with_invented_feeds(advisor, monkeypatch)
    advisor.write("sites.csv", blocks("csv")[0])
    text = page.read_text(encoding="utf-8")
    if "advisor init" in "".join(blocks("sh", text)):
        advisor.config.unlink()
    ours = commands_in(text)
    assert ours
    for words in ours:
        with monkeypatch.context() as one_command:
            for assignment in words[: words.index("advisor")]:
                one_command.setenv(*assignment.split("=", 1))
            advisor(shlex.join(words[words.index("advisor") + 1 :]))


def test_the_commands_move_all_sites_to_a_wave_and_back(advisor):
    advisor("org add Shop --preset onsite --email a@example.org --employees 9 --region Kiel --caution careful")
    advisor("org add Plant --preset office --email b@example.org --region Kiel --department 'A; employees=5'")
    before = advisor.json("org list")
    (block,) = (block for block in blocks("console") if "names.csv" in block)
    export, cut, move = block.splitlines()
    advisor(export.removeprefix("advisor "))
    subprocess.run(["sh", "-c", cut], cwd=advisor.folder, check=True)
    advisor(move.removeprefix("advisor "))
    assert {(site["method"], site["source"]) for site in advisor.json("org list")} == {("refined", "rki")}
    advisor("org import usual.csv")
    assert advisor.json("org list") == before


def test_the_operators_path_works_in_its_order_on_the_database_that_cron_uses(advisor, smtp, monkeypatch, tmp_path):
    def here(text):
        return re.sub("/(etc|var/lib)/", rf"{tmp_path}/\1/", text)

    def run(words):
        program = next(at for at, word in enumerate(words) if word.endswith("advisor"))
        variables = dict(word.split("=", 1) for word in words[:program] if "=" in word)
        result = CliRunner().invoke(cli, words[program + 1 :], env=variables)
        assert result.exit_code == 0, result.output
        return result.output

    with_invented_feeds(advisor, monkeypatch, only=("sources", "mail"))
    text = here((ROOT / "docs/operating.md").read_text(encoding="utf-8"))
    (tmp_path / "var/lib/occupancy-advisor").mkdir(parents=True)
    init, add, *others = commands_in(text)
    run(init)
    settings = tmp_path / "etc/occupancy-advisor/advisor.toml"
    settings.write_text(blocks("toml", text)[0] + settings.read_text(encoding="utf-8"), encoding="utf-8")
    run(add)
    run(shlex.split(here((ROOT / "deploy/crontab").read_text().splitlines()[-1])))
    assert smtp.recipients == ["boss@example.org"]
    said = "".join(map(run, others))
    assert f"Database: {tmp_path}/var/lib/occupancy-advisor/advisor.db" in said
    assert "Organizations: 1. Mail: 0 pending, 1 sent" in said
    assert not (tmp_path / "XDG_DATA_HOME/occupancy-advisor/advisor.db").exists()


def test_the_settings_are_valid(advisor):
    assert len([load_settings(advisor.write("advisor.toml", block)) for block in blocks("toml")]) >= 3


@pytest.mark.parametrize("name", ["workbook", "fever", "dresden", "italy"])
def test_a_recipe_gives_its_value_on_the_publishers_file(advisor, data, name):
    (block,) = (block for block in blocks("toml") if f"[sources.{name}]" in block)
    region, day, value = re.search(rf"\[sources.{name}\] +# (.+), (\S+): (\S+)", block).groups()
    file = tomllib.loads(block)["sources"][name]["url"]
    (advisor.folder / file).symlink_to(next(data.rglob(file)))
    advisor.write("advisor.toml", f"{advisor.config.read_text()}\n{block}")
    incidence, dated = advisor.incidence(region, date.fromisoformat(day) + timedelta(days=1), name)
    assert (round(incidence, 1), dated) == (float(value), day)


def test_the_python_example_runs():
    result = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert result.attempted > 5 and result.failed == 0


def test_the_http_examples_answer(advisor):
    url, paths = advisor.serve(), re.findall(r"GET (\S+)", blocks("http")[0])
    plan, health = (requests.get(url + path, timeout=60).json() for path in paths)
    described = requests.get(f"{url}/openapi.json", timeout=60).json()["components"]["schemas"]["Plan"]["properties"]
    assert health["status"] == "ok"
    assert [key for key in plan if not described[key].get("description")] == []


def test_every_field_and_setting_is_in_the_manual_and_every_link_leads_somewhere():
    keys = [*FIELDS, *SourceSettings.model_fields, *Settings.model_fields.keys() - {"mail", "web", "sources", "legal"}]
    keys += [f"mail.{key}" for key in MailSettings.model_fields] + [f"web.{key}" for key in WebSettings.model_fields]
    keys += [f"legal.{key}" for key in LegalSettings.model_fields]
    keys += list(OAuthSettings.model_fields)
    assert [key for key in keys if f"`{key}`" not in MANUAL] == []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            assert not anchor or f"# {anchor.replace('-', ' ')}\n" in target.read_text(encoding="utf-8").lower(), anchor


def test_the_queries_answer_what_the_manual_asks(advisor, each_database):
    advisor("demo --folder demo-output")
    if advisor.settings["database"].startswith("postgresql"):
        advisor("restore demo-output/demo.db")
    else:
        advisor.set({"database": "sqlite:///demo-output/demo.db"})
    works, office = advisor.history("Demo Works"), advisor.history("Demo Office")
    course, newest, steps, fewest = ([list(row.values()) for row in query(advisor, sql)] for sql in blocks("sql"))

    assert [row[2:] for row in course] == [[w["rho"], w["background_present"], w["announced_present"]] for w in works]
    assert [row[0] for row in newest] == ["Demo Büro", "Demo Office", "Demo Plant", "Demo Works"]
    assert newest[1][2:] == [office[-1]["level"], ",".join(taken(office[-1])), office[-1]["announced_present"], 100]
    with_steps, with_masks = sum(bool(taken(w)) for w in office), sum("masks" in taken(w) for w in office)
    assert len(steps) == 3 and steps[1] == ["Demo Office", 53, with_steps, with_masks] and 0 < with_steps < 53
    assert [row[1] for row in fewest] == [
        min(point["present"] for point in week["front"] if point["productivity"] >= 0.8 - 5e-9) for week in works
    ]

    names = {}
    exec(blocks("python", (ROOT / "docs/sql.md").read_text(encoding="utf-8"))[0], names)
    assert names["infections"].iloc[50, -1] == pytest.approx(works[-1]["front"][50]["infections"])


def taken(week):
    return [step["name"] for step in week["steps"] if step["taken"]]


def test_the_manual_and_the_help_have_each_field_under_its_group():
    page, helped = (ROOT / "docs/profiles.md").read_text("utf-8"), CliRunner().invoke(cli, ["org", "add", "-h"]).output
    in_manual = re.split(r"\| \*\*(.+?)\*\* \|\|\|", page.partition("## Places")[0])
    in_help = re.split(r"^  ([A-Z][\w ]+): *$", helped, flags=re.MULTILINE)
    manual, flags = (dict(zip(parts[1::2], parts[2::2], strict=True)) for parts in (in_manual, in_help))
    for name, field in FIELDS.items():
        assert re.search(rf"^\| [^|]*`{name}s?`", manual[field.group], re.MULTILINE), name
        assert name in ("name", "paused") or f"--{name.replace('_', '-')} " in flags[field.group]


def test_the_tour_links_only_files_that_a_cycle_runs_and_in_their_order(advisor):
    tour = (ROOT / "docs/architecture.md").read_text("utf-8").partition("**The front is not")[0]
    linked = dict.fromkeys(re.findall(r"\[`([\w.]+)`\]\(\.\./([\w/]+\.py)\)", tour))
    functions = [(name.rpartition(".")[2], file) for name, file in linked if name[0].islower() or "." in name]
    advisor.figures()
    advisor.add()
    calls = {}
    sys.setprofile(lambda frame, *_: calls.setdefault((frame.f_code.co_name, frame.f_code.co_filename), len(calls)))
    try:
        advisor.run()
    finally:
        sys.setprofile(None)
    order = [calls[name, str(ROOT / file)] for name, file in functions if name != "compose_all"]
    assert len(order) > 12 and order == sorted(order)
