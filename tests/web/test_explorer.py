"""The front page, and forms that take what people type."""

import html
import re
import threading

import pytest

from tests.invented import ADVENT, PLANT, district_file
from tests.servers import wait_for
from tests.web.test_public import SIGNUP
from tests.web.visitor import confirmed, visible

EVERYDAY = {"form": "1", "preset": "everyday", "employees": "100"}


def number(page):
    return re.search(r'class="number[^"]*">([^<]+)', page.text)[1]


def test_the_front_page_has_the_real_level_and_labels_its_examples(advisor, winter):
    first, wave = winter.get("/?preset=everyday"), winter.get("/?preset=pandemic")
    assert (
        number(first)
        == f"Up to {advisor.json(f'plan --preset everyday --employees 100 --now {ADVENT}')['recommended_present']}"
    )
    assert all("Respiratory illness: very high" in page.text for page in (first, wave))
    assert "An example: a site of 100" in first.text and "An example, not a measurement" in wave.text
    real = winter.get("/?preset=pandemic&employees=100&incidence=500&region=14612").text
    assert 'value="500"' not in real and "example, not" not in real and 'value="Dresden"' in real


def test_an_old_link_keeps_its_meaning(winter):
    assert (
        number(winter.get("/?employees=100&incidence=500&test_interval=7&home_productivity=0.6&beta=delta"))
        == "Up to 65"
    )
    assert number(winter.get("/?employees=100&incidence=500&min_occupancy=1")) == "Only 100"


@pytest.mark.parametrize(
    ("typed", "flags"),
    [
        (
            {"home_productivity": "70", "vaccinated": "0,7", "min_occupancy": "1", "masks": "12,5 %"},
            "--home-productivity 0.7 --vaccinated 0.7 --min-occupancy 0.01 --masks 0.125",
        ),
        ({"employees": "1,200"}, "--employees 1200"),
        ({"employees": "1.000", "lang": "de"}, "--employees 1000"),
        (
            {"air_changes": "Üblich", "test_interval": "zweimal pro Woche", "sick_day_limit": "keine"},
            "--test-interval 3.5 --sick-day-limit none",
        ),
        (
            {"air_changes": "schlecht", "test_interval": "daily", "contacts": "niedrig"},
            "--air-changes poor --test-interval 1 --contacts low",
        ),
    ],
)
def test_ordinary_input_is_taken(advisor, smtp, winter, typed, flags):
    assert winter.submit("/subscribe", **EVERYDAY | {"name": "Typed", "email": "a@example.org"} | typed).ok
    confirmed(advisor, smtp, winter, "a@example.org", ADVENT)
    expected = advisor.json(f"org add Flags --preset everyday --email a@example.org --employees 100 {flags}")
    assert advisor.json("org show Typed") == expected | {"name": "Typed", "handle": "Typed#1"}
    assert winter.get("/", params=EVERYDAY | typed).ok


@pytest.mark.parametrize("place", ["01069", "14612", "80331 München", "Homburg", "Radebeul"])
def test_a_postcode_or_small_town_gets_no_lookalike(winter, place):
    fields = SIGNUP | {"form": "1", "preset": "pandemic", "region": place}
    for page in (winter.get("/", params=fields), winter.submit("/subscribe", **fields)):
        assert (
            page.status_code == 400 and "choose your district" in page.text.lower() and "did you mean" not in page.text
        )


def test_an_ambiguous_region_is_offered_by_name(winter):
    assert "use Stadt Leipzig or Landkreis Leipzig" in winter.get("/?employees=5&region=Leipzig").text


@pytest.mark.parametrize("contacts", ["low", "200"])
def test_implausible_contacts_are_raised_before_saving(advisor, winter, contacts):
    fields = SIGNUP | {"employees": "1200", "contacts": contacts}
    page = winter.submit("/subscribe", **fields)
    assert page.status_code == 400 and 'name="anyway"' in page.text and advisor.stored()["signups"] == []
    assert winter.submit("/subscribe", anyway="on", **fields).ok and len(advisor.stored()["signups"]) == 1


def test_departments_in_a_form_a_link_and_the_api_give_the_same(winter):
    rows = {
        "d_name": ["Production", "Sales", "Office", ""],
        "d_employees": ["30", "20", "25", ""],
        "d_contacts": ["8", "15", "8", ""],
        "d_home_productivity": ["", "85", "97", ""],
        "d_min_occupancy": ["100", "", "20", ""],
    }
    linked = {"preset": "everyday", "department": PLANT}
    answer = winter.get("/api/plan", params=linked).json()
    for query in (EVERYDAY | {"employees": ""} | rows, linked):
        page = visible(winter.get("/", params=query).text)
        assert all(
            f"{department['name']} {department['present']} of {department['employees']}" in page
            for department in answer["departments"]
        )
    assert "departments add up to 75" in winter.get("/", params=EVERYDAY | rows).text


@pytest.mark.parametrize(
    ("change", "flags"),
    [
        ("As you are", ""),
        ("Good air (6 changes an hour)", "--air-changes good"),
        ("1 a week for 100", "--sick-day-limit 1"),
    ],
)
def test_the_last_year_agrees_with_a_replay(advisor, winter, change, flags):
    def replayed(name, flags):
        advisor(f"org add {name} --preset everyday --email a@example.org --employees 100 {flags}")
        return advisor.json(f"replay {name} --from 2023-12-18 --to 2024-12-09")

    plain, changed = replayed("Plain", "")["totals"], replayed("Changed", flags)
    own = changed["totals"]["advice"]
    expected = [
        sum(week["recommended_present"] < 100 for week in changed["weeks"]),
        plain["everybody"]["sick_days"] - own["sick_days"],
        own["working_days_lost"],
    ]
    row = re.search(
        rf"{re.escape(change)} (\d+) ([\d.]+) ([\d.]+) ",
        visible(winter.get("/?preset=everyday").text).partition("Following the advice")[2],
    )
    assert list(map(float, row.groups())) == pytest.approx(expected, rel=0.05, abs=0.05)


def test_a_limit_can_be_chosen_from_the_last_year(winter):
    link = re.search(r'href="([^"]+)">no limit', winter.get("/?preset=everyday").text)[1]
    assert number(winter.get("/" + html.unescape(link))) == "All 100"


def test_departments_count_against_a_visitors_rate(open_site):
    site = open_site({"web.requests_per_minute": 40})
    query = {"preset": "everyday", "incidence": "9000", "department": [f"D{at}; employees=2" for at in range(30)]}
    assert 429 in [site.get("/api/plan", params=query).status_code for _ in range(5)]


def test_the_choices_can_be_downloaded_during_a_comparison_too(site):
    page = site.get("/", params={"employees": 50, "incidence": 500, "compare": "employees=80&incidence=500"}).text
    assert re.findall(r'href="/front.csv\?([^"]+)"', page) == ["employees=50&amp;incidence=500"]


def test_a_page_does_not_wait_for_a_source_that_hangs_and_names_it_in_words(advisor, open_site, feed, monkeypatch):
    monkeypatch.setattr("advisor.incidence.background.PATIENCE", 0.2)
    may_answer = threading.Event()
    feed.files["/rki"] = lambda request: (may_answer.wait(60), request.answer(200, district_file().encode()))
    site = open_site({"sources.rki.url": f"{feed.url}/rki"})
    question = "/?preset=paper&employees=100&region=Dresden"
    for _ in range(2):
        assert "The source “Reported COVID-19” has given no figure so far" in visible(site.get(question).text)
    may_answer.set()
    wait_for(lambda: "No current figure" not in site.read(question))
    assert len(feed.requests) == 1
