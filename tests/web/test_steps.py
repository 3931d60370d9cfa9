"""The form asks how people work, and the pages show the steps."""

import csv
import io
import re

import pytest

from tests.invented import ADVENT, cdc_file, ecdc_file
from tests.web.visitor import confirmed, links, visible


def fields_of(page):
    return set(re.findall(r'<(?:input|select) [^>]*?name="(\w+)"', page))


@pytest.mark.parametrize("path", ["/", "/subscribe"])
@pytest.mark.parametrize(
    ("preset", "own"), [("office", set()), ("hybrid", {"usual_days"}), ("onsite", {"visitor_contacts"})]
)
def test_each_kind_of_work_is_asked_only_what_it_needs(winter, path, preset, own):
    page = winter.get(f"{path}?preset={preset}").text
    assert page.index("How do your people work?") < page.index("<form")
    unfolded = fields_of(page.partition("<details>")[0]) - {
        "csrf_token",
        "form",
        "preset",
        "name",
        "email",
        "steps_were",
    }
    assert unfolded == {"region", "employees", "contacts", "steps", "caution"} | own
    assert not fields_of(page) & {"sick_day_limit", "risk_floor", "risk_ceiling", "method"}
    assert ("home_productivity" in fields_of(page)) == ('value="home_day"' in page) == (preset != "onsite")


@pytest.mark.parametrize(
    ("chosen", "steps"),
    [(["masks", "", "home_day", "home_day", "hands"], ["masks", "home_day", "home_day", "hands"]), (["", ""], [])],
)
def test_steps_are_chosen_and_ordered_by_plain_selects(advisor, smtp, winter, chosen, steps):
    fields = {
        "form": "1",
        "preset": "hybrid",
        "employees": "60",
        "usual_days": "2,5",
        "caution": "careful" if steps else "normal",
    }
    assert winter.submit("/subscribe", name="Acme", email="a@example.org", steps=chosen, **fields).ok
    confirmed(advisor, smtp, winter, "a@example.org", ADVENT)
    stored = advisor.json("org show Acme")
    assert (stored["steps"], stored["usual_days"], stored["caution"]) == (steps, 2.5, fields["caution"])


def test_a_step_chosen_twice_is_named_in_the_pages_language(winter):
    page = winter.get("/", params={"preset": "office", "employees": 9, "steps": ["air", "air"], "lang": "de"})
    assert page.status_code == 400
    assert "„Doppelt so oft lüften“ kommt zweimal vor" in page.text


def test_a_recipient_moves_from_everyday_to_steps(advisor, smtp, winter):
    advisor("org add Acme --preset everyday --email a@example.org --employees 100 --masks 10%")
    advisor.run(ADVENT)
    edit = links(smtp.messages[0])["manage"] + "/edit"
    assert 'name="preset" value="hybrid"' in winter.submit(edit, show="hybrid").text
    assert "2 days on site in place of 3" in winter.submit(edit, preset="hybrid", form="1").text
    confirmed(advisor, smtp, winter, "a@example.org", ADVENT)
    stored = advisor.json("org show Acme")
    assert (stored["steps"][0], stored["sick_day_limit"], stored["masks"]) == ("stay_home", None, 0.1)


def test_the_page_keeps_rho_the_front_and_the_background_occupancy_and_has_the_assumptions(advisor, smtp, winter):
    advisor("org add Acme --preset office --email a@example.org --employees 20")
    advisor.run(ADVENT)
    (week,) = advisor.history()
    page = winter.get(links(smtp.messages[0])["manage"]).text
    for part in (
        f"The chance ρ that at least one of your staff is infected outside work in such a week is {week['rho']:.0%}",
        f"With up to {week['background_present']} on site",
        "This assumes: staff of 20",
    ):
        assert part in visible(page)
    assert "data-readings" in page


@pytest.mark.parametrize("caution", ["careful", "normal", "relaxed"])
def test_the_last_year_compares_the_cautions_as_a_replay_does(advisor, winter, caution):
    advisor(f"org add Acme --preset office --email a@example.org --employees 100 --caution {caution}")
    replay = advisor.json("replay Acme --from 2023-12-18 --to 2024-12-09")
    following, usual = replay["totals"]["advice"], replay["totals"]["usual"]
    expected = [
        sum(week["steps"][0]["taken"] for week in replay["weeks"]),
        usual["sick_days"] - following["sick_days"],
        following["working_days_lost"],
    ]
    row = re.search(rf" {caution} (\d+) ([\d.]+) ([\d.]+) ", visible(winter.get("/").text))
    assert list(map(float, row.groups())) == pytest.approx(expected, rel=0.05, abs=0.05)


