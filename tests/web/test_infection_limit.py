"""The question about a limit on infections, and what a limit would have done."""

import re

import pytest
from playwright.sync_api import expect

from tests.invented import FRIDAY
from tests.web.browsing import NAME, next_mail
from tests.web.test_explorer import number
from tests.web.visitor import PASSWORD, links, send, visible

SCENARIO = "/?employees=100&test_interval=7&home_productivity=0.6&beta=delta"


@pytest.mark.parametrize(
    ("answer", "present"),
    [
        ("infection_limit=none&infection_limit_number=0.25", 65),
        ("infection_limit=number&infection_limit_number=0,25", 42),
        ("infection_limit=number&infection_limit_number=", 42),
        ("infection_limit=0.25", 42),
    ],
)
def test_the_chosen_answer_counts_and_a_limit_hides_the_floor_and_the_ceiling(site, answer, present):
    page = site.get(f"{SCENARIO}&incidence=500&{answer}")
    assert number(page) == f"Up to {present}" and "is a policy, not a finding" in page.text
    assert ("Risk ceiling" in page.text) == ("at most 1,000" in page.text) == (present == 65)


def test_a_wrong_limit_is_marked_and_kept(site):
    page = site.get(f"{SCENARIO}&incidence=500&infection_limit=number&infection_limit_number=many")
    assert page.status_code == 400 and 'value="number" checked' in page.text and 'value="many"' in page.text


def test_the_admins_form_keeps_sets_and_removes_a_limit(advisor, site):
    advisor.add(flags="--risk-floor 50")
    advisor("admin password", input=PASSWORD)
    own, stored = re.search(r'href="(/admin/org/[^"]+)"', site.log_in().text)[1], []
    for answer in ({}, {"infection_limit": "number"}, {}, {"infection_limit": "none"}):
        send(site, site.get(own), **answer)
        stored.append([advisor.json("org show Acme")[name] for name in ("infection_limit", "risk_floor")])
    assert stored == [[None, 50], [0.25, 50], [0.25, 50], [None, 50]]


@pytest.mark.parametrize("now", [FRIDAY, "2026-02-04T09:00"], ids=["current", "long ago"])
def test_the_page_compares_the_rules_over_the_latest_weeks_with_figures(advisor, open_site, data, now):
    site = open_site({"sources.rki.url": data / "rki/Landkreise_2021-09_to_2022-02.csv"}, now)
    said = visible(site.get(f"{SCENARIO}&region=Dresden").text)
    first, last = re.search(r"with figures, from (.+?) to (.+?)\.", said).groups()
    advisor.add()
    replayed = advisor.json("replay Acme --from", first, "--to", last)["same_cost"]
    assert f"Weeks compared: {replayed['weeks']}." in said and replayed["weeks"] > 18
    assert f"A limit of {replayed['infection_limit']}," in said and "This is hindsight" in said


def test_the_comparison_has_at_most_52_weeks_and_needs_a_restriction(advisor, site):
    advisor.figures(count=500, incidence=lambda key, _: 500 if key == "14612" else 5)
    assert "Weeks compared: 52." in site.get(f"{SCENARIO}&region=Dresden").text
    assert "What a limit would have done" not in site.read(f"{SCENARIO}&region=Meißen")


def test_figures_that_span_no_whole_week_give_advice_without_a_comparison(advisor, site):
    advisor.figures(last="2022-02-03", count=3)
    page = site.read(f"{SCENARIO}&region=Dresden")
    assert "Up to 65" in visible(page) and "What a limit would have done" not in page


def test_a_director_tries_a_limit_changes_their_mind_and_subscribes(advisor, smtp, winter, visitor):
    page = visitor.page
    visitor.open(f"{winter.url}/?preset=pandemic&employees=100&region=Dresden")
    default = page.locator(".number").inner_text()
    page.locator("[data-fold=hindsight] summary").click()
    with page.expect_navigation():
        page.locator("[data-fold=hindsight] a").click()
    expect(page.locator("[value=number]")).to_be_checked()
    page.get_by_label(visitor.said("No riskier than everyday life")).check()
    expect(page.locator(".number")).to_have_text(default)
    visitor.fill(infection_limit="0.1")
    expect(page.locator("#result")).to_contain_text(re.compile("in (ten weeks|zehn Wochen)"))
    visitor.press("Get this by mail each week")
    visitor.fill(name=NAME, email="boss@example.org")
    visitor.press("Subscribe")
    visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
    visitor.press("Confirm")
    assert advisor.json("org list")[0]["infection_limit"] == 0.1
