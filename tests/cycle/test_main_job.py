"""From the real files, over HTTP, to a real SMTP server."""

import pytest

from tests.servers import text_of


@pytest.mark.usefixtures("real", "each_database")
def test_dresden_gets_one_mail_a_week_with_the_right_advice(advisor, smtp):
    advisor.add()
    advisor.run()
    advisor.run()
    (week,), (mail,) = advisor.history(), smtp.messages
    expected = {
        "week_start": "2022-02-07", "state": "advice", "source": "rki", "region": "14612", "incidence": 1157.4,
        "reported_incidence": 1157.4, "data_date": "2022-02-03", "background_present": 65, "recommended_present": 60,
        "limited_by": "risk_ceiling", "deliveries": [{"recipient": "boss@example.org", "status": "sent"}],
    }  # fmt: skip
    assert {key: week[key] for key in expected} == expected
    assert (round(week["rho"], 3), len(week["front"]), week["profile"]["beta"]) == (0.688, 101, 0.04)
    assert mail["Subject"] == "Week of 7 Feb: up to 60 of 100 on site (Acme)"

    advisor.run("2021-09-17T09:00+02:00")
    advisor.run("2021-10-22T09:00+02:00")
    assert [week["recommended_present"] for week in advisor.history()] == [87, 65, 60]
    assert len(smtp.raw) == 3


@pytest.mark.usefixtures("real")
def test_saxony_follows_influenza_and_a_district_is_told_that_its_state_stands_in(advisor, smtp, feed):
    advisor("org add State --email a@example.org --region Saxony --source influenza --employees 100")
    advisor("org add City --email b@example.org --region Dresden --source influenza --employees 100")
    advisor.run("2025-02-21T09:00+01:00")
    for name in ("State", "City"):
        (week,) = advisor.history(name)
        assert (week["incidence"], week["data_date"], week["profile"]["beta"]) == (155.56, "2025-02-16", 0.02)
    assert ["state’s figure stands in" in text_of(mail) for mail in smtp.messages] == [False, True]
    assert [path for path, _ in feed.requests] == ["/influenza"]
