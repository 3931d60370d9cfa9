"""The admin can see and finish what needs doing."""

import csv
import html
import io
import re

import pytest

from tests.invented import ADVENT
from tests.web.visitor import ADD, NEXT_WEEK, PASSWORD, send, visible


def listed(page):
    return re.findall(r'<td><a href="/admin/org/[^"]+">([^<]+)', page.text)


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


def refuse(smtp):
    async def unknown(_connection, address):
        return "550 5.1.1 User unknown" if address.startswith("gone") else None

    smtp.hooks["rcpt"] = unknown


def test_an_import_mails_a_corrected_address_and_lists_the_advice_that_it_has_outdated(advisor, smtp, pages, acme):
    refuse(smtp)
    advisor("org add Shop --preset office --employees 9 --region Dresden --email gone@example.org")
    advisor.run(ADVENT, status=None)
    rows = "name,email,employees\nShop,shop@example.org,9\nAcme,a@example.org,90\n"
    page = pages.submit("/admin/import", files={"file": ("sites.csv", rows)})
    assert re.findall(r'<li><a href="([^"]+)"', page.text) == [acme["admin"]]
    advisor.run(ADVENT)
    assert smtp.recipients[2:] == ["shop@example.org"]


def test_the_list_marks_outdated_advice_until_it_is_corrected(advisor, pages, acme):
    def marked():
        rows = pages.get("/admin").text.split("<tr>")
        return [re.search(r'href="([^"]+)"', row)[1] for row in rows if "Edited after this advice" in row]

    advisor("org add Shop --preset office --employees 9 --region Dresden --email shop@example.org")
    advisor.run(ADVENT)
    advisor("org import", advisor.write("sites.csv", "name,employees,language\nShop,9,de\nAcme,90,en\n"))
    assert marked() == [acme["admin"]]
    pages.submit(f"{acme['admin']}/correct", form_at=acme["admin"])
    assert marked() == []


def test_a_correction_reaches_the_overviews_recipient(advisor, smtp, pages, acme):
    advisor("org edit Acme --overview-email chief@example.org")
    advisor.run(ADVENT)
    advisor("org edit Acme --employees 90")
    pages.submit(f"{acme['admin']}/correct", form_at=acme["admin"])
    advisor.run(ADVENT)
    subjects = [mail["Subject"] for mail in smtp.messages if mail["To"] == "chief@example.org"]
    assert [subject.startswith("Correction: Week") for subject in subjects] == [False, True]


def test_warnings_are_grouped_counted_and_linked_and_all_their_mail_can_be_sent_again(advisor, smtp, pages, acme):
    refuse(smtp)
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
    assert len(smtp.messages) == 14 and "not delivered" not in pages.get("/admin").text


def test_a_form_that_is_saved_after_the_login_has_expired_keeps_its_entries(advisor, pages, acme):
    form = pages.get(acme["admin"])
    pages.cookies.clear()
    page = send(pages, form, employees="44", name='A "b" <c>')
    login = html.unescape(re.search('<form method="post" action="([^"]+)"', page.text)[1])
    for password in ("wrong", PASSWORD):
        hidden = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page.text)
        page = pages.post(login, data=[*((name, html.unescape(text)) for name, text in hidden), ("password", password)])
    assert "not saved yet" in page.text and advisor.json("org list")[0]["employees"] == 30
    assert "Saved" in send(pages, page).text
    (site,) = advisor.json("org list")
    assert (site["name"], site["employees"], site["steps"]) == ('A "b" <c>', 44, ["hands", "home_day"])


def mails_to(smtp, address):
    return [mail["Subject"] for mail in smtp.messages if mail["To"] == address]


def edit_shop(pages, **changes):
    return send(pages, pages.get(re.search(r'href="(/admin/org/[^"]+)"', pages.log_in().text)[1]), **changes)


def test_a_mended_address_gets_new_advice_if_nobody_has_had_the_outdated_one(advisor, smtp, pages):
    refuse(smtp)
    advisor("org add Shop --preset office --employees 9 --region Dresden --email gone@example.org")
    advisor.run(ADVENT, status=None)
    assert "outdated" not in edit_shop(pages, email="shop@example.org", employees="40").text
    advisor.run(ADVENT)
    (subject,) = mails_to(smtp, "shop@example.org")
    assert subject.startswith("Week of 16 Dec") and " 40 " in subject


@pytest.mark.parametrize("at_once", [True, False])
def test_a_mended_address_waits_for_the_correction_and_is_not_told_that_it_is_one(advisor, smtp, pages, at_once):
    refuse(smtp)
    advisor("org add Shop --preset office --employees 9 --region Dresden --email 'gone@example.org; a@example.org'")
    advisor.run(ADVENT, status=None)
    if not at_once:
        edit_shop(pages, employees="40")
    saved = edit_shop(pages, email="new@example.org; a@example.org", employees="40")
    advisor.run(ADVENT)
    page, site = visible(saved.text), saved.url.partition("?")[0]
    assert smtp.recipients == ["a@example.org"]
    assert "a new address gets nothing until you replace it" in page and "those who lack it" not in page
    pages.submit(f"{site}/correct", form_at=site)
    advisor.run(ADVENT)
    (first,), (_, second) = mails_to(smtp, "new@example.org"), mails_to(smtp, "a@example.org")
    assert second == f"Correction: {first}" and first.removesuffix(" (Shop)") in page


def test_the_preview_is_for_the_week_that_a_correction_replaces(advisor, smtp, pages):
    advisor(f"{ADD} a@example.org --send-day monday")
    advisor.run(ADVENT)  # a Friday, so it is advised for the coming week
    advisor("org edit Acme --employees 90")
    site = re.search(r'href="(/admin/org/[^"]+)"', pages.log_in().text)[1]
    preview = visible(pages.get(site).text)
    pages.submit(f"{site}/correct", form_at=site)
    advisor.run(ADVENT)
    subject = smtp.messages[-1]["Subject"]
    assert subject.startswith("Correction: Week of 16 Dec") and subject[12:].removesuffix(" (Acme)") in preview


def test_one_button_replaces_what_an_import_has_outdated_and_sends_one_overview(advisor, smtp, pages):
    def sheet(employees):
        rows = (f"{name},{name}@example.org,chief@example.org,{employees},Kiel,office\n" for name in "abc")
        return "name,email,overview_email,employees,region,preset\n" + "".join(rows)

    advisor("org import", advisor.write("sites.csv", sheet(20)))
    advisor.run(ADVENT)
    pages.log_in()
    page = pages.submit("/admin/import", files={"file": ("sites.csv", sheet(50))})
    outdated = re.search(r'name="outdated" value="([^"]+)"', page.text)[1]
    answers = [visible(pages.submit("/admin/import", outdated=outdated).text) for _ in range(2)]
    assert "The advice is replaced" in answers[0] and "Nothing was changed" in answers[1]
    advisor.run(ADVENT)
    for address in ("a", "b", "c", "chief"):
        assert [subject[:10] for subject in mails_to(smtp, f"{address}@example.org")] == ["Week of 16", "Correction"]


def test_a_site_that_is_added_on_a_friday_for_mondays_has_one_overview_for_the_coming_week(advisor, smtp, pages):
    advisor(f"{ADD} none --send-day monday --overview-email chief@example.org")
    for now in (ADVENT, "2024-12-16T09:00+01:00", "2024-12-23T09:00+01:00"):
        advisor.run(now)
    assert [subject[:14] for subject in mails_to(smtp, "chief@example.org")] == ["Week of 16 Dec", "Week of 23 Dec"]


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
