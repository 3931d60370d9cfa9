"""Which week a recipient's page, rota and download show."""

import csv
import io
import re

from tests.invented import ADVENT
from tests.servers import text_of
from tests.web.visitor import ADD, JANUARY, NEXT_WEEK, visible


def test_a_rotas_link_keeps_its_week_and_one_without_a_week_gives_the_newest(advisor, smtp, pages, acme):
    link = re.search(r"http\S+rota\S+", text_of(smtp.messages[0]))[0]
    advisor.run(NEXT_WEEK)
    advisor("org edit Acme --send-day monday")
    names = [pages.get(url).headers["Content-Disposition"] for url in (link, link.partition("?")[0])]
    assert ["rota-2024-12-16" in names[0], "rota-2024-12-23" in names[1]] == [True, True]
    assert [pages.get(link.replace("2024-12-16", week)).status_code for week in ("2024-12-09", "x")] == [404, 404]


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
