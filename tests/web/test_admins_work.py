"""The admin can see and finish what needs doing."""

import csv
import html
import io
import re

import pytest

from tests.invented import ADVENT
from tests.web.test_keeping import ADD, NEXT_WEEK, acme, fields_of, pages, send  # noqa: F401
from tests.web.visitor import PASSWORD, visible


def listed(page):
    return re.findall(r'<td><a href="/admin/org/[^"]+">([^<]+)', page.text)


def test_search_finds_places_and_ignores_accents(advisor, pages):
    for name, region in (("A", "Illinois"), ("B", "Austria"), ("C", "Köln"), ("Kölner Straße (50%)", "Dresden")):
        advisor(f"org add '{name}' --preset office --employees 9 --region {region} --email x@y.org")
    pages.log_in()
    street = "Kölner Straße (50%)"
    expected = {
        "Illinois": ["A"],
        "united states": ["A"],
        "Österreich": ["B"],
        "Austria": ["B"],
        "koln": ["C", street],
        "Saxony": [street],
        "germany": ["C", street],
        "(50%": [street],
        "k%n": [],
        "k_ln": [],
    }
    assert {text: listed(pages.get("/admin", params={"q": text})) for text in expected} == expected


@pytest.mark.parametrize(("now", "commands", "acting"), [(ADVENT, ["pause", "resume"], 1), (NEXT_WEEK, [], 0)])
def test_count_filter_and_download_agree_before_the_next_cycle(advisor, open_site, now, commands, acting):
    advisor.everyday(lambda day: 9000 if day.month == 12 else 4000, last="2025-01-05")
    advisor("admin password", input=PASSWORD)
    pages = open_site(now=now)
    advisor(f"{ADD} a@example.org")
    advisor.run(ADVENT)
    assert advisor.json(f"overview --now {ADVENT}")[0]["must_act"]
    for command in commands:
        advisor(f"--now {now} org {command} Acme")
    assert f"carry on: {acting}." in pages.log_in().text
    assert len(listed(pages.get("/admin?acting=1"))) == acting
    assert len(list(csv.reader(io.StringIO(pages.get("/admin/overview.csv?acting=1").text)))) == 1 + acting