def test_the_api_takes_and_gives_steps(advisor, winter):
    query = {"preset": "hybrid", "employees": 60, "usual_days": 2.5, "steps": "home_day,masks", "caution": "careful"}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in query.items()]
    reply = winter.get("/api/plan", params=query).json()
    assert reply == advisor.json(f"plan --now {ADVENT}", *flags)
    assert (reply["steps"][0], reply["days_on_site"]) == ({"name": "home_day", "taken": True}, 1.5)


@pytest.mark.parametrize("preset", ["office", "hybrid", "onsite", "everyday", "pandemic", "paper"])
@pytest.mark.parametrize("path", ["/", "/subscribe"])
def test_each_field_that_a_form_shows_can_change_the_answer(winter, path, preset):
    others = {
        "employees": 70, "vaccinated": 0.9, "test_interval": 2, "home_productivity": 0.5, "contacts": 22, "beta": 0.02,
        "vaccine_effect": 0.1, "min_occupancy": 0.99, "max_occupancy": 0.05, "risk_floor": 50_000, "risk_ceiling": 100,
        "test_sensitivity": 0.2,
        "regional_vaccinated": 0.95, "visitor_contacts": 300, "air_changes": 6, "masks": 0.9, "stay_home_when_ill": 0.9,
        "sick_day_limit": 0.5, "usual_days": 1, "steps": "masks", "caution": "careful", "mixing": 0.9,
    }  # fmt: skip
    site = {"preset": preset, "employees": 100, "test_interval": 7, "incidence": "influenza=600; covid=300; other=6000"}
    page = re.sub(
        '<details id="departments".*?</details>', "", winter.get(f"{path}?preset={preset}").text, flags=re.DOTALL
    )
    shown = set(re.findall(r'<(?:input|select) [^>]*?name="(\w+)"', page)) & others.keys()
    plain = winter.get("/api/plan", params=site).json()
    answers = {name: winter.get("/api/plan", params=site | {name: others[name]}).json() for name in shown}
    assert len(shown) > 10
    assert [
        name for name, answer in answers.items() if answer == plain or "no effect" in str(answer.get("warnings"))
    ] == []


def test_under_steps_the_background_risk_occupancy_is_folded_away_and_explained(advisor, smtp, winter):
    advisor("org add Acme --preset office --steps home_day,home_day --employees 220 --email a@example.org")
    advisor.run(ADVENT)
    page = winter.get(links(smtp.messages[0])["manage"]).text
    first_view, _, folded = page.partition('<details data-fold="front">')
    assert "background-risk" not in first_view and "ρ" not in first_view
    assert "Advice with steps does not use that number" in folded and "so the advice is lower" in folded


def test_the_form_does_not_name_the_german_source_for_a_place_abroad(advisor, winter):
    advisor.write("ecdc.csv", ecdc_file("2024-12-08"))
    page = winter.get("/?preset=office&employees=50&region=Austria&exact=1").text
    assert re.search(r'<option value="respiratory" selected>Respiratory illness at your place', page)
    assert "Influenza-like illness: " in page and "(ages 15 to 64)" in page and 'data-fold="front"' not in page


def test_the_history_of_a_site_with_only_a_level_has_no_stand_in_numbers(advisor, smtp, pages):
    advisor.write("cdc.csv", cdc_file("2024-12-07", ["Illinois", "New Jersey"]))
    advisor("org add Acme --preset office --employees 30 --region Illinois --email a@example.org")
    advisor.run(ADVENT)
    history = pages.get(f"{links(smtp.messages[0])['manage']}/history.csv").content.decode("utf-8-sig")
    (week,) = csv.DictReader(io.StringIO(history))
    assert [week[name] for name in ("incidence", "rho", "infections", "sick_days")] == [""] * 4
    assert week["level"] and week["announced_present"] and float(week["reported_incidence"]) < 20
