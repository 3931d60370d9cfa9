"""The staff's lasting page, its calendar and the data link."""

import csv
import io
import os
import re
from collections import Counter
from datetime import date, timedelta

import jsonschema
import pytest
import vobject

from advisor.answers.corrections import correct
from advisor.clock import Clock
from advisor.store import organizations
from advisor.web.app import create_app
from tests.invented import ADVENT
from tests.web.visitor import PASSWORD, confirmed, links, visible

ADD = "org add --email boss@example.org --preset hybrid --region Dresden"
PARTS = "--department 'Sales, north; employees=20' --department 'Lab; employees=7; home_productivity=0'"
MONDAY, NEXT_FRIDAY = "2024-12-16T09:00", "2024-12-20T09:00"


@pytest.fixture
def acme(advisor, smtp):
    """The links of a site that takes turns in the week of 16 December."""
    advisor.everyday(12_000, last="2024-12-15")
    advisor.set({"base_url": "http://localhost"})
    advisor(f"{ADD} {PARTS} -- Acme")
    advisor.run(ADVENT)
    return advisor.json("org links Acme")


def get(advisor, url, now=MONDAY, **options):
    with advisor.service(now) as service:
        return create_app(service).test_client().get(url, **options)


def events_of(response):
    return vobject.readOne(response.text).contents.get("vevent", [])


def test_the_page_shows_the_current_week_and_the_coming_one_and_never_an_old_one(advisor, acme):
    def weeks(now):
        return re.findall(r"Week of (\d+ \w+) (There is no advice|.)", visible(get(advisor, acme["staff"], now).text))

    def days_with_advice(now):
        return [day for day, start in weeks(now) if start != "There is no advice"]

    assert [day for day, _ in weeks(ADVENT)] == ["9 Dec", "16 Dec"] and days_with_advice(ADVENT) == ["16 Dec"]
    assert days_with_advice(MONDAY) == ["16 Dec"]
    assert days_with_advice("2024-12-22T23:30+01:00") == ["16 Dec"]
    assert weeks("2024-12-23T00:30+01:00") == [("23 Dec", "There is no advice")]
    advisor.run(NEXT_FRIDAY)
    assert days_with_advice(NEXT_FRIDAY) == ["16 Dec", "23 Dec"]
    page = get(advisor, acme["staff"])
    assert not re.search(r"Dresden|boss@|\b(20|27)\b", visible(page.text).partition("http")[0])
    assert "Set-Cookie" not in page.headers


def test_a_paused_site_says_so_everywhere(advisor, acme):
    advisor("org pause Acme")
    page = visible(get(advisor, acme["staff"]).text)
    assert "The advice is paused." in page and "what we ask" not in page
    assert [(week["state"], week["days"]) for week in get(advisor, acme["data"]).json["weeks"]] == [("paused", [])]
    assert events_of(get(advisor, acme["calendar"])) == []


@pytest.mark.parametrize("query", ["department=Lab&person=8", "department=Shop&person=1", "person=0", "person=x"])
def test_a_row_that_the_rota_lacks_is_an_error_and_no_empty_week(advisor, acme, query):
    page, feed = (get(advisor, f"{acme[kind]}?{query}") for kind in ("staff", "calendar"))
    assert page.status_code == feed.status_code == 404
    assert "This number is not in the rota." in page.text and "Subscribe" not in page.text and "rota" in feed.text


