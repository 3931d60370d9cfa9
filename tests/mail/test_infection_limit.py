"""The mail of a site that has a limit on infections."""

import re

import pytest

from advisor import Profile
from advisor.charts.of_front import front_chart
from advisor.words.language import language
from tests.invented import FRIDAY
from tests.mail.advised import advised, mail_of, measured
from tests.mail.reading import visible
from tests.mail.test_compose import SCENARIO, week_at
from tests.released import RELEASES, override
from tests.servers import text_of


@pytest.mark.parametrize(
    ("employees", "limit", "said"),
    [
        (100, 0.25, "one infection in four weeks"),
        (100, 0.38, "one infection in 2.6 weeks"),
        (8, 0.25, "one infection in 50 weeks"),
        (300, 0.25, "0.75 infections a week"),
        (400, 0.25, "one infection a week"),
        (1200, 0.25, "3 infections a week"),
        (100, 0, "zero infections"),
    ],
)
def test_the_reason_is_the_limit_in_the_sites_own_terms(employees, limit, said):
    mail = mail_of(week_at(2000, employees=employees, infection_limit=limit))
    for part in (text_of(mail), visible(mail)):
        assert f"you would pass your limit of {said}." in part and f"Your limit is {said}. That is a policy" in part


@pytest.mark.parametrize("code", ["en", "de"])
@pytest.mark.parametrize(("incidence", "fields"), [(5, {}), (500, {}), (3000, {}), (500, {"min_occupancy": 0.8})])
def test_the_mail_is_no_longer_and_names_neither_floor_nor_ceiling(incidence, fields, code):
    bounds = {"risk_floor": 123, "risk_ceiling": 987}
    default, limited = (
        text_of(mail_of(week_at(incidence, infection_limit=limit, **bounds, **fields), code)) for limit in (None, 0.25)
    )
    assert len(limited) <= len(default) and not re.search("123|987", limited)
    assert ("one infection in four weeks" if code == "en" else "eine Infektion in vier Wochen") in limited


def test_the_chart_draws_the_limit_beside_the_everyday_risk():
    week = week_at(500, infection_limit=0.25)
    chart = front_chart(week.front, week.outcome.attendance, language("en"))
    levels = {line.label: line.ys[0] for line in chart.lines if line.style == "dashed"}
    assert levels == {"Everyday risk": 0.5, "Your limit": 0.25}


def test_a_number_that_has_stayed_points_to_a_limit():
    weeks = advised(Profile(**SCENARIO), measured(200), measured(600, 200))
    said = ["A limit on infections, set in your profile, would follow" in text_of(mail_of(week)) for week in weeks]
    assert said == [False, True]


@pytest.mark.parametrize("release", RELEASES)
def test_released_templates_give_the_limit_as_the_reason(advisor, release):
    override(advisor, "*", release)
    advisor.figures(count=90)
    advisor.add(flags="--infection-limit 0.25 --risk-floor 123 --risk-ceiling 987")
    advisor(f"preview Acme --now {FRIDAY} -o mail.txt")
    text = (advisor.folder / "mail.txt").read_text(encoding="utf-8")
    assert "42 of 100" in text and "your limit of one infection in four weeks" in text
    assert not re.search("123|987", text)
