"""The admin's list: its order, its search, its filters and its warnings."""

import csv
import html
import io
import re

import pytest

from tests.invented import ADVENT
from tests.web.visitor import ADD, NEXT_WEEK, PASSWORD, refuse_gone, send, visible


def listed(page):
    return re.findall(r'<td><a href="/admin/org/[^"]+">([^<]+)', page.text)


def test_the_list_opens_with_those_that_must_act_and_names_the_week_and_a_key_is_remarked_on(advisor, pages, acme):
    advisor("org add Aaa --preset office --email c@example.org --employees 1 --caution relaxed --steps home_day")
    advisor("org pause Aaa")
    listed = visible(pages.get("/admin/").text)
    assert "Sites that must act or carry on: 1." in listed and listed.index("Acme") < listed.index("Aaa")
    assert "Week of 16 Dec" in listed and "Aaa" not in pages.read("/admin/?acting=1")
    assert "read as the official key of Dresden" in send(pages, pages.get(acme["admin"]), region="14612").text


def test_search_finds_places_and_ignores_accents(advisor, pages):
    for name, region in (("A", "Illinois"), ("B", "Tyrol"), ("C", "Köln"), ("Kölner Straße (50%)", "Dresden")):
        advisor(f"org add '{name}' --preset office --employees 9 --region {region} --email x@y.org")
    pages.log_in()
    street = "Kölner Straße (50%)"
    expected = {
        "Illinois": ["A"],
        "united states": ["A"],
        "USA": ["A"],
        "Chicago, IL": ["A"],
        "NRW": ["C"],
        "Tirol": ["B"],
        "Steiermark": [],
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


@pytest.mark.parametrize(("now", "pauses", "acting"), [(ADVENT, ["yes", "no"], 1), (NEXT_WEEK, [], 0)])
def test_count_filter_and_download_agree_before_the_next_cycle(advisor, open_site, now, pauses, acting):
    advisor.everyday(lambda day: 9000 if day.month == 12 else 4000, last="2025-01-05")
    advisor("admin password", input=PASSWORD)
    pages = open_site(now=now)
    advisor(f"{ADD} a@example.org")
    advisor.run(ADVENT)
    assert advisor.json(f"overview --now {ADVENT}")[0]["must_act"]
    site = re.search(r'href="(/admin/org/[^"]+)"', pages.log_in().text)[1]
    for paused in pauses:
        pages.submit(f"{site}/pause", form_at=site, paused=paused)
    assert f"carry on: {acting}." in pages.get("/admin").text
    assert len(listed(pages.get("/admin?acting=1"))) == acting
    assert len(list(csv.reader(io.StringIO(pages.get("/admin/overview.csv?acting=1").text)))) == 1 + acting


def test_warnings_are_grouped_counted_and_linked_and_all_their_mail_can_be_sent_again(advisor, smtp, pages, acme):
    refuse_gone(smtp)
    rows = "".join(f"Shop {at},gone{at}@example.org,9,Dresden\n" for at in range(12))
    advisor("org import --preset office", advisor.write("sites.csv", f"name,email,employees,region\n{rows}"))
    advisor.run(ADVENT, status=None)
    page = pages.get("/admin")
    assert "Mails that were not delivered (550 5.1.1): 12" in visible(page.text)
    sites = re.findall(r'href="([^"]+)">Show its sites', page.text)
    assert len(sites) == 12 and listed(pages.get(html.unescape(sites[-1]))) == ["Shop 11"]
    smtp.hooks.clear()
    assert "The mail is queued" in pages.submit("/admin/resend", form_at="/admin").text
    advisor.run(ADVENT)
    assert len(smtp.messages) == 14 and "not delivered" not in pages.read("/admin")


@pytest.mark.parametrize(("notify", "troubled"), [("always", ["Acme"]), ("changes", [])])
def test_a_site_whose_present_recipients_all_lack_the_mail_is_in_trouble(advisor, smtp, pages, acme, notify, troubled):
    def state():
        warned = ["No present recipient" in pages.get("/admin").text]
        warned.append("no present recipient" in advisor(f"status --now {ADVENT}").stdout)
        return listed(pages.get("/admin?trouble=1")), warned

    advisor(f"org edit Acme --notify {notify} --email 'a@example.org; new@example.org'")
    assert state() == ([], [False, False])
    advisor("org edit Acme --email new@example.org")
    assert state() == (troubled, [bool(troubled)] * 2)
    advisor("resend Acme --now", ADVENT)
    assert state() == ([], [False, False])