@pytest.mark.usefixtures("each_database")
def test_a_feed_keeps_its_bytes_until_a_correction_replaces_its_events(advisor, acme):
    url = f"{acme['calendar']}?department=sales, north&person=3"
    first = get(advisor, url)
    assert get(advisor, url, "2024-12-19T18:00").data == first.data
    assert get(advisor, url, headers={"If-None-Match": first.headers["ETag"]}).status_code == 304
    before = events_of(first)
    assert len(before) == 6 and {(event.transp.value, event.sequence.value) for event in before} == {
        ("TRANSPARENT", "0")
    }
    assert all(type(event.dtstart.value) is date for event in before)
    assert b"REFRESH-INTERVAL;VALUE=DURATION:PT6H" in first.data

    advisor("org edit Acme --closed-days 2024-12-20")
    with advisor.service(ADVENT) as service, service.database.read() as db:
        correct(service, [organizations.named(db, "Acme")])
    second = get(advisor, url, headers={"If-None-Match": first.headers["ETag"]})
    after = events_of(second)
    assert [event.uid.value for event in after] == [event.uid.value for event in before[:-1]]  # Friday has gone
    assert {event.sequence.value for event in after} == {"1"}
    advisor(f"rota Acme --now {MONDAY} --output own.ics --department 'Sales, north' --person 3")
    assert (advisor.folder / "own.ics").read_bytes() == second.data


def test_a_second_parser_reads_any_name_as_it_is(advisor, acme):
    name = "Müller, Söhne; Ελληνικό Κέντρο \\ " + "ß" * 80
    advisor("org edit Acme --name", name)
    feed = get(advisor, f"{acme['calendar']}?lang=el")
    assert max(map(len, feed.data.split(b"\r\n"))) <= 75
    calendar = vobject.readOne(feed.text)
    assert calendar.x_wr_calname.value == name and calendar.vevent.summary.value.startswith(f"{name}: ")
    assert calendar.vevent.description.value == advisor(f"notice --language el --now {MONDAY} --", name).stdout.strip()


def test_a_site_with_shifts_has_no_numbers_and_no_days_for_a_person(advisor, acme):
    advisor("org edit Acme --working-week daily --works-on-holidays yes")
    advisor.run(NEXT_FRIDAY)
    (week,) = get(advisor, acme["data"], "2024-12-24T09:00").json["weeks"]
    assert {(day["open"], day["present"], *day["departments"].values()) for day in week["days"]} == {
        (True, None, None, None)
    }
    assert "Your number" not in get(advisor, acme["staff"], "2024-12-24T09:00").text


def test_the_data_fits_its_description(advisor, acme):
    schema = get(advisor, "/openapi.json").json["components"]["schemas"]["Site"]
    data = get(advisor, acme["data"], ADVENT).json
    jsonschema.validate(data, schema)
    assert [(week["week_start"], week["state"]) for week in data["weeks"]] == [
        ("2024-12-09", "waiting"),
        ("2024-12-16", "advice"),
    ]
    assert data["weeks"][1]["days"][-1] == {
        "date": "2024-12-22", "open": False, "present": 0, "departments": {"Sales, north": 0, "Lab": 0},
    }  # fmt: skip


def test_a_link_opens_nothing_else_and_ends_when_it_is_renewed_or_its_site_deleted(advisor, acme):
    staff, data = (acme[kind].rpartition("/")[2] for kind in ("staff", "data"))
    others = [f"/{page}/{token}" for token in (staff, data) for page in ("manage", "notice", "confirm", "unsubscribe")]
    assert {get(advisor, path).status_code for path in (*others, f"/api/sites/{staff}", f"/staff/{data}")} == {403}
    renewed = advisor.json("org links Acme --renew")
    assert advisor.json("org links Acme") == renewed
    statuses = [{get(advisor, url).status_code for url in urls.values()} for urls in (acme, renewed)]
    assert statuses == [{403}, {200}] and "ask your manager" in get(advisor, acme["staff"]).text
    advisor("org remove Acme --yes")
    advisor(f"{ADD} {PARTS} -- Acme")
    assert {get(advisor, url).status_code for url in renewed.values()} == {403}


def test_workers_behind_one_address_are_not_locked_out_but_guessers_are(advisor, acme, monkeypatch):
    advisor.set({"web.requests_per_minute": 5})
    with advisor.service(MONDAY) as service:
        monkeypatch.setattr(Clock, "real", Clock.now)  # so that the minute does not end
        client = create_app(service).test_client()
        assert [client.get("/staff/guess").status_code for _ in range(6)] == [403] * 5 + [429]
        statuses = [client.get(acme["calendar"]).status_code for _ in range(90)]
    assert statuses == [200] * (5 + 3 * 27) + [429] * 4


