"""What the mail says of illness agrees with what the mail before it said."""

import re
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise

import pytest

from advisor import Profile
from advisor.charts import png
from advisor.model.everyday.outlook import Outlook
from tests.invented import ADVENT, weekly_file
from tests.mail.advised import advised, estimated, mail_of
from tests.mail.reading import visible
from tests.servers import text_of

LEVELS = ["low", "usual level", "high", "very high"]


def said(mail):
    text = text_of(mail)
    level, heading = re.search(r"Respiratory illness: ([\w ]+), (\w+)", text).groups()
    return float(re.search(r"about ([\d.]+) in 100 adults", text)[1]), LEVELS.index(level), heading


@pytest.mark.parametrize("notify", ["always", "changes"])
def test_through_a_real_winter_each_mail_agrees_with_the_last(advisor, smtp, real_winters, notify):
    advisor(f"org add Acme --email a@example.org --employees 100 --region Dresden --notify {notify}")
    for week in range(28):
        advisor.run(f"{date(2024, 9, 27) + timedelta(weeks=week)}T09:00")
    headings, explained_rises, splits = Counter(), 0, 0
    for before, mail in pairwise(smtp.messages):
        (ill_before, level_before, _), (ill, level, heading), text = said(before), said(mail), text_of(mail)
        headings[heading] += 1
        assert {"rising": ill > ill_before, "falling": ill < ill_before, "steady": abs(ill - ill_before) < 0.3}[heading]
        if level > level_before and ill <= ill_before:
            explained_rises += 1
            assert re.search("keeps people away longer|border between two levels|dropped out", text)
        assert not ("influenza keeps people away" in text and "hardly any influenza" in text)
        assert "holidays slow" not in text or heading == "falling"
        if shares := re.findall(r"(\d+)% (?:colds|influenza|COVID)", text):
            splits += 1
            assert sum(map(int, shares)) == 100
    assert len(headings) == 3 and explained_rises and splits > 10
    assert any("The school holidays slow the spread" in text_of(mail) for mail in smtp.messages)
    assert any("The lull of the school holidays is ending" in text_of(mail) for mail in smtp.messages)


@pytest.mark.parametrize(
    ("before", "now", "heading"),
    [
        (8000, 9000, "rising"),
        (8000, 8400, "steady"),
        (8000, 7000, "falling"),
        (3000, 3100, "steady"),
        (3000, 3200, "rising"),
    ],
)
def test_the_heading_follows_the_number_that_the_last_mail_gave(before, now, heading):
    _, second = advised(Profile.from_preset("office", employees=100), estimated(before), estimated(now))
    assert said(mail_of(second))[2] == heading


@pytest.mark.parametrize(
    ("before", "now", "reason"),
    [
        (estimated(8000), estimated(8000, covid=800, missing=("covid",)), "a figure has dropped out or come back"),
        (estimated(8000, covid=800, missing=("covid",)), estimated(8000), "a figure has dropped out or come back"),
        (estimated(8000), estimated(8000, covid=800), "COVID-19 keeps people away longer"),
        (estimated(8000, covid=800), estimated(8000), "there is less COVID-19"),
        (estimated(4600), estimated(4400), "close to the border between two levels"),
    ],
)
def test_a_level_that_moves_while_illness_is_steady_has_one_true_reason(before, now, reason):
    first, second = map(mail_of, advised(Profile.from_preset("office", employees=100), before, now))
    assert said(first)[1] != said(second)[1] and said(second)[2] == "steady"
    assert reason in text_of(second) and len(re.findall("away longer|border|dropped out", text_of(second))) == 1


def test_fewer_ill_at_a_higher_level_is_put_down_to_influenza(advisor, smtp):
    advisor.everyday(8600)
    advisor.write("influenza.csv", weekly_file({"2024-W49": {"14": 100}}))
    advisor("org add Acme --email a@example.org --employees 100")
    advisor.run(ADVENT)
    advisor.everyday(lambda day: 7000 if day == date(2024, 12, 15) else 8600, last="2024-12-15")
    advisor.write("influenza.csv", weekly_file({"2024-W49": {"14": 100}, "2024-W50": {"14": 450}}))
    advisor.run("2024-12-20T09:00")
    assert [said(mail)[:2] for mail in smtp.messages] == [(9, 2), (8, 3)]
    assert ["influenza keeps people away longer" in text_of(mail) for mail in smtp.messages] == [False, True]


def test_the_mail_its_chart_and_the_pages_name_the_state_and_the_survey(advisor, smtp, open_site):
    advisor.everyday(school_holidays=True)
    site = open_site(now=ADVENT)
    advisor("org add Acme --email a@example.org --employees 100 --region Dresden")
    advisor.run(ADVENT)
    page = site.get("/?preset=everyday&employees=100&region=Dresden").text
    for text in (text_of(smtp.messages[0]), visible(smtp.messages[0]), page):
        assert "Our estimate for Saxony" in text
        assert "Germany’s survey up to 8 Dec 2024, adjusted for the school holidays in Saxony" in text
    assert ">Estimate: Saxony</text>" in page
    assert "Adjusted for the school holidays in Saxony" in text_of(smtp.messages[0], "html")
    assert 'name="region"' in site.get("/").text.partition("<details")[0]


def test_each_states_estimate_and_chart_are_made_once_in_a_cycle(advisor, smtp, monkeypatch):
    advisor.everyday(9123, school_holidays=True)
    for at, region in enumerate(["Dresden", "Meißen", "Bautzen", "Kiel", "Lübeck", "Flensburg"]):
        advisor(f"org add {region} --email m{at}@example.org --employees {50 + at} --region {region}")
    drawn, adjusted = [], []
    draw, total = png.draw, Outlook.total
    monkeypatch.setattr(png, "draw", lambda chart: drawn.append(chart) or draw(chart))
    monkeypatch.setattr(Outlook, "total", lambda *given: adjusted.append(isinstance(given[2], list)) or total(*given))
    advisor.run(ADVENT)
    assert (len(smtp.raw), len(drawn), sum(adjusted)) == (6, 2, 2 * 6)  # each of the outlook's weeks


@pytest.mark.parametrize(
    ("place", "hint"),
    [
        ("Zurich", "no figures for Switzerland"),
        ("Italien", "no figures for Italy"),
        ("Portland", "add the state or the country"),
    ],
)
def test_a_place_that_is_not_covered_is_told_what_it_can_do(advisor, open_site, place, hint):
    advisor.everyday()
    site = open_site(now=ADVENT)
    refusal = advisor(f"org add Acme --email a@example.org --employees 9 --region {place}", status=2).stderr
    for text in (refusal, site.get("/", params={"preset": "everyday", "employees": 9, "region": place}).text):
        assert hint in text
    assert "cover Germany, the United States and 24 more" in site.get("/").text


def test_a_german_date_at_the_end_of_a_sentence_gives_one_full_stop(advisor, smtp):
    advisor.everyday()
    advisor("org add Acme --email boss@example.org --employees 100 --region Dresden --language de")
    advisor.run("2024-12-13T09:00")
    assert "8. Dez." in text_of(smtp.messages[0])
    assert ".." not in text_of(smtp.messages[0])
