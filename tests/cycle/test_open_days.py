"""A site's working week and its open days, from the cycle to each output."""

import random
import re
from dataclasses import replace
from datetime import date, timedelta

import pytest

from advisor.answers.preview import still_holds
from advisor.answers.turns import Rota
from advisor.cycle.questions import answer_all, question
from advisor.domain.closed_days import Closure
from advisor.domain.working_week import working_week_of
from advisor.store import organizations
from advisor.words.kinds import wording_of
from tests.driver import FRIDAY
from tests.invented import ADVENT
from tests.servers import text_of
from tests.web.visitor import confirmed, links, visible

SITE = "org add Acme --email a@example.org --region Dresden"


def advice_for(service, site, monday):
    return answer_all([question(site, service.figures(), service.clock.now(), [], monday)])[0]


def only_site(service):
    with service.database.read() as db:
        return organizations.named(db, "Acme")


@pytest.mark.parametrize("flags", ["--preset hybrid --steps home_day", "--preset paper --source rki --beta delta"])
def test_nobody_is_on_site_on_a_day_that_is_not_open_and_the_totals_match_the_advice(advisor, flags):
    advisor.everyday(12_000)
    advisor.figures(last="2024-12-12")
    advisor(f"{SITE} --employees 37 {flags}")
    advisor.run(ADVENT)
    chance, with_turns = random.Random(0), 0
    holidays = {date(2024, 12, 25), date(2024, 12, 26), date(2025, 1, 1)}
    with advisor.service(ADVENT) as service:
        stored = only_site(service)
        for _ in range(80):
            monday = date(2024, 12, 16) + timedelta(weeks=chance.randrange(3))
            week = [monday + timedelta(days=later) for later in range(7)]
            working, closed = chance.sample(week, chance.randint(1, 5)), chance.sample(week, chance.randint(0, 4))
            site = replace(
                stored,
                working_week=working_week_of({day.weekday() for day in working}),
                works_on_holidays=chance.random() < 0.3,
                closed_days=tuple(Closure.of(str(day)) for day in closed),
            )
            expected = sorted({*working} - {*closed} - (set() if site.works_on_holidays else holidays))
            advice = advice_for(service, site, monday)
            assert list(advice.open_days) == expected and advice.closed == (not expected)
            if advice.closed:
                continue
            rota = Rota.of(site, advice, "en")
            rows = list(rota.marks(rota.teams[0]))
            totals = {day: marks.count("on site") for day, *marks in zip(rota.days, *rows, strict=True)}
            assert rota.days == sorted(working) and not any(totals[day] for day in {*working} - {*expected})
            present, slack = advice.announced.present, bool(advice.profile.steps)
            assert all(abs(totals[day] - present) <= slack for day in expected)
            if 1 < len(expected) < 5 and advice.has_turns:
                say = wording_of(advice, "en")
                days = " or ".join(map(str, sorted({row.count("on site") for row in rows})))
                told = say.answer if advice.profile.steps else " ".join(say.summary)
                assert re.search(rf"(; |on ){days} of (the )?{len(expected)} days", told)
                with_turns += 1
    assert with_turns > 20


@pytest.mark.usefixtures("each_database")
def test_a_short_week_scales_the_mail_and_the_report_but_not_the_json(advisor, smtp):
    advisor.figures()
    advisor.add("Whole")
    advisor.add("Short", "--closed-days 2022-02-07..2022-02-10", "short@example.org")
    advisor.run()
    texts = {mail["To"]: text_of(mail) for mail in smtp.messages}
    pattern = r"spares the site about ([\d.]+) infections.* costs about ([\d.]+) working"
    whole, short = (
        list(map(float, re.search(pattern, texts[f"{to}@example.org"]).groups())) for to in ("boss", "short")
    )
    assert short == pytest.approx([number / 5 for number in whole], rel=0.15)
    assert "1 of 5 working days open" in texts["short@example.org"] and "days a week" not in texts["short@example.org"]
    assert "short week" not in texts["boss@example.org"]

    (of_short,), (of_whole,) = advisor.history("Short"), advisor.history("Whole")
    assert of_short["open_days"] == ["2022-02-11"] and len(of_whole["open_days"]) == 5
    assert all(of_short[key] == of_whole[key] for key in ("infections", "net_working_days_lost", "front"))
    in_short, in_whole = advisor.json(f"report --now {FRIDAY}")["organizations"]
    for amount in ("infections_spared", "working_days_lost"):
        assert in_short[amount] == pytest.approx(in_whole[amount] / 5)
    with advisor.service(FRIDAY) as service, service.database.read() as db:
        query = "SELECT open_days FROM weekly_advice ORDER BY organization"
        assert db.exec_driver_sql(query).scalars().all() == ["2022-02-11", ",".join(of_whole["open_days"])]


def test_a_site_with_shifts_gets_shares_and_no_rota(advisor, smtp, open_site):
    advisor.figures()
    site = open_site(now=FRIDAY)
    advisor.add("Home", "--working-week daily --works-on-holidays yes --overview-email all@example.org")
    advisor.run()
    share = f"{advisor.history('Home')[0]['announced_present']}%"
    overview, mail = sorted(smtp.messages, key=lambda message: message["To"])
    assert f"up to {share} of those on duty on site" in mail["Subject"]
    assert f"{share} of those on duty on site in place of 100%" in text_of(overview)
    page = visible(site.get(links(mail)["manage"]).text)
    assert f"Advice: {share}" in page and "Who comes on which day" not in page
    for text in (text_of(mail), page):
        assert re.findall(r".{0,40}(?:\d (?:of 100 )?on site|[Uu]p to \d+\b(?!%| [A-Z])).{0,20}", text) == []
    assert share in advisor(f"report --now {FRIDAY}").stdout and share in advisor(f"overview --now {FRIDAY}").stdout
    assert "plans no shifts" in advisor(f"rota Home --now {FRIDAY}", status=1).stderr


def test_the_days_stay_as_they_were_handed_out_and_an_edit_outdates_the_advice(advisor):
    advisor.figures()
    advisor.add()
    advisor.run()
    rota = advisor(f"rota Acme --now {FRIDAY}").stdout
    with advisor.service(FRIDAY) as service:
        site = only_site(service)
        advice = advice_for(service, site, date(2022, 2, 7))
    for stored in (advice, replace(advice, open_days=None)):  # the second is as an earlier release stored it
        assert still_holds(stored, site) and still_holds(stored, replace(site, works_on_holidays=True))
        assert not still_holds(stored, replace(site, working_week="tue-sat"))
    advisor("org edit Acme --working-week tue-sat")
    assert advisor(f"rota Acme --now {FRIDAY}").stdout == rota


def test_a_form_saves_the_working_week_and_names_what_it_cannot_read(advisor, smtp, open_site):
    advisor.figures()
    site = open_site(now=FRIDAY)
    advisor.add()
    advisor.run()
    edit = f"{links(smtp.messages[0])['manage']}/edit"
    assert "cannot be read as days" in visible(site.submit(edit, working_week="Mo-Fr 8-17").text)
    site.submit(edit, working_week="Di bis Sa", works_on_holidays="yes")
    assert "Tuesday–Saturday" in visible(site.get(edit).text)
    confirmed(advisor, smtp, site, "boss@example.org")
    saved = advisor.json("org show Acme")
    assert (saved["working_week"], saved["works_on_holidays"]) == ("tue-sat", True)
