"""Forms keep what was typed, links keep their week, and a page says only what happened."""

import csv
import html
import io
import re

from tests.invented import ADVENT
from tests.servers import text_of
from tests.web.visitor import ADD, JANUARY, NEXT_WEEK, PASSWORD, confirmed, fields_of, links, send, visible


def test_a_save_changes_only_what_was_changed_in_its_form(advisor, pages, acme):
    first_tab, second_tab = pages.get(acme["admin"]), pages.get(acme["admin"])
    pages.post(acme["unsubscribe"])
    assert "Saved" in send(pages, first_tab, employees="40").text
    assert "Saved" in send(pages, second_tab, name="Acme Ltd").text
    (site,) = advisor.json("org list")
    assert (site["name"], site["employees"], site["emails"]) == ("Acme Ltd", 40, ["b@example.org"])


def test_a_field_that_two_have_changed_is_refused_once(advisor, pages, acme):
    tab = pages.get(f"{acme['admin']}?done=saved")
    advisor("org edit Acme --employees 50")
    refused = send(pages, tab, employees="40")
    assert "was changed to 50 after you opened this form" in refused.text and "Saved" not in refused.text
    assert send(pages, refused).ok and advisor.json("org show Acme")["employees"] == 40


def test_the_kind_that_is_chosen_already_keeps_a_sites_days_and_steps(pages, acme):
    before = pages.get(acme["admin"])
    for page in (send(pages, before, show="hybrid"), pages.get(f"{acme['admin']}?preset=hybrid")):
        values = [pair for pair in fields_of(page) if pair[0] in ("usual_days", "steps") and pair[1]]
        assert values == [("usual_days", "2.5"), ("steps", "hands"), ("steps", "home_day")]


def test_a_rotas_link_keeps_its_week_and_one_without_a_week_gives_the_newest(advisor, smtp, pages, acme):
    link = re.search(r"http\S+rota\S+", text_of(smtp.messages[0]))[0]
    advisor.run(NEXT_WEEK)
    advisor("org edit Acme --send-day monday")
    names = [pages.get(url).headers["Content-Disposition"] for url in (link, link.partition("?")[0])]
    assert ["rota-2024-12-16" in names[0], "rota-2024-12-23" in names[1]] == [True, True]
    assert [pages.get(link.replace("2024-12-16", week)).status_code for week in ("2024-12-09", "x")] == [404, 404]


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
    assert "Preview" not in visible(pages.get(acme["manage"]).text)


def test_a_site_that_joins_on_a_friday_for_mondays_gets_the_coming_week_once(advisor, smtp, pages):
    advisor(f"{ADD} a@example.org --send-day monday --overview-email all@example.org")
    for now in (ADVENT, "2024-12-16T09:00", "2024-12-23T09:00"):
        advisor.run(now)
    weeks = [mail["Subject"][:14] for mail in smtp.messages if mail["To"] == "a@example.org"]
    assert weeks == ["Week of 16 Dec", "Week of 23 Dec"]
    assert not any("no advice" in mail["Subject"] for mail in smtp.messages)


def test_an_old_week_is_not_shown_as_new_and_the_history_has_levels_steps_and_gaps(advisor, open_site, acme):
    advisor("org pause Acme")
    later = open_site(now=JANUARY)
    manage = later.url + acme["manage"][acme["manage"].index("/manage") :]
    page = visible(later.get(manage).text)
    assert "Week of 16 Dec: That week is over." in page and "Put out hand rub" not in page
    later.log_in()
    assert "A paused organization gets no advice." in later.get(acme["admin"]).text
    advisor("org resume Acme")
    advisor.run(JANUARY)
    levels = visible("<body" + later.get(manage).text.partition('<table id="levels"')[2].partition("</table>")[0])
    steps = "very high Hand rub and reminders; One more day at home"
    assert levels.endswith(f"13 Jan 2025 {steps} 23 Dec 2024 No advice for 3 weeks 16 Dec 2024 {steps}")
    assert "Put out hand rub" in later.get(f"{manage}?week=2024-12-16").text


def test_the_download_and_the_read_out_of_a_hybrid_site_are_what_its_chart_draws(pages):
    query = "?preset=hybrid&employees=60"
    rows = list(csv.DictReader(io.StringIO(pages.get(f"/front.csv{query}").content.decode("utf-8-sig"))))
    assert [int(row["present"]) for row in rows] == list(range(61))
    assert float(rows[0]["sick_days"]) == 0 < float(rows[60]["sick_days"]) and "working_days_lost" in rows[0]
    assert re.search(r"data-readings='([^']+)'", pages.get(f"/{query}").text)[1].count("[") == 1 + 61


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


