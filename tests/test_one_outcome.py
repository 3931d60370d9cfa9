"""Every output gives the numbers of the one stored outcome, and no later change of the model alters them."""

import ast
import csv
import io
import json
import os
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from tests.invented import ADVENT, PLANT_FLAGS
from tests.mail.reading import visible as visible_in_mail
from tests.released import RELEASES, write_database
from tests.servers import text_of
from tests.web.visitor import PASSWORD, links, visible

ROOT = Path(__file__).parent.parent
NEXT_WEEK = "2024-12-20T09:00+01:00"


def random_flags(rng, method, with_departments):
    def home():
        return rng.choice([0.6, 0.95, 0.995, 1, 1, 1.1])

    preset = "office" if method == "steps" else f"everyday --method {method}"
    flags = f"--preset {preset} --usual-days {rng.choice([5, 5, 4, 3.5])}"
    flags += f" --home-productivity {home()} --contacts {rng.randint(4, 20)}"
    if method in ("paper", "refined"):
        flags += f" --source rki --region Dresden --risk-floor {rng.choice([0, 100, 900])}"
    if not with_departments:
        bound = rng.choice(["", "--min-occupancy 0.6", "--max-occupancy 0.7"])
        return f"{flags} --employees {rng.randint(10, 90)} {bound}"
    parts = [f"Team {name}; employees={rng.randint(3, 30)}; home_productivity={home()}" for name in "ABC"]
    return " ".join([flags, *(f"--department '{part}'" for part in parts)])


def headline(text):
    """The first numbers of people, in any of the mail's forms: 5 of 9, or all 9."""
    found = re.search(
        r"(\d+) of (\d+)(?= (?:people |may be )?on site)|about (\d+) of (\d+)|[Aa]ll (\d+) on site",
        " ".join(text.split()),
    )
    numbers = [int(group) for group in found.groups() if group]
    return numbers[0], numbers[-1]


@pytest.mark.parametrize("seed", range(2))
def test_all_outputs_give_the_same_numbers(advisor, smtp, open_site, seed):
    rng = random.Random(seed)
    advisor.everyday()
    site = open_site(now=ADVENT)
    advisor.figures(last="2024-12-12")
    kinds = [("paper", False), ("refined", False), ("endemic", False), ("endemic", True)] * 3 + [
        ("steps", False),
        ("steps", True),
    ] * 2
    for at, kind in enumerate(kinds):
        advisor(f"org add Site{at:02} --email m{at}@example.org {random_flags(rng, *kind)}")
    advisor.run(ADVENT)
    advisor("admin password", input=PASSWORD)
    admins_list = visible(site.log_in().text)

    told_more_than_is_most_productive = 0
    for at, mail in enumerate(smtp.messages):
        name = f"Site{at:02}"
        (week,) = advisor.history(name)
        present, employees = told = week["announced_present"], week["employees"]
        told_more_than_is_most_productive += present > week["recommended_present"]
        page = visible(site.get(links(mail)["manage"]).text)
        assert [headline(output) for output in (mail["Subject"], text_of(mail), visible_in_mail(mail), page)] == [
            told
        ] * 4
        assert re.findall(r"(\d+) advised", page) == [str(present)]
        assert re.search(rf"{name} .*?(\d+) of (\d+)", admins_list).groups() == (str(present), str(employees))
        assert (
            f" {present} " in advisor(f"history {name}").stdout.splitlines()[-1].partition(f"{week['rho']:.3f}")[2][13:]
        )

        groups = week["departments"] or [{"name": name, "employees": employees, "announced_present": present}]
        rows = list(csv.reader(io.StringIO(advisor(f"rota {name} --now {ADVENT}").stdout)))[1:]
        expected = Counter({group["name"]: group["announced_present"] for group in groups})
        for day in range(3, 8):
            on_site = Counter(row[0] for row in rows if row[day] == "on site")
            assert all(abs(on_site[group] - expected[group]) <= bool(week["steps"]) for group in expected)
        assert expected.total() == present
        for department in week["departments"] or () if present < employees and not week["steps"] else ():
            numbers = f"{department['name']} {department['announced_present']} of {department['employees']}"
            assert numbers in page
            assert numbers in " ".join(visible_in_mail(mail).split())
        for department in week["departments"] or () if week["limited_by"] == "steps" else ():
            count = department["announced_present"]
            line = rf"{department['name']}: [^:]*?(about {count} of|all {count} on|days? on site)"
            assert re.search(line, page)
            assert re.search(line, text_of(mail))
    assert told_more_than_is_most_productive


