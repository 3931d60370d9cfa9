"""A season's report: its sums, its outputs and its pages."""

import io
import re
from datetime import date, timedelta
from html import unescape

import openpyxl
import pypdfium2
import pytest
from axe_playwright_python.sync_playwright import Axe

from advisor.clock import Clock
from advisor.cycle.run import run_cycle
from advisor.domain.season import AMOUNTS, Period
from tests.invented import ADVENT, FRIDAY
from tests.released import RELEASES, write_database
from tests.released.test_databases import as_postgresql
from tests.servers import text_of
from tests.web.visitor import PASSWORD, visible

HOSTILE = "=1+1 <b>Shop</b>"


def weekly_cycles(advisor, first, count):
    with advisor.service() as service:
        for week in range(count):
            service.clock = Clock.at(f"{date.fromisoformat(first) + timedelta(weeks=week)}T16:00")
            run_cycle(service)


def open_share(week):
    """All sites here work from Monday to Friday."""
    return 1 if week["open_days"] is None else len(week["open_days"]) / 5


def plain_sums(weeks):
    """The report's numbers for one site, from its `history --json`."""
    advised = [week for week in weeks if week["state"] == "advice"]
    with_days = [week for week in advised if week["sick_days"] is not None]
    in_a_wave = [week for week in advised if week["profile"]["method"] != "endemic"]
    acted = [week for week in with_days if week["steps"] or week["announced_present"] < week["usual_present"]]
    costs = [open_share(week) * week["working_days_lost"] for week in acted]
    costs += [open_share(week) * week["net_working_days_lost"] for week in in_a_wave]
    saved = sum(open_share(week) * (week["sick_days_usual"] - week["sick_days"]) for week in acted)
    return {
        "weeks": len(advised),
        "weeks_without_figure": sum(week["state"] == "no_data" for week in weeks),
        "weeks_restricted": sum(week["announced_present"] < week["usual_present"] for week in advised),
        "fewest_present": min((week["announced_present"] for week in advised), default=None),
        "sick_days_saved": saved if with_days else None,
        "working_days_lost": sum(costs) if with_days or in_a_wave else None,
    }


def assert_equals_history(advisor, flags=""):
    report = advisor.json(f"report {flags}")
    for site in report["organizations"]:
        weeks = [week for week in advisor.history(site["name"]) if report["from"] <= week["week_start"] <= report["to"]]
        expected = plain_sums(weeks)
        if any(
            week["sick_days"] is not None and week["announced_present"] != week["recommended_present"] for week in weeks
        ):
            # The history has the sick days of the recommended number, but the mail allowed more people.
            assert 0 <= site["sick_days_saved"] <= expected.pop("sick_days_saved")
        assert {key: site[key] for key in expected} == pytest.approx(expected), site["name"]
    for amount in AMOUNTS:
        values = [site[amount] for site in report["organizations"] if site[amount] is not None]
        assert report["totals"][amount] == (pytest.approx(sum(values)) if values else None)
    return report


@pytest.mark.usefixtures("each_database", "real_winters")
def test_a_real_season_equals_the_sum_over_its_history(advisor, data, shared):
    advisor.set(
        {"sources.ecdc.url": data / "ecdc/ILIARIRates.csv", "sources.cdc.url": data / "cdc/daily_four_places.csv"}
    )
    advisor("org import", shared / "workplaces.csv")
    for name, flags in {"Paris": "office --region Paris", "Vienna": "office --region Vienna"}.items():
        advisor(f"org add {name} --email a@example.org --employees 100 --preset {flags}")
    advisor("org add Werk --email a@example.org --employees 100 --preset paper --source influenza --region Sachsen")
    advisor.set({"sources.influenza.multiplier": 5})
    weekly_cycles(advisor, "2024-11-01", 24)
    report = assert_equals_history(advisor)
    sites = {site["name"]: site for site in report["organizations"]}
    assert (report["from"], report["to"]) == ("2024-07-01", "2025-06-30")
    assert sites["Paris"]["weeks_with_steps"] and all(sites["Paris"][amount] is None for amount in AMOUNTS)
    assert sites["Werk"]["infections_spared"] > 0 and sites["Werk"]["weeks_with_steps"] is None
    assert f"({len(sites) - 3} of {len(sites)} sites)" in advisor("report").stdout


