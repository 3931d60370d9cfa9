"""The admin mends addresses and replaces outdated advice."""

import re

import pytest

from tests.invented import ADVENT
from tests.servers import text_of
from tests.web.visitor import ADD, refuse_gone, send, visible


def test_an_import_mails_a_corrected_address_and_lists_the_advice_that_it_has_outdated(advisor, smtp, pages, acme):
    refuse_gone(smtp)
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


def mails_to(smtp, address):
    return [mail["Subject"] for mail in smtp.messages if mail["To"] == address]


def edit_shop(pages, **changes):
    return send(pages, pages.get(re.search(r'href="(/admin/org/[^"]+)"', pages.log_in().text)[1]), **changes)


def test_a_mended_address_gets_new_advice_if_nobody_has_had_the_outdated_one(advisor, smtp, pages):
    refuse_gone(smtp)
    advisor("org add Shop --preset office --employees 9 --region Dresden --email gone@example.org")
    advisor.run(ADVENT, status=None)
    assert "outdated" not in edit_shop(pages, email="shop@example.org", employees="40").text
    advisor.run(ADVENT)
    (subject,) = mails_to(smtp, "shop@example.org")
    assert subject.startswith("Week of 16 Dec") and " 40 " in subject


@pytest.mark.parametrize("at_once", [True, False])
def test_a_mended_address_waits_for_the_correction_and_is_not_told_that_it_is_one(advisor, smtp, pages, at_once):
    refuse_gone(smtp)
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


def test_the_mailed_week_comes_first_and_the_admin_can_replace_it_once(advisor, smtp, pages, acme):
    advisor("org edit Acme --employees 300")
    page = visible(pages.get(acme["manage"]).text)
    assert page.index("Who comes on which day") < page.index("of 30.") < page.index("Preview") < page.index("of 300")
    for _ in range(2):
        pages.submit(f"{acme['admin']}/correct", form_at=acme["admin"])
    advisor.run(ADVENT)
    assert [mail["Subject"].startswith("Correction: Week of 16 Dec") for mail in smtp.messages] == [0, 0, 1, 1]
    assert "of 300" in smtp.messages[-1]["Subject"] and "replaces our earlier mail" in text_of(smtp.messages[-1])
    assert [week["employees"] for week in advisor.history()] == [300]
    assert "Preview" not in visible(pages.read(acme["manage"]))


def test_a_corrected_address_gets_this_week_and_ends_the_warning(advisor, smtp, pages):
    async def unknown(_connection, address):
        return "550 5.1.1 User unknown" if "typo" in address else None

    smtp.hooks["rcpt"] = unknown
    advisor(f"{ADD} 'a@example.org; typo@example.org' --overview-email typo2@example.org")
    advisor.run(ADVENT, status=None)
    listed = pages.log_in()
    admin = re.search(r'href="(/admin/org/[^"]+)"', listed.text)[1]
    assert "not delivered" in listed.text and "Send the overview again" in listed.text
    del smtp.hooks["rcpt"]
    send(pages, pages.get(admin), email="a@example.org; b@example.org")
    pages.submit(f"{admin}/resend", form_at=admin, only_missing="1")
    pages.submit("/admin/overview/resend", form_at="/admin/", address="typo2@example.org")
    advisor.run(ADVENT)
    assert sorted(mail["To"] for mail in smtp.messages) == ["a@example.org", "b@example.org", "typo2@example.org"]
    for text in (
        pages.get("/admin/").text,
        pages.get("/admin/overview.csv").text,
        advisor(f"status --now {ADVENT}").output,
    ):
        assert "not delivered" not in text and "given up" not in text