def test_the_page_too_says_that_the_departments_numbers_have_changed(advisor, smtp, open_site):
    advisor.everyday(3000, last="2024-12-15")
    site = open_site(now=NEXT_WEEK)
    flags = "--department 'A; employees=10; max_occupancy={}' --department 'B; employees=10; max_occupancy={}'"
    advisor(f"org add Acme --email a@example.org {flags.format(0.5, 1)}")
    advisor.run(ADVENT)
    advisor(f"org edit Acme {flags.format(1, 0.5)}")
    advisor.run(NEXT_WEEK)
    for text in (text_of(smtp.messages[1]), site.get(links(smtp.messages[1])["manage"]).text):
        assert "the departments’ numbers have changed" in text


class OtherConstants(ast.NodeTransformer):
    """Changes each number in a module's constants, except in units and in the ranges of fields."""

    KEPT = re.compile(
        "PER|WORKING_DAYS|ROUNDING|SHARE|INCIDENCE|EMPLOYEES|HOME_PRODUCTIVITY|CONTACTS|TARGET|USUAL_DAYS"
    )

    def visit_Module(self, module):
        for line in module.body:
            target = line.targets[0] if isinstance(line, ast.Assign) else getattr(line, "target", None)
            if isinstance(target, ast.Name) and target.id.isupper() and not self.KEPT.fullmatch(target.id):
                line.value = self.visit(line.value)
        return module

    def visit_Constant(self, node):
        if type(node.value) is int:
            return ast.Constant(node.value + 1)
        return ast.Constant(node.value * 0.7) if type(node.value) is float else node


@pytest.fixture(scope="module")
def other_model(tmp_path_factory):
    """A folder with a copy of the package."""
    folder = tmp_path_factory.mktemp("other_model")
    shutil.copytree(ROOT / "advisor", folder / "advisor", ignore=shutil.ignore_patterns("__pycache__"))
    for file in folder.glob("advisor/model/**/*.py"):
        file.write_text(ast.unparse(OtherConstants().visit(ast.parse(file.read_text("utf-8")))), "utf-8")
    return folder


READ_ALL = """
import json, sys
from pathlib import Path
from advisor import Profile, plan
from tests.driver import Advisor
from tests.servers import parse, text_of

def read(advisor, now):
    shown = {}
    for site in advisor.json("org list"):
        if not site["paused"]:
            shown[site["name"]] = advisor.history(site["name"])
            advisor(f"resend --now {now}", site["name"])
    mails = [parse(file.read_bytes()) for file in advisor.folder.glob("mail/*.eml")]
    parts = [[part.get_payload(decode=True).hex() for part in mail.walk() if not part.is_multipart()] for mail in mails]
    return {"weeks": shown, "mails": sorted(zip((mail["Subject"] for mail in mails), parts))}

stored = {
    folder.name: read(Advisor(folder), "2022-02-04T10:00" if folder.name == "0001" else sys.argv[2])
    for folder in Path(sys.argv[1]).iterdir()
}
fresh = plan(Profile.from_preset("everyday", employees=100), {"influenza": 2000, "other": 6800}).sick_days(100)
print(json.dumps({"stored": stored, "fresh": fresh}))
"""


def test_stored_weeks_and_resent_mail_stay_the_same_under_another_model(advisor, other_model):
    advisor.everyday(last="2024-12-15")
    advisor.figures(last="2024-12-19")
    for name, flags in {
        "Office": "--employees 100 --region Dresden",
        "Plant": PLANT_FLAGS,
        "Hybrid": "--preset hybrid --employees 60",
        "Works": f"--preset office {PLANT_FLAGS} --caution careful",
        "Care": "--employees 40 --min-occupancy 100% --contacts 60 --beta 0.035",
        "Paper": "--preset paper --employees 600 --region Dresden --test-interval 7",
    }.items():
        advisor(f"org add {name} --email a@example.org {flags}")
    advisor.run(ADVENT)
    advisor.run(NEXT_WEEK)

    def read_with(package):
        databases = advisor.folder / package.name
        for schema in (*RELEASES, "current"):
            (databases / schema).mkdir(parents=True)
        for schema in RELEASES:
            write_database(databases / schema / "advisor.db", schema)
        shutil.copy(advisor.folder / "advisor.db", databases / "current")
        paths = {"PYTHONPATH": os.pathsep.join(map(str, (package, ROOT)))}
        command = [sys.executable, "-c", READ_ALL, databases, NEXT_WEEK]
        done = subprocess.run(command, env=os.environ | paths, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    ours, other = read_with(ROOT), read_with(other_model)
    assert other["fresh"] != pytest.approx(ours["fresh"], rel=0.05)
    for schema in (*RELEASES, "current"):
        assert other["stored"][schema] == ours["stored"][schema] and ours["stored"][schema]["mails"], schema
