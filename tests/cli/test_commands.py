import os
import pty
import re
import subprocess
import sys
import tomllib

import click
import pytest

from advisor import __version__
from advisor.cli.main import cli
from fetchers.feeds import BUILT_IN_SOURCES
from tests.invented import FRIDAY

ADD = "org add New --email a@example.org --region Dresden --employees 10"


@pytest.mark.parametrize(
    ("line", "said"),
    [
        (ADD.replace("--employees 10", "--employees 0"), "employees: must be a whole number from 1 to 100000"),
        (f"{ADD} --vaccinated 1.5", "vaccinated: must be a share from 0 to 1"),
        (f"{ADD} --vaccinated NaN", "vaccinated: must be a share"),
        (f"{ADD} --test-interval 7%", "test_interval: must be a number from 1 to 14"),
        (f"{ADD} --min-occupancy 0.8 --max-occupancy 0.5", "min_occupancy: must be from 0 to max_occupancy"),
        (f"{ADD} --email nobody", 'email: "nobody" is not a valid'),
        (f"{ADD} --email 'b@example.org\nBcc: c@example.org'", "is not a valid"),
        (f"{ADD} --email {','.join(f'm{at}@example.org' for at in range(50))}", "limit of 50 recipients"),
        (f"{ADD} --timezone Mars/Olympus", "timezone:"),
        (f"{ADD} --send-time 24:00", "send_time:"),
        (f"{ADD} --send-day someday", "send_day: must be one of monday"),
        (f"{ADD} --source flu", "source: must be one of rki"),
        (f"{ADD} --region Meißen=0.3", "a weight for each region"),
        (f"{ADD} --region 14612", "one region twice"),
        (ADD.replace("Dresden", "Dresdn"), 'unknown; did you mean "Dresden"?'),
        (ADD.replace("Dresden", "Leipzig"), '"Leipzig" is ambiguous; use 14713 (city) or 14729 (district)'),
        (ADD.replace("Dresden", "Kiel --source saxony"), 'does not cover "Kiel"'),
        (ADD.replace("New", "ACME"), "already taken"),
        (ADD.replace("New", "'Two\nLines'"), "line break"),
        ("org edit Acme --risk-floor 5000", "risk_floor"),
        ("org edit Acme --employees ''", "employees: is required"),
        ("org pause Acne", 'did you mean "Acme"?'),
        ("org unsubscribe stranger@example.org", "gets no mail"),
        ("plan --employees 10", "either a region or an incidence"),
        ("plan --employees 10 --incidence -1", "incidence: must be a number from 0 to 100000"),
        ("plan --employees 10 --incidence 1.157", "write 1157 or 1.1570, or name the decimal mark with --decimal"),
        ("plan --employees 10 --incidence 5 --chart a.gif", ".png or .svg"),
        ("plan --employees 10 --incidence 5 --chart no/such/a.png", "No such file"),
        ("run --now yesterday", "--now"),
        ("replay Acme --from 2022-02-01 --to 2021-01-01", "--to"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_input_gets_one_clear_message_and_changes_nothing(advisor, line, said):
    advisor.add()
    before = advisor.json("org list")
    result = advisor(line, status=2)
    assert said in result.stderr and len(result.stderr.splitlines()) == 1 and result.stdout == ""
    assert advisor.json("org list") == before


@pytest.mark.usefixtures("each_database")
def test_an_edit_changes_only_what_it_names_and_an_empty_value_resets(advisor):
    advisor.add(flags="--vaccinated '70 %' --risk-ceiling none --send-day Mo --send-time 7.30 --timezone asia/tokyo")
    before = advisor.json("org show acme")
    assert [before[key] for key in ("vaccinated", "risk_ceiling", "send_day", "send_time", "timezone")] == [
        0.7,
        None,
        "monday",
        "07:30",
        "Asia/Tokyo",
    ]
    advisor(
        "org edit Acme --name Acme2 --beta '' --email 'Desk, Front <b@example.org>; c@EXAMPLE.org' --employees 1.157"
    )
    changed = {"name": "Acme2", "beta": None, "emails": ["b@example.org", "c@example.org"], "employees": 1157}
    assert advisor.json("org list") == [before | changed]


def test_low_contacts_at_5000_employees_get_a_warning_beside_clean_json(advisor):
    result = advisor("plan --employees 5000 --incidence 100 --json")
    assert "505" in result.stderr and result.stdout.startswith("{")
    assert "505" in advisor(f"{ADD} --employees 5000").stderr


def test_every_command_has_help_with_an_example(advisor):
    def paths(group):
        for name, command in group.commands.items():
            yield name
            if isinstance(command, click.Group):
                yield from (f"{name} {path}" for path in paths(command))

    assert [path for path in ["", *paths(cli)] if "Example" not in advisor(f"{path} --help").stdout] == []
    assert advisor("--version").stdout == f"advisor {__version__}\n"


def test_help_and_an_idle_run_load_none_of_the_heavy_libraries(advisor, monkeypatch):
    advisor.figures()
    advisor.add()
    advisor.run()
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    for line, needed in (("--help", set()), (f"run --now {FRIDAY}", {"sqlalchemy"})):
        loaded = {row.rpartition("|")[2].strip() for row in advisor.finish(line)[1].splitlines()}
        assert loaded & {"sqlalchemy", "numpy", "pandas", "alembic", "requests", "jinja2", "flask"} == needed


def test_a_terminal_gets_a_progress_bar(advisor, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    advisor.figures()
    advisor.add()
    ours, theirs = pty.openpty()
    advisor.start(f"run --now {FRIDAY}", stderr=theirs)
    os.close(theirs)
    shown = b""
    while b"Sending" not in shown:
        shown += os.read(ours, 4096)  # raises once the command has ended
    assert "━" in shown.decode(errors="ignore")


def test_bash_completes_commands(advisor):
    script = (
        advisor("completion bash").stdout
        + '\nCOMP_WORDS=(advisor org imp); COMP_CWORD=2; _advisor_completion advisor; echo "${COMPREPLY[@]}"'
    )
    path = os.pathsep.join([sys.executable.rpartition("/")[0], os.environ["PATH"]])
    assert subprocess.check_output(["bash", "-c", script], env=os.environ | {"PATH": path}, text=True) == "import\n"


def test_init_writes_a_private_file_whose_examples_are_all_valid(advisor):
    advisor("init", status=2)
    advisor.config.unlink()
    advisor("init")
    assert advisor.config.stat().st_mode & 0o777 == 0o600
    lines = [
        line if line.startswith("# ") else line.removeprefix("#") for line in advisor.config.read_text().splitlines()
    ]
    advisor.write("advisor.toml", "\n".join(lines))
    assert tomllib.loads("\n".join(lines))["sources"]["canton"]["kind"] == "table"
    advisor("plan --employees 5 --incidence 5")


def test_fetch_all_tries_every_source_prints_a_line_for_each_and_stores_nothing(advisor, survstat):
    advisor.figures()
    advisor.everyday()
    lines = advisor("fetch --all --dry-run --now 2024-12-13", status=1).stdout.splitlines()
    said = dict(line.split(": ", 1) for line in lines)
    assert len(lines) == len(said) and said.keys() == BUILT_IN_SOURCES.keys() - {"respiratory"}
    assert said["rki"] == "figures up to 2022-02-03, too old for advice"
    assert said["survstat"] == said["survstat_influenza"] == said["grippeweb"] == "figures up to 2024-12-08"
    assert said["cdc"].startswith("failed: cannot read") and not (advisor.folder / "advisor.db").exists()
    assert "cannot be combined" in advisor("fetch rki --all", status=2).stderr


def test_the_help_lists_each_command_once_under_whoever_needs_it(advisor):
    helped = advisor("--help").stdout.partition("To begin:")[2]
    assert sorted(re.findall(r"^  (\w+)  ", helped, re.MULTILINE)) == sorted(cli.commands)
    assert helped.index("For the operator") < helped.index("  daemon  ") < helped.index("To check the model")
