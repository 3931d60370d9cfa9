"""A form saves what it showed, and assumes nothing that decides the advice."""

import random
import re

import pytest

from tests.invented import ADVENT, cdc_file
from tests.servers import text_of
from tests.web.visitor import confirmed, fields_of, links, send, visible

ME = {"name": "Shop", "email": "me@example.org", "employees": "12"}


def test_another_kind_of_work_resets_its_own_values_and_keeps_the_rest(advisor, smtp, pages):
    hybrid = pages.get("/subscribe?preset=hybrid&usual_days=2&home_productivity=0.9&contacts=15&region=Dresden")
    send(pages, send(pages, hybrid, show="onsite", **ME))
    confirmed(advisor, smtp, pages, "me@example.org", ADVENT)
    site = advisor.json("org show Shop")
    assert (site["usual_days"], site["home_productivity"], site["contacts"], site["employees"]) == (5, 0, 15, 12)


HYBRID = (
    "preset=hybrid&region=Dresden&contacts=15&caution=careful&steps=home_day,hands&usual_days=2&max_occupancy=0.6"
    "&department=Floor; employees=40; usual_days=2; contacts=20&department=Desk; employees=20; home_productivity=90%25"
)


def entries(page):
    found = {}
    for name, value in fields_of(page, "explore" if 'id="explore"' in page.text else "profile"):
        found[name] = [*found.get(name, []), value] if value else found.get(name, [])
    return found


def tap(pages, page, *presets):
    for preset in presets:
        if 'id="explore"' in page.text:
            page = pages.get("/", params=[*fields_of(page, "explore"), ("show", preset)])
        else:
            page = send(pages, page, show=preset)
    return page


@pytest.mark.parametrize("path", ["/", "/subscribe"])
@pytest.mark.parametrize("way", [["onsite"], ["pandemic", "onsite"], ["pandemic", "paper", "onsite"]], ids=str)
def test_another_kind_of_work_resets_who_is_on_site_in_departments_too_and_says_so(pages, path, way):
    page = tap(pages, pages.get(f"{path}?{HYBRID}"), *way)
    now = entries(page)
    assert page.ok and "now follow this kind of work" in page.text
    assert now["steps"] == ["hands", "air", "contacts", "masks", "stay_home"]
    assert (now["usual_days"], now["max_occupancy"], now["d_usual_days"], now["d_home_productivity"]) == (
        ["5"], ["100"], [], []
    )  # fmt: skip
    assert (now["contacts"], now["caution"], now["d_contacts"]) == (["15"], ["careful"], ["20"])
    assert path != "/" or "All 60 on site, as usual" in visible(page.text)


@pytest.mark.parametrize("path", ["/", "/subscribe"])
@pytest.mark.parametrize("way", [["hybrid"], ["pandemic", "hybrid"], ["paper", "pandemic", "hybrid"]], ids=str)
def test_the_same_kind_of_work_resets_nothing_even_after_a_visit_to_a_wave(pages, path, way):
    before = pages.get(f"{path}?{HYBRID}")
    after = tap(pages, before, *way)
    assert "now follow this kind of work" not in after.text
    assert entries(after) | {"set_aside": [], "csrf_token": []} == entries(before) | {"set_aside": [], "csrf_token": []}


def test_a_waves_limit_outlasts_a_visit_to_a_kind_of_work(pages):
    page = tap(
        pages, pages.get("/?preset=pandemic&employees=60&incidence=800&infection_limit=0.5"), "office", "pandemic"
    )
    assert (entries(page)["infection_limit_number"], entries(page)["incidence"]) == (["0.5"], ["800"])


@pytest.mark.parametrize("path", ["/", "/subscribe"])
def test_a_typed_postcode_never_becomes_the_district_that_has_it_as_its_key(pages, path):
    typed = pages.get(f"{path}?form=1&preset=office&employees=12&region=09376")
    for page in (typed, tapped := tap(pages, typed, "onsite"), tap(pages, tapped, "onsite")):
        assert entries(page)["region"] == ["09376"]
        assert path != "/" or "looks like a postcode" in page.text
    assert path == "/" or "looks like a postcode" in send(pages, tapped, **ME).text


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("department=A; employees=60; max_occupancy=40%25", "A: Your own maximum of 40% on site sets this number."),
        ("employees=60&max_occupancy=0.4", "Your own maximum of 40% on site sets this number."),
        ("employees=60&min_occupancy=0.9", "Your own minimum of 90% on site sets this number."),
        ("employees=60&min_occupancy=0.2", ""),
    ],
)
def test_advice_that_a_sites_own_bound_limits_names_that_bound(pages, query, said):
    page = pages.get(f"/?preset=office&steps=home_day&incidence=14000&{query}")
    words = visible(page.text)
    assert page.ok and re.findall(r"(?:A: )?Your own m[^.]*\.", words) == ([said] if said else [])


def test_a_link_to_another_kind_of_work_resets_a_stored_sites_days(pages, acme):
    assert ("usual_days", "5") in fields_of(pages.get(f"{acme['admin']}?preset=onsite"))


