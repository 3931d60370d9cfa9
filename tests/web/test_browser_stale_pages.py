"""Journeys in Chromium in which a page could act on something other than what its user sees."""

import re

import pytest
from playwright.sync_api import expect

from tests.invented import ADVENT, cdc_file
from tests.web.browsing import NAME, next_mail
from tests.web.visitor import PASSWORD, links


@pytest.fixture
def manage(advisor, smtp, visitor):
    """The link in the first mail of the site Acme."""
    advisor(
        f"org add Acme --preset office --employees 30 --region Dresden --email a@example.org --language {visitor.code}"
    )
    return links(next_mail(advisor, smtp, visitor))["manage"]


def confirm_newest(advisor, smtp, visitor):
    visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
    visitor.press("Confirm")


def test_on_a_slow_connection_what_is_subscribed_is_what_was_typed(advisor, smtp, winter, visitor):
    page = visitor.page
    advisor.write("cdc.csv", cdc_file("2024-12-07", ["New Jersey"]))
    visitor.open(f"{winter.url}/?preset=hybrid&employees=12&usual_days=2")
    visitor.press("Not from home")
    page.route(re.compile(r"/\?form="), lambda _: None)  # no update arrives
    visitor.fill(region="New Jersey")
    expect(page.locator("#result")).to_have_attribute("aria-busy", "true")
    visitor.sees("Updating the answer …")
    visitor.press("Get this by mail each week")
    expect(page.locator("#region")).to_have_value("New Jersey")
    visitor.fill(name=NAME, email="boss@example.org", region="")
    visitor.press("Subscribe")
    expect(page.locator("#region-error")).to_contain_text(visitor.said("is required"))
    visitor.fill(region="New Jersey")
    visitor.press("Subscribe")
    visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
    expect(page.locator(".box")).to_contain_text(re.compile(f"New Jersey.* 12.*{visitor.said('Not from home')}"))
    visitor.press("Confirm")
    (site,) = advisor.json("org list")
    assert (site["region"], site["usual_days"], site["employees"]) == ("US-NJ", 5, 12)


def test_open_requests_are_shown_and_an_invitation_is_withdrawn(advisor, smtp, winter, manage, visitor):
    page = visitor.page
    visitor.open(f"{manage}/edit")
    visitor.fill(employees="40")
    visitor.press("Save")
    visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
    assert page.locator("main > table td").first.evaluate("it => it.offsetHeight") < 45  # its one word is not broken
    visitor.open(f"{manage}/edit")
    expect(page.locator(".news")).to_contain_text("30 → 40")

    visitor.open(f"{manage}/invite")
    visitor.fill(email="typo@example.org")
    visitor.press("Continue")
    confirm_newest(advisor, smtp, visitor)
    invitation = links(next_mail(advisor, smtp, visitor))["confirm"]
    visitor.press("See who gets the mail")
    visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
    page.get_by_label("typo@example.org").check()
    visitor.press("Remove those that are ticked")
    visitor.sees("The invitation is withdrawn.")
    assert winter.get(invitation).status_code == 403


def test_an_invitation_outlasts_a_change_of_address_and_an_old_unsubscribe_link_says_so(advisor, smtp, manage, visitor):
    old_unsubscribe = links(smtp.messages[0])["unsubscribe"]
    sent_to = {}
    for action, address in (("Invite a colleague", "deputy@example.org"), ("Change my address", "new@example.org")):
        visitor.open(manage)
        visitor.press(action)
        visitor.fill(email=address)
        visitor.press("Continue")
        confirm_newest(advisor, smtp, visitor)
        sent_to[address] = links(next_mail(advisor, smtp, visitor))["confirm"]
    for address in ("new@example.org", "deputy@example.org"):
        visitor.open(sent_to[address])
        visitor.press("Confirm")
    visitor.open(old_unsubscribe)
    expect(visitor.page.locator("main button")).to_have_count(0)
    assert advisor.json("org show Acme")["emails"] == ["new@example.org", "deputy@example.org"]


def test_two_clicks_on_pause_send_one_mail_whose_link_works(advisor, smtp, manage, visitor):
    visitor.open(manage)
    visitor.press("Pause")
    visitor.page.go_back()  # a real double click may reach the server only once, and this reaches it twice
    visitor.press("Pause")
    confirm_newest(advisor, smtp, visitor)
    assert len(smtp.messages) == 2 and advisor.json("org show Acme")["paused"]


def test_the_admin_is_asked_about_a_postcode_and_changes_their_mind(advisor, smtp, winter, visitor):
    advisor("admin password", input=PASSWORD)
    visitor.open(f"{winter.url}/admin/new")
    visitor.fill(password=PASSWORD)
    visitor.press("Log in")
    visitor.fill(name="Acme", email="a@example.org", employees="30", region="01057")
    visitor.press("Save")
    expect(visitor.page.locator("main")).to_contain_text("Plön")
    advisor.run(ADVENT)
    assert advisor.json("org list") == [] and not smtp.messages
    visitor.fill(region="Dresden")
    visitor.press("Save")
    assert advisor.json("org show Acme")["region"] == "14612"


def test_on_thursday_evening_in_new_jersey_the_page_shows_the_week_of_the_first_mail(advisor, smtp, open_site, visitor):
    evening = "2024-12-12T20:00-05:00"
    advisor.write("cdc.csv", cdc_file("2024-12-07", ["New Jersey"]))
    visitor.open(open_site({"preset": ""}, evening).url)
    visitor.fill(region="New Jersey")
    visitor.press("Show the answer")
    shown = visitor.page.locator("#this-week").inner_text()
    visitor.press("Get this by mail each week")
    visitor.fill(name="Acme", email="a@example.org")
    visitor.press("Subscribe")
    visitor.open(links(next_mail(advisor, smtp, visitor, evening))["confirm"])
    visitor.press("Confirm")
    week = next_mail(advisor, smtp, visitor, evening)["Subject"].partition(":")[0]
    assert re.search(r"\b9\b", week) and week.lower() in shown.lower()
