"""A source that has ended while its fallback works."""

from datetime import date, datetime, timedelta

import pytest

from tests.invented import FRIDAY, district_file
from tests.released import override
from tests.servers import text_of
from tests.web.visitor import PASSWORD

OPERATOR = "ops@example.org"


def at(days=0, hours=0):
    return (datetime.fromisoformat(FRIDAY) + timedelta(days=days, hours=hours)).isoformat()


def states(advisor, now, status=0):
    report = advisor.json("status --now", now, status=status)
    return {source["name"]: source["state"] for source in report["sources"]}, report["warnings"]


def to_operator(smtp):
    return [mail.get_content() for mail in smtp.messages if mail["To"] == OPERATOR]


@pytest.fixture
def saxony_is_gone(advisor, feed, smtp):
    advisor.set({"mail.operator": OPERATOR, "sources.saxony.url": f"{feed.url}/rest"})
    advisor.figures(last="2022-04-30", count=100)
    advisor.add(flags="--source saxony")
    advisor.run()


@pytest.mark.usefixtures("saxony_is_gone")
def test_a_source_turns_dormant_after_four_weeks_is_tried_daily_and_recovers(advisor, feed, smtp):
    assert "saxony is failing" in advisor.run(at(27)).stderr and len(to_operator(smtp)) == 1
    assert "Warning" not in advisor.run(at(28)).stderr
    assert states(advisor, at(28)) == ({"rki": "ok", "saxony": "dormant"}, [])
    assert "Warning" not in advisor("plan --employees 9 --source saxony --region Dresden --now", at(28)).stderr
    feed.requests.clear()
    for hours in range(6, 49, 6):
        advisor.run(at(28, hours))
    assert len(feed.requests) == 2
    assert len(to_operator(smtp)) == 2 and "no current figure since 2022-02-04" in to_operator(smtp)[1]

    feed.files["/rest/stateOfDataApi.jsp"] = b'{"lastUpdate": "2022-03-07T06:00:00"}'
    feed.files["/rest/infectionOverview.jsp"] = b'{"14612": {"incidence": 77}}'
    advisor.run(at(31))
    assert states(advisor, at(31)) == ({"saxony": "ok"}, [])
    assert len(to_operator(smtp)) == 3 and "“saxony” works again" in to_operator(smtp)[2]


@pytest.mark.usefixtures("saxony_is_gone")
def test_a_silent_source_without_a_working_fallback_is_a_problem(advisor, feed):
    advisor.run(at(100), status=1)
    feed.requests.clear()
    advisor.run(at(100, 1), status=1)
    assert len(feed.requests) == 1 and states(advisor, at(100, 1), status=1)[0]["saxony"] == "failing"


@pytest.mark.usefixtures("saxony_is_gone")
def test_changed_settings_are_tried_at_once(advisor, feed):
    advisor.run(at(28))
    advisor.set({"sources.saxony.url": f"{feed.url}/moved"})
    advisor.run(at(28, 1))
    assert feed.requests[-1][0].startswith("/moved/")


def test_one_failure_after_the_service_was_off_for_months_is_not_dormancy(advisor, smtp):
    advisor.table(
        district_file(last="2022-04-30", count=100), region_column="Landkreis_id", incidence_column="Inzidenz_7-Tage"
    )
    advisor.set({"sources.rki.fallback": "own"})
    advisor.figures()
    advisor.add()
    advisor.run()
    advisor.write("rki.csv", "<html>")
    advisor.run(at(70))
    assert states(advisor, at(70))[0] == {"own": "ok", "rki": "failing"}


@pytest.mark.parametrize("release", [None, "0004"])
@pytest.mark.usefixtures("saxony_is_gone")
def test_a_dormant_source_raises_no_alarm_in_admin_page_or_metrics(advisor, open_site, release):
    advisor.run(at(28))
    advisor("admin password", input=PASSWORD)
    if release:
        override(advisor, "web/admin/*", release)
    site = open_site({"web.metrics_token": "t"}, now=at(28))
    page = site.log_in()
    assert page.status_code == 200 and ("dormant" in page.text) == (release is None)
    metrics = site.get("/metrics", headers={"Authorization": "Bearer t"}).text
    assert 'advisor_source_up{source="rki"} 1' in metrics and "saxony" not in metrics


def test_a_season_for_three_saxon_districts_on_survstats_real_counts(advisor, survstat, smtp):
    advisor.set({"mail.operator": OPERATOR})
    advisor.figures(last="2025-04-30", keys=("14612", "14713", "14625"))
    sites = {"Dresden": "14612", "Leipzig": "14713", "Bautzen": "14625"}
    for name, key in sites.items():
        advisor(f"org add {name} --preset paper --source saxony --region {key} --employees 100 --email a@example.org")
    fridays = [date(2025, 9, 5) + timedelta(weeks=week) for week in range(42)]
    for survstat.today in fridays:
        assert "doubtful" not in advisor.run(f"{survstat.today}T09:00").stderr
    for name in sites:
        weeks = [(week["state"], week["source"], week["data_date"]) for week in advisor.history(name)]
        assert weeks == [("advice", "survstat", str(friday - timedelta(days=5))) for friday in fridays]
    assert len(to_operator(smtp)) == 2
    assert not any("fallback" in text_of(mail) for mail in smtp.messages if mail["To"] != OPERATOR)