@pytest.mark.parametrize("schema", RELEASES)
@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_weeks_of_each_released_schema_add_up(advisor, request, schema, kind):
    file = advisor.folder / "old.db"
    write_database(file, schema)
    if kind == "postgresql":
        as_postgresql(url := request.getfixturevalue("postgresql"), file, schema)
    advisor.set({"database": url if kind == "postgresql" else "sqlite:///old.db"})
    assert any(
        site["weeks"] for site in assert_equals_history(advisor, "--from 2021-07-01 --to 2025-06-30")["organizations"]
    )


def test_a_wave_spares_the_infections_between_two_points_of_its_front(advisor):
    advisor.figures()
    advisor.add()
    advisor.run()
    infections = {point["present"]: point["infections"] for point in advisor.history()[0]["front"]}
    assert advisor.json("report")["totals"]["infections_spared"] == pytest.approx(infections[100] - infections[65])


@pytest.fixture
def two_winters(advisor):
    """A site with a closed week and a pause, which changes its size and then its method."""
    advisor.everyday(lambda day: 11_000 if day.month in (1, 2, 11, 12) else 4000, last="2024-12-08")
    advisor.figures(last="2024-12-12", count=30)
    advisor("org add --preset office --email a@example.org --employees 40 --closed-days 'Nov 11-15' --", HOSTILE)
    weekly_cycles(advisor, "2024-02-02", 2)
    weekly_cycles(advisor, "2024-11-01", 3)
    advisor("org edit --employees 80 --", HOSTILE)
    weekly_cycles(advisor, "2024-11-29", 1)
    advisor("org edit --preset paper --region Dresden --", HOSTILE)
    weekly_cycles(advisor, "2024-12-06", 1)


@pytest.mark.usefixtures("two_winters")
def test_one_site_is_added_up_week_by_week_and_has_its_steps_and_the_season_before(advisor):
    (site,) = assert_equals_history(advisor)["organizations"]
    assert (site["weeks"], site["weeks_closed"]) == (4, 1) and all(site[amount] for amount in AMOUNTS)
    said = advisor("report", HOSTILE).stdout
    assert said.count("estimates") == 1 and "Season 2023/24" in said and "each step was in force" in said
    assert "Saison 2024/25" in advisor("report --language de").stdout


@pytest.mark.usefixtures("two_winters")
def test_users_text_stays_text_and_each_kind_of_week_has_its_mark(advisor):
    advisor("report -o report.html")
    advisor("report -o report.xlsx")
    page = (advisor.folder / "report.html").read_text()
    assert "<b>Shop" not in page and not re.search(r"(src|href)=", page)
    first_row = page.partition("<tbody>")[2].partition("</tr>")[0]
    assert {"asked", "closed", "gap", "present"} <= set(re.findall(r'<path class="(\w+)"', first_row))
    _, weeks = openpyxl.load_workbook(advisor.folder / "report.xlsx")
    assert weeks.max_row == 6 and (weeks["A2"].value, weeks["A2"].data_type) == (HOSTILE, "s")
    assert weeks["I1"].value == "Expected sick days" and weeks["I2"].value > 0 and weeks["I3"].value is None


@pytest.mark.usefixtures("two_winters")
def test_pruned_weeks_are_named(advisor):
    advisor.set({"retention_days": 20})
    for day in (7, 8):
        advisor.run(f"2024-12-0{day}T16:00")
    assert "Weeks up to 18 Nov 2024 have been deleted" in advisor("report").stdout
    assert "deleted" not in advisor("report --from 2024-11-25").stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--from soon", "must be a date"),
        ("--from 2024-05-01 --to 2024-04-01", "before"),
        ("--from 2000-01-01 --to 2020-01-01", "ten years"),
    ],
)
def test_a_wrong_period_is_refused(advisor, flags, cause):
    assert cause in advisor(f"report {flags}", status=2).stderr


