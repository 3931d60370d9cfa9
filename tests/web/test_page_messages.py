"""A page's messages follow from the stored state."""

import re

import pytest

from tests.invented import ADVENT, cdc_file
from tests.web.visitor import JANUARY, NEXT_WEEK, PASSWORD, links, visible


def test_an_old_unsubscribe_link_does_not_claim_to_have_stopped_the_mail(advisor, pages, acme):
    advisor("org edit Acme --email new@example.org")
    for page in (pages.get(acme["unsubscribe"]), pages.post(acme["unsubscribe"])):
        assert "nothing was changed" in page.text and "You are unsubscribed" not in page.text


def test_a_pause_is_announced_only_while_it_lasts(advisor, pages, acme):
    advisor("org pause Acme")
    assert "The advice is paused" in pages.get(f"{acme['manage']}?done=pause").text
    advisor("org resume Acme")
    assert "The advice is paused" not in pages.read(f"{acme['manage']}?done=pause")


def test_mail_is_called_queued_only_while_it_is(advisor, pages, acme):
    def resend(**fields):
        return pages.submit(f"{acme['admin']}/resend", form_at=acme["admin"], **fields)

    assert "Nothing was queued" in resend(only_missing="1").text
    assert "The mail is queued" in (queued := resend()).text
    advisor.run(ADVENT)
    assert "The mail is queued" not in pages.read(queued.url)


def test_a_stale_page_queues_nothing_for_a_site_that_was_paused_meanwhile(advisor, pages, acme):
    advisor("org pause Acme")
    assert "Nothing was queued" in pages.submit(f"{acme['admin']}/resend", form_at=acme["admin"]).text
    assert "pending" not in advisor.statuses()


def test_a_correction_without_recipients_promises_no_mail(advisor, pages, acme):
    advisor("org edit Acme --email none --employees 90")
    page = pages.submit(f"{acme['admin']}/correct", form_at=acme["admin"])
    assert "advice is replaced" in page.text and "correction goes out" not in page.text


def test_a_recipient_who_was_added_midweek_does_not_count_as_reached(advisor, pages, acme):
    advisor("org edit Acme --email 'a@example.org; b@example.org; c@example.org'")
    assert "sent to 2 of 3" in pages.get("/admin").text
    assert "c@example.org no mail" in visible(pages.get(acme["admin"]).text)


def test_the_history_keeps_the_numbers_of_weeks_without_steps_and_counts_missed_weeks(advisor, smtp, open_site):
    advisor.everyday(last="2025-01-05")
    pages = open_site(now=JANUARY)
    advisor("org add Acme --preset everyday --employees 60 --region Dresden --email a@example.org")
    advisor.run("2024-12-06T09:00+01:00")
    advisor("org edit Acme --preset office")
    advisor.run(NEXT_WEEK)
    advisor.run(JANUARY)
    levels = pages.get(links(smtp.messages[-1])["manage"]).text.partition('id="levels"')[2].partition("</table>")[0]
    assert re.search("No advice for 2 weeks.*No advice in this week.*up to \\d+ of 60 on site", levels, re.DOTALL)


def test_an_american_history_writes_the_month_first(advisor, smtp, pages):
    advisor.write("cdc.csv", cdc_file("2024-12-07"))
    advisor("org add Acme --preset office --employees 30 --region Illinois --email a@example.org")
    advisor.run(ADVENT)
    history = pages.get(links(smtp.messages[-1])["manage"]).text.partition("<h2>History")[2]
    assert re.search(r"Dec \d+, 2024", history) and not re.search(r"\d Dec", history)


@pytest.mark.parametrize("form", ["/link", "/subscribe"])
def test_a_fourth_request_promises_no_mail_and_tells_another_visitor_nothing(advisor, smtp, open_site, form):
    site = open_site({"web.proxies": 1})
    advisor.add(email="boss@example.org")
    advisor.run()

    def ask(address, client, employees=10):
        fields = {"name": "Shop", "email": address, "region": "Dresden", "employees": employees}
        return visible(site.submit(form, headers={"X-Forwarded-For": client}, **fields).text)

    for address in ("boss@example.org", "unknown@example.org"):
        replies = [ask(address, "127.0.0.2", employees) for employees in range(10, 14)]
        assert ["should arrive" in reply for reply in replies] == [True, True, True, False]
        assert "No further mail was sent" in replies[3] and ask(address, "127.0.0.3") == replies[0]


def test_the_lockout_names_its_waiting_time(pages):
    for _ in range(5):
        pages.submit("/admin/login", password="wrong")
    assert "try again in 15 minutes" in visible(pages.submit("/admin/login", password=PASSWORD).text)


def test_choosing_a_caution_leaves_the_last_year_open(pages):
    page = pages.get("/?preset=office&employees=30&region=Dresden")
    link = re.search(r'href="([^"]+caution=\w+#result)"', page.text)[1].replace("&amp;", "&")
    assert 'data-fold="year">' in page.text and 'data-fold="year" open>' in pages.get(f"/{link}").text


def test_the_sentences_on_stored_data_have_spaces_between_them(pages):
    assert "erase your address. You can unsubscribe" in visible(pages.get("/subscribe").text)
