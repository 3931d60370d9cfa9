"""A week without an open day, from the cycle to each output."""

import csv
import io
import re

import pytest

from tests.invented import ADVENT
from tests.servers import text_of
from tests.web.visitor import PASSWORD, links, visible

CHRISTMAS, NEW_YEAR, JANUARY = "2024-12-20T09:00", "2024-12-27T09:00", "2025-01-03T09:00"  # the Fridays before
PLANT = "org add Plant --preset hybrid --email a@example.org --employees 20 --region Dresden"


def test_a_closed_week_gets_a_one_line_mail_without_steps(advisor, smtp, open_site):
    advisor.everyday(12_000, last="2024-12-15")
    site = open_site(now=CHRISTMAS)
    advisor(f"{PLANT} --closed-days '12-23..12-24; 12-27' --overview-email all@example.org")  # the rest are holidays
    advisor.run(CHRISTMAS)
    advisor.run("2024-12-21T09:00")
    mail, overview = sorted(smtp.messages, key=lambda message: message["To"])
    assert mail["Subject"] == "Week of 23 Dec: closed all week (Plant)"
    first, footer = text_of(mail).split("\n\n")
    assert first == "Plant, Week of 23 Dec: Your site is closed all week, so there is nothing to do."
    assert "Notice" not in footer and "Rota" not in footer
    assert "need not act" in overview["Subject"] and "Closed all week: 1." in text_of(overview)
    page = visible(site.get(links(mail)["manage"]).text)
    assert "Closed all week" in page and "No current figure" not in page
    assert [(week["state"], week["steps"]) for week in advisor.history("Plant")] == [("closed", None)]
    assert [(row["state"], row["must_act"]) for row in advisor.json(f"overview --now {CHRISTMAS}")] == [
        ("closed", False)
    ]
    assert "the site is closed" in advisor(f"rota Plant --now {CHRISTMAS}", status=1).stderr


def test_notify_changes_mails_a_closing_once_and_the_reopening(advisor, smtp):
    advisor.everyday(3000, last="2024-12-22")
    advisor(f"{PLANT} --notify changes --closed-days 12-23..01-03")
    for friday in (ADVENT, CHRISTMAS, NEW_YEAR, JANUARY):
        advisor.run(friday)
    assert [message["Subject"].split(";")[0].removesuffix(" (Plant)") for message in smtp.messages] == [
        "Week of 16 Dec: nothing needs to change",
        "Week of 23 Dec: closed all week",
        "Week of 6 Jan: nothing needs to change",
    ]


def test_a_closed_week_needs_no_figure(advisor, smtp):
    advisor.add(flags="--closed-days 12-23..12-27")
    advisor(f"run --now {CHRISTMAS}", status=None)
    assert [week["state"] for week in advisor.history()] == ["closed"]


def test_the_rota_marks_closed_days_and_shares_the_turns_over_the_rest(advisor):
    advisor.everyday(3000)
    advisor(f"{PLANT} --closed-days 12-24")
    rows = list(csv.reader(io.StringIO(advisor(f"rota Plant --now {CHRISTMAS}").stdout)))[1:]
    assert {tuple(row[4:7]) for row in rows} == {("closed", "public holiday", "public holiday")}
    assert [sum(row[day] == "on site" for row in rows) for day in (3, 7)] == [12, 12]


def test_editing_closed_days_leaves_a_mailed_weeks_rota_as_it_was(advisor):
    advisor.everyday(3000)
    advisor(PLANT)
    advisor.run(ADVENT)
    handed_out = advisor(f"rota Plant --now {ADVENT}").stdout
    advisor("org edit Plant --closed-days 12-18")
    assert advisor(f"rota Plant --now {ADVENT}").stdout == handed_out


@pytest.mark.parametrize(
    ("before", "after", "answer", "closed_in_rota"),
    [
        ("12-16..12-20", "", "nothing needs to change", 0),
        ("", "12-16..12-20", "closed all week", None),
        ("", "12-18", "nothing needs to change", 20),
    ],
)
def test_changed_closed_days_get_a_preview_and_a_correction_on_request(
    advisor, smtp, open_site, before, after, answer, closed_in_rota
):
    advisor.everyday(3000)
    site = open_site(now=ADVENT)
    advisor(f"{PLANT} --closed-days '{before}'")
    advisor.run(ADVENT)
    advisor(f"org edit Plant --closed-days '{after}'")
    advisor.run(ADVENT)
    assert len(smtp.raw) == 1 and "What the new profile gives" in site.get(links(smtp.messages[0])["manage"]).text
    advisor("admin password", input=PASSWORD)
    own = re.search(r'href="(/admin/org/[^"]+)"', site.log_in().text)[1]
    assert "mail a correction" in (page := visible(site.get(own).text)) and answer in page
    site.submit(f"{own}/correct", form_at=own)
    advisor.run(ADVENT)
    assert smtp.messages[1]["Subject"].startswith(f"Correction: Week of 16 Dec: {answer}")
    assert "mail a correction" not in site.read(own)
    if closed_in_rota is not None:
        assert advisor(f"rota Plant --now {ADVENT}").stdout.count("closed") == closed_in_rota