@pytest.mark.usefixtures("each_database")
def test_a_week_whose_mail_reached_nobody_is_marked_and_saves_nothing(advisor, smtp):
    async def unknown(_connection, address):
        return "550 5.1.1 User unknown" if address.startswith("gone") else None

    smtp.hooks["rcpt"] = unknown
    advisor.everyday(12_000)
    for name, email in {"A": "gone@example.org", "B": "gone@example.org,b@example.org", "C": "none"}.items():
        advisor(f"org add {name} --preset office --employees 100 --email {email}")
    advisor.run(ADVENT, status=None)
    refused, reached, unmailed = advisor.json("report")["organizations"]
    assert (refused["weeks_undelivered"], refused["sick_days_saved"], refused["working_days_lost"]) == (1, 0, 0)
    assert reached["sick_days_saved"] == unmailed["sick_days_saved"] > 1 and not reached["weeks_undelivered"]
    advisor("report -o report.html")
    html = (advisor.folder / "report.html").read_text("utf-8")
    assert "reached nobody, without savings and costs: 1." in html and html.count('class="undelivered"') == 2


def test_a_season_runs_from_july_to_june():
    assert (
        Period.season_of(date(2025, 6, 30))
        == (date(2024, 7, 1), date(2025, 6, 30))
        != Period.season_of(date(2025, 7, 1))
    )
    assert len(Period.season_of(date(2025, 6, 30)).mondays) == 53


def test_the_first_mails_of_may_link_reports_that_show_only_their_own_sites(advisor, smtp, open_site):
    site = open_site(now="2022-05-06T17:00")
    advisor.figures(last="2022-05-12")
    advisor.add("North", "--overview-email all@example.org")
    advisor.add("South", "--overview-email all@example.org", email="south@example.org")
    advisor.add("Secret", email="secret@example.org")
    weekly_cycles(advisor, "2022-04-29", 3)
    urls = [(mail["To"], url) for mail in smtp.messages for url in re.findall(r"http\S+/report", text_of(mail))]
    assert len(urls) == len(dict(urls)) == 4
    own, overview = (site.get(dict(urls)[address]).text for address in ("boss@example.org", "all@example.org"))
    assert "North" in own and "South" not in own and "North" in overview and "South" in overview
    assert "Secret" not in own + overview and "of 3 weeks" in visible(own)
    assert site.get(dict(urls)["all@example.org"].removesuffix("/report")).status_code == 403
    advisor("org unsubscribe boss@example.org")
    assert site.get(dict(urls)["boss@example.org"]).status_code == 403


def test_the_admins_page_filters_by_address_and_has_both_downloads(advisor, site):
    advisor.add("North", "--overview-email all@example.org")
    advisor.add("South")
    advisor.run()
    advisor("admin password", input=f"{PASSWORD}\n{PASSWORD}\n")
    site.log_in()
    assert "South" in site.get("/admin/report").text
    page = site.get("/admin/report?address=All@example.org").text
    html, workbook = (site.get(unescape(url)) for url in re.findall(r'href="(/admin/report\.[^"]+)"', page))
    assert (
        "North" in html.text and "South" not in page + html.text and "attachment" in html.headers["Content-Disposition"]
    )
    assert openpyxl.load_workbook(io.BytesIO(workbook.content))["Weeks"].max_row == 2
    assert 'type="date" name="from" value="2021-07-01"' in page
    for path in ("/admin/report", "/admin/report.xlsx"):
        refused = site.get(f"{path}?from=never")
        assert refused.status_code == 400 and "From: must be a date such as 2024-07-01" in visible(refused.text)


@pytest.mark.parametrize("code", ["en", "de"])
def test_twenty_sites_print_on_one_sheet_fit_a_phone_and_pass_axe(advisor, browser, code):
    advisor.figures()
    advisor.add_many(19)
    advisor.add("A site with a name that is much longer than the column has room for")
    advisor.run(FRIDAY)
    advisor(f"report --language {code} -o report.html")
    with browser.new_page(viewport={"width": 360, "height": 700}) as page:
        page.goto((advisor.folder / "report.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert Axe().run(page).response["violations"] == []
        for paper in ("A4", "Letter"):
            (sheet,) = pypdfium2.PdfDocument(page.pdf(format=paper, landscape=True))
            assert "the column has room for" in " ".join(sheet.get_textpage().get_text_range().split())
