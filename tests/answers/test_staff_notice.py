"""The notice for the staff: as a text, as a file to print, and behind its link."""

import base64
import re
import zlib

import pytest

from tests.invented import ADVENT, FRIDAY, PLANT_FLAGS
from tests.servers import text_of
from tests.web.visitor import links, visible

NEXT_WEEK = "2024-12-20T09:00+01:00"
OF_THE_MODEL = re.compile(r"incidence|sick day|risk|limit|model|estimate|productiv|100,000|ρ|%", re.IGNORECASE)


def notice(advisor, flags, now=ADVENT):
    advisor(f"org add Acme --email boss@example.org {flags}")
    return advisor(f"notice Acme --now {now}").stdout


def test_the_notice_names_the_illness_and_each_step_taken(advisor):
    advisor.everyday(11_000)
    text = notice(advisor, "--preset hybrid --employees 60 --steps hands,home_day,home_day")
    assert text.startswith("Acme, Week of 16 Dec\n\nHello everyone,")
    assert "a lot of respiratory illness" in text
    assert "mostly colds and the like, but there is influenza too" in text
    assert re.findall("– (.*)", text) == [
        "Clean your hands often, and use the hand rub.",
        "Work from home 2 days more than usual. Please agree the days with your team.",
        "Stay home if you feel ill.",
    ]


def test_in_a_quiet_week_nothing_is_asked(advisor):
    advisor.everyday(1500)
    assert "Nothing special is asked of you" in notice(advisor, "--preset hybrid --employees 60 --caution relaxed")


def test_the_notice_names_the_steps_that_have_ended(advisor):
    advisor.everyday(11_000)
    advisor("org add Acme --email boss@example.org --preset onsite --employees 60 --steps masks,hands")
    advisor.run(ADVENT)
    advisor("org edit Acme --steps hands")
    advisor.run(NEXT_WEEK)
    text = advisor(f"notice Acme --now {NEXT_WEEK}").stdout
    assert "Wear a mask" not in text
    assert "You can drop: the masks." in text


@pytest.mark.parametrize(
    ("flags", "asked"),
    [
        ("--preset office --employees 137", "Stay home even with a mild cold. If you feel well"),
        ("--preset everyday --employees 137", "from home. For each person, that is about one day in two weeks."),
        ("--preset everyday --employees 137 --min-occupancy 1", "– Stay home if you feel ill."),
        (f"--preset everyday {PLANT_FLAGS}", "Office: Take turns at working from home"),
        ("--preset paper --region Dresden --employees 137", "COVID-19 is going around."),
    ],
)
def test_the_notice_shows_no_model_or_profile_values(advisor, flags, asked):
    advisor.everyday()
    advisor.figures(last="2024-12-12")
    text = notice(advisor, flags)
    assert asked in text
    assert not OF_THE_MODEL.search(text)
    assert re.findall(r"\d+|Dresden|@", text.replace("COVID-19", "")) == ["16"]


def test_without_a_figure_there_is_no_notice(advisor):
    advisor.add()
    assert "no current figure" in advisor(f"notice Acme --now {FRIDAY}", status=1).stderr
    assert ".txt or .html" in advisor("notice Acme --output notice.pdf", status=2).stderr


@pytest.fixture
def mailed(advisor, smtp, winter):
    advisor("org add --email boss@example.org --preset hybrid --employees 137 --", "</textarea><b>A</b> & {{ 7*7 }}")
    advisor.run(ADVENT)
    return links(smtp.messages[0])


def test_the_notice_link_holds_no_address_and_opens_no_other_page(winter, mailed):
    token = mailed["notice"].rpartition("/")[2]
    payload = base64.urlsafe_b64decode(token.strip(".").partition(".")[0] + "==")
    assert b"boss" not in (zlib.decompress(payload) if token.startswith(".") else payload)
    page = winter.get(mailed["notice"]).text
    assert not re.search("boss|137|/manage/|/unsubscribe/", page)
    assert {winter.get(f"/{other}/{token}").status_code for other in ("manage", "unsubscribe", "confirm")} == {403}
    assert winter.get(mailed["manage"].replace("/manage/", "/notice/")).status_code == 403


def test_users_text_stays_text(advisor, winter, mailed):
    advisor("notice --output notice.html --now", ADVENT, "</textarea><b>A</b> & {{ 7*7 }}")
    for page in (winter.get(mailed["notice"]).text, (advisor.folder / "notice.html").read_text("utf-8")):
        assert "<b>A" not in page
        assert "</textarea><b>A</b> & {{ 7*7 }}" in visible(page)


def test_a_link_keeps_its_week_and_says_when_that_is_over(advisor, open_site, mailed):
    advisor.run(NEXT_WEEK)
    later = open_site({"preset": ""}, "2024-12-23T09:00")
    page = visible(later.get("/notice/" + mailed["notice"].rpartition("/")[2]).text)
    assert "Week of 16 Dec" in page
    assert "a week that is over" in page


def test_the_mail_links_the_rota_only_when_there_are_turns(advisor, smtp, winter, mailed):
    advisor("org add Shop --email shop@example.org --preset onsite --employees 9")
    advisor.run(ADVENT)
    for kind in ("plain", "html"):
        assert ["/rota.xlsx" in text_of(mail, kind) for mail in smtp.messages] == [True, False]
        assert all("/notice/" in text_of(mail, kind) for mail in smtp.messages)
    assert winter.get(f"{mailed['manage']}/rota.xlsx").content.startswith(b"PK")


@pytest.mark.parametrize(("departments", "letters"), [(0, 0), (6, 20), (15, 100), (30, 117)])
def test_the_notice_prints_on_one_a4_sheet(advisor, browser, departments, letters):
    advisor.everyday(14_000)
    parts = [
        f"--department '{at} {'Wm ' * (letters // 3)}; employees=20; contacts={5 + at}'" for at in range(departments)
    ]
    flags = " ".join(parts) or "--preset office --employees 50 --steps stay_home,hands,air,contacts,masks,home_day"
    advisor(f"org add --email boss@example.org --language de {flags} --", "W" * 120)
    advisor(f"notice --now {ADVENT} --output notice.html", "W" * 120)
    page = browser.new_page()
    page.goto((advisor.folder / "notice.html").as_uri())
    printed = page.pdf(prefer_css_page_size=True)
    page.close()
    ((width, height),) = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", printed)
    assert (float(width), float(height)) == pytest.approx((595, 842), abs=1)