def test_a_logout_ends_the_old_cookie_and_a_login_leads_back(pages, acme):
    form, thief = pages.get(acme["admin"]), pages.stranger()
    thief.cookies.update(pages.cookies)
    pages.submit("/admin/logout", form_at="/admin/")
    assert "/admin/login" in thief.get("/admin/export.csv").url
    refused = send(pages, form, employees="40")
    assert refused.status_code == 403 and "login has expired" in refused.text
    login = html.unescape(re.search(r'action="(/admin/login[^"]+)"', refused.text)[1])
    assert pages.submit(login, password=PASSWORD).url.endswith(acme["admin"])
    assert pages.submit("/admin/login?next=//elsewhere.invalid/", password=PASSWORD).url.endswith("/admin/")


def ask(advisor, smtp, pages, acme, what, **fields):
    """As a@example.org, with its confirmation."""
    pages.submit(f"{acme['manage']}/{what}", form_at=acme["manage"], **fields)
    return confirmed(advisor, smtp, pages, "a@example.org", ADVENT)


def test_an_invitation_holds_for_a_week_even_if_its_sender_unsubscribes(advisor, smtp, pages, open_site, acme):
    advisor("org edit Acme --email a@example.org")
    ask(advisor, smtp, pages, acme, "invite", email="next@example.org")
    pages.post(acme["unsubscribe"])
    advisor.run(ADVENT)
    path = "/confirm/" + links(smtp.messages[-1])["confirm"].rpartition("/")[2]
    too_late = open_site(now="2024-12-20T10:00+01:00").get(path)
    assert too_late.status_code == 403 and "ask your colleague" in too_late.text and "new link" not in too_late.text
    in_time = open_site(now="2024-12-19T09:00")
    assert in_time.submit(path).ok and advisor.json("org show Acme")["emails"] == ["next@example.org"]
    assert 'href="/link"' in in_time.get(path).text.partition("That is done</h1>")[2]


def test_a_newer_change_of_address_cancels_the_mistyped_one(advisor, smtp, pages, acme):
    for address in ("typo@example.org", "right@example.org"):
        ask(advisor, smtp, pages, acme, "move", email=address)
    advisor.run(ADVENT)
    mistyped = next(links(mail)["confirm"] for mail in smtp.messages if mail["To"] == "typo@example.org")
    assert pages.get(mistyped).status_code == 403
    confirmed(advisor, smtp, pages, "right@example.org", ADVENT)
    assert advisor.json("org show Acme")["emails"] == ["b@example.org", "right@example.org"]


def test_recipients_are_shown_only_behind_a_confirmation_and_are_told_of_a_pause_or_removal(advisor, smtp, pages, acme):
    ask(advisor, smtp, pages, acme, "pause", paused="yes")
    asked = pages.submit(f"{acme['manage']}/recipients", form_at=acme["manage"])
    assert pages.get(f"{asked.url}?lang=de").ok and pages.get(f"{asked.url}?lang=en").ok
    assert all("b@example.org" not in pages.get(acme["manage"] + page).text for page in ("", "/edit", "/asked"))
    advisor.run(ADVENT)
    assert sum("see who gets" in text_of(mail) for mail in smtp.messages) == 1
    pages.submit(links(smtp.messages[-1])["confirm"], remove="b@example.org")
    advisor.run(ADVENT)
    assert advisor.json("org show Acme")["emails"] == ["a@example.org"]
    told = [text_of(mail) for mail in smtp.messages if mail["To"] == "b@example.org"][1:]
    assert ["has paused" in told[0], "has taken you off" in told[1]] == [True, True]


def test_the_list_opens_with_those_that_must_act_and_names_the_week_and_a_key_is_remarked_on(advisor, pages, acme):
    advisor("org add Aaa --preset office --email c@example.org --employees 1 --caution relaxed --steps home_day")
    advisor("org pause Aaa")
    listed = visible(pages.get("/admin/").text)
    assert "Sites that must act or carry on: 1." in listed and listed.index("Acme") < listed.index("Aaa")
    assert "Week of 16 Dec" in listed and "Aaa" not in pages.get("/admin/?acting=1").text
    assert "read as the official key of Dresden" in send(pages, pages.get(acme["admin"]), region="14612").text