@pytest.mark.parametrize("seed", range(4))
def test_after_random_changes_the_stored_profile_is_what_the_form_showed(advisor, pages, acme, seed):
    chance = random.Random(seed)
    typed = {
        "employees": ["12", "60", "240"],
        "usual_days": ["2", "3", "4"],
        "contacts": ["5", "15"],
        "home_productivity": ["70", "90"],
        "vaccinated": ["20", "60"],
        "region": ["Dresden", "Chemnitz"],
    }
    for _ in range(3):
        own = chance.choice(["usual_days=2", "home_productivity=90%", "max_occupancy=80%"])
        departments = ["--department", f"A; employees=9; {own}", "--department", "B; employees=21; contacts=5"]
        advisor("org edit Acme --preset hybrid", *(departments if seed % 2 else []))
        page = pages.get(acme["admin"])
        for _ in range(chance.randint(1, 4)):
            shown = [name for name in typed if dict(fields_of(page)).get(name)]
            changes = {name: chance.choice(typed[name]) for name in chance.sample(shown, 2)}
            page = send(pages, page, show=chance.choice(["office", "hybrid", "onsite", "pandemic", "paper"]), **changes)
        saved = send(pages, page, anyway="on")
        assert "Saved" in saved.text, visible(saved.text)
        before, after = (
            {name: [value for other, value in fields if other == name] for name, _ in fields}
            for fields in (fields_of(page), fields_of(saved))
        )
        compared = (before.keys() & after.keys()) - {"csrf_token", "opened_with", "preset", "set_aside"}
        assert len(compared) > 15 and {name: after[name] for name in compared} == {
            name: before[name] for name in compared
        }
        site = advisor.json("org show Acme")
        assert site["employees"] == float(before["employees"][0] or 30)
        assert site["usual_days"] == float(before["usual_days"][0])
        assert len(site["departments"]) == 2 * (seed % 2) and "d_usual_days" in compared
        assert site["home_productivity"] or not any(part["usual_days"] for part in site["departments"])
        assert site["steps"] == list(filter(None, before.get("steps", [])))
        assert "home_productivity" in before or site["home_productivity"] == 0


def test_a_subscriber_must_name_a_place_and_the_confirmation_repeats_it(advisor, smtp, pages):
    refused = send(pages, pages.get("/subscribe?preset=onsite"), **ME)
    assert refused.status_code == 400 and "Region: is required" in visible(refused.text)
    send(pages, refused, region="Dresden")
    advisor.run(ADVENT, status=None)
    (mail,) = smtp.messages
    summary = "Place: Dresden, Saxony, Germany (Europe/Berlin). People: 12. Kind of advice: Not from home."
    assert summary in text_of(mail) and summary in visible(pages.get(links(mail)["confirm"]).text)


def test_the_admin_is_asked_before_a_postcode_is_saved_as_a_key(advisor, pages, acme):
    asked = send(pages, pages.get(acme["admin"]), region="01057")
    assert "official key of Plön" in asked.text and advisor.json("org show Acme")["region"] == "14612"
    assert send(pages, asked, anyway="on").ok and advisor.json("org show Acme")["region"] == "01057"


def test_a_department_does_not_shrink_its_site(pages):
    page = pages.get("/?form=1&preset=office&employees=60&d_name=Store&d_employees=10")
    assert page.status_code == 400 and "Where do the other 50 work?" in page.text


@pytest.mark.parametrize(
    "query",
    [
        "preset=pandemic&region=Illinois",
        "preset=everyday&region=Illinois",
        "preset=pandemic&incidence=500&steps=hands",
    ],
)
def test_a_message_on_a_page_names_no_preset(advisor, pages, query):
    advisor.write("cdc.csv", cdc_file("2024-12-07", ["Illinois", "New Jersey"]))
    words = visible(pages.get(f"/?employees=60&{query}").text)
    assert "Choose how your people work" in words and not re.search(r"\b(preset|onsite|endemic|rki|cdc)\b", words)


@pytest.mark.parametrize(
    ("region", "now", "week"),
    [("New Jersey", "2024-12-13T02:00+01:00", "2024-12-09"), ("Dresden", "2024-12-13T06:00+01:00", "2024-12-16")],
)
def test_the_page_and_the_first_mail_are_for_the_same_week(advisor, smtp, open_site, region, now, week):
    advisor.everyday()
    advisor.write("cdc.csv", cdc_file("2024-12-07", ["Illinois", "New Jersey"]))
    page = open_site(now=now).get("/", params={"preset": "office", "employees": 30, "region": region})
    advisor(f"org add Acme --preset office --employees 30 --region '{region}' --email a@example.org")
    advisor.run(now)
    assert [stored["week_start"] for stored in advisor.json("history Acme")] == [week]
    assert smtp.messages[0]["Subject"].partition(":")[0] in visible(page.text)


def test_the_kind_that_is_chosen_already_keeps_a_sites_days_and_steps(pages, acme):
    before = pages.get(acme["admin"])
    for page in (send(pages, before, show="hybrid"), pages.get(f"{acme['admin']}?preset=hybrid")):
        values = [pair for pair in fields_of(page) if pair[0] in ("usual_days", "steps") and pair[1]]
        assert values == [("usual_days", "2.5"), ("steps", "hands"), ("steps", "home_day")]
