import pytest
from playwright.sync_api import expect

from tests.invented import FRIDAY
from tests.servers import text_of, wait_for
from tests.web.visitor import links

NAME = "<b>Acme</b> & Söhne"
expect.set_options(timeout=30_000)


@pytest.mark.parametrize(("width", "scripts"), [(360, True), (1280, False)])
def test_explore_subscribe_confirm_get_advice_edit_unsubscribe_and_get_no_more(
    advisor, smtp, open_site, browser, width, scripts
):
    site = open_site(flags=f"--with-daemon --now {FRIDAY}")
    page = browser.new_page(viewport={"width": width, "height": 700}, java_script_enabled=scripts)
    complaints = []
    page.on("console", lambda message: complaints.append(message.text) if "Content Security" in message.text else None)
    page.on("pageerror", lambda error: complaints.append(error))

    def fill(**fields):
        for name, value in fields.items():
            page.fill(f"#{name}", value)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.keyboard.press("Enter")

    page.goto(site.url)
    page.get_by_text("More about the profile").click()
    fill(region="Dresden", test_interval="7", home_productivity="60%", beta="delta")
    page.wait_for_url("**#result")
    expect(page.locator(".number")).to_have_text("Up to 65")
    page.get_by_role("link", name="Get this by mail").click()
    fill(name=NAME, email="boss@example.org")
    expect(page.locator("h1")).to_have_text("Please check your mail")

    page.goto(links(wait_for(lambda: smtp.messages)[0])["confirm"])
    page.get_by_role("button", name="Confirm").click()
    expect(page.locator("h1")).to_have_text(NAME)
    advice = wait_for(lambda: smtp.messages[1:])[0]
    assert "up to 65 of 100" in advice["Subject"]

    page.goto(links(advice)["manage"])
    page.get_by_role("link", name="Edit the profile").click()
    fill(test_interval="3,5")
    expect(page.get_by_role("status")).to_contain_text("Saved")
    advisor.run("2022-02-11T09:00", status=None)
    assert "8 more than last week" in text_of(wait_for(lambda: smtp.messages[2:])[0])

    page.goto(links(advice)["unsubscribe"])
    page.get_by_role("button", name="Unsubscribe").click()
    expect(page.locator("h1")).to_have_text("You are unsubscribed")
    advisor.run("2022-02-18T09:00")
    assert len(smtp.raw) == 3 and complaints == []


def test_the_answer_follows_typing_and_sliding_and_the_chart_can_be_read(site, browser):
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.goto(f"{site.url}/?employees=100&incidence=500&test_interval=7&home_productivity=0.6&beta=delta")
    page.get_by_role("slider", name="Days between tests").fill("3.5")
    expect(page.locator(".number")).to_have_text("Up to 73")
    assert "test_interval=3.5" in page.url

    page.locator(".chart svg").hover()
    expect(page.locator("figcaption")).to_contain_text(" on site: ")
    pointed = int(page.locator("figcaption").inner_text().split()[0])
    page.locator(".chart").press("ArrowRight")
    assert 40 < pointed < 60 and page.locator("figcaption").inner_text().startswith(f"{pointed + 1} on site")

    page.get_by_role("link", name="Keep for comparison").click()
    page.fill("#employees", "lots")
    expect(page.locator("#employees-error")).to_contain_text("must be a whole number")
    expect(page.locator(".number")).to_have_count(0)
    page.fill("#employees", "1")
    expect(page.locator(".number")).to_have_text(["1", "Up to 73"])