def test_a_recipient_gets_and_renews_the_links_after_confirming_and_so_does_the_admin(advisor, smtp, open_site):
    advisor.everyday(12_000)
    site = open_site(now=ADVENT)
    advisor(f"{ADD} --employees 20 -- Acme")
    advisor.run(ADVENT)
    first, mail = advisor.json("org links Acme"), links(smtp.messages[0])
    asked = site.submit(f"{mail['manage']}/links", form_at=mail["manage"])
    assert not any("/staff/" in page.text for page in (asked, site.get(mail["manage"]), site.get(mail["notice"])))
    advisor.run(ADVENT)
    shown = site.get(links(smtp.messages[-1])["confirm"]).text
    assert all(url in shown for url in first.values()) and "without the manager’s approval" in shown
    shown, second = confirmed(advisor, smtp, site, "boss@example.org", ADVENT).text, advisor.json("org links Acme")
    assert second != first and all(url in shown for url in second.values())

    advisor("admin password", input=PASSWORD)
    own_page = re.search(r"/admin/org/[\w-]+", site.log_in().text)[0]
    assert second["data"] in site.get(own_page).text
    assert "These links are new" in site.submit(f"{own_page}/links", form_at=own_page).text
    assert site.get(second["staff"]).status_code == 403


def check_a_week(advisor, client, name, urls, monday, now):
    """Return whether anybody is away."""
    week = client.get(urls["data"]).json["weeks"][-1]
    assert week["week_start"] == str(monday)
    header, *rows = csv.reader(io.StringIO(advisor(f"rota --language en --now {now} --", name).stdout))
    in_calendars, is_anybody_away = Counter(), False
    for department, number, _, *marks in rows:
        feed = client.get(urls["calendar"], query_string={"department": department, "person": number, "lang": "en"})
        found = re.findall(r"SUMMARY:.*: (.*)\r\nDTSTART;VALUE=DATE:(\d+)\r\nDTEND", feed.text.replace("\r\n ", ""))
        marked = {date.fromisoformat(day): place for place, day in found if not place.startswith("Here is")}
        for later, in_the_rota in enumerate(marks):
            day = monday + timedelta(days=later)
            place = marked.get(day, "on site" if week["days"][later]["open"] else "public holiday")
            assert place == in_the_rota, (name, department, number, header[3 + later])
            in_calendars[str(day), department] += place == "on site"
            is_anybody_away |= place in ("at home", "not on site")
    for day in week["days"]:
        numbers = day["departments"] or {name: day["present"]}
        assert numbers == {department: in_calendars[day["date"], department] for department in numbers}
        assert day["present"] == sum(numbers.values())
    return is_anybody_away


@pytest.mark.slow
@pytest.mark.usefixtures("real_winters", "survstat", "smtp")
def test_over_a_real_season_the_calendars_add_up_to_the_rota_and_the_data(advisor, shared):
    """The weeks of Christmas and of the peak are checked, or all if TEST_ALL_WEEKS is set."""
    advisor.set({"base_url": "http://localhost"})
    advisor("org import", shared / "workplaces.csv")
    wave = "--preset pandemic --source survstat_influenza --region Dresden --infection-limit 0.02"
    advisor(f"org add Mill --email mill@example.org {wave} {PARTS}")
    urls = {site["name"]: advisor.json("org links", site["name"]) for site in advisor.json("org list")}
    with_turns = set()
    for friday in (date(2024, 11, 15) + timedelta(weeks=week) for week in range(18)):
        if friday in (date(2024, 12, 20), date(2025, 2, 7)) or os.environ.get("TEST_ALL_WEEKS"):
            advisor.run(now := f"{friday}T09:00")
            with advisor.service(now) as service:
                client, monday = create_app(service).test_client(), friday + timedelta(days=3)
                with_turns |= {name for name in urls if check_a_week(advisor, client, name, urls[name], monday, now)}
    assert with_turns >= {"Software firm", "Plant", "Mill"}
