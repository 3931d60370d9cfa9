"""Each journey in Chromium. Every page that it passes is checked."""

import re

import pytest
from playwright.sync_api import expect

from tests.invented import ADVENT, cdc_file
from tests.servers import text_of
from tests.web.browsing import NAME, next_mail
from tests.web.visitor import PASSWORD, links

ALSO_WITHOUT_SCRIPTS = pytest.mark.parametrize(
    "visitor", [(360, "de", True), (1280, "en", False)], indirect=True, ids=str
)


@ALSO_WITHOUT_SCRIPTS
def test_from_the_front_page_to_advice_an_edit_a_colleague_and_deletion(advisor, smtp, winter, visitor):
    visitor.open(winter.url)
    visitor.press("Hybrid")
    visitor.fill(region="Dresden", employees="1.200", contacts="Open plan (15 contacts)", usual_days="4")
    visitor.page.locator("#steps summary").click()
    for place, step in ((0, "One more day at home"), (2, "Masks in close contact")):
        visitor.page.locator("select[name=steps]").nth(place).select_option(label=visitor.said(step))
    visitor.press("Show the answer")
    visitor.sees("Your last year")
    number = visitor.page.locator(".number").inner_text()
    visitor.press("Get this by mail each week")
    visitor.press("Subscribe")
    visitor.sees("Nothing was saved. Please correct the marked fields.")
    visitor.fill(name=NAME, email="boss@example.org")
    visitor.press("Subscribe")
    visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
    visitor.press("Confirm")
    expect(visitor.page.locator("h1")).to_have_text(NAME)
    advice = next_mail(advisor, smtp, visitor)
    assert number.lower() in advice["Subject"].lower()
    assert advisor.json("org list")[0]["steps"] == ["home_day", "hands", "masks", "air"]
    assert "720" in advice["Subject"]  # three days in place of four

    for step, fields, button in (
        ("Edit the profile", {"usual_days": "3"}, "Save"),
        ("Invite a colleague", {"email": "deputy@example.org"}, "Continue"),
    ):
        visitor.open(links(advice)["manage"])
        visitor.press(step)
        visitor.fill(**fields)
        visitor.press(button)
        visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
        visitor.press("Confirm")
    visitor.sees("What the new profile gives")
    expect(visitor.page.locator("#preview .answer h2")).to_contain_text("480")
    visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
    visitor.press("Confirm")

    visitor.open(links(advice)["unsubscribe"])
    visitor.press("Unsubscribe")
    visitor.open(links(advice)["manage"])
    visitor.press("Get a new link")
    visitor.fill(email="deputy@example.org")
    visitor.press("Send the link")
    visitor.open(links(next_mail(advisor, smtp, visitor))["manage"])
    visitor.press("Delete")
    visitor.press("Delete")
    visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
    visitor.press("Confirm")
    assert advisor.json("org list") == []


@ALSO_WITHOUT_SCRIPTS
def test_a_wave_a_wrong_region_and_departments(winter, visitor):
    page = visitor.page
    visitor.open(winter.url)
    visitor.press("A pandemic wave")
    visitor.sees("An example, not a measurement")
    visitor.fill(region="01069", vaccinated="170", test_interval="twice a week")
    visitor.press("Show the answer")
    expect(page.locator("#region-error")).to_contain_text("01069")
    expect(page.locator("#vaccinated-error")).to_contain_text("170")
    visitor.fill(region="Dresden", vaccinated="70")
    visitor.press("Show the answer")
    expect(page.locator("#incidence")).to_have_value("")
    expect(page.locator(".answer").first).to_contain_text("560")

    visitor.press("Hybrid")
    page.locator("#departments summary").click()
    for at, (name, people) in enumerate([("Lager", "30"), ("Vertrieb", "20"), ("Büro", "25")]):
        if at == 2 and visitor.scripts:
            visitor.press("Add a department")
        elif at == 2:
            visitor.press("Show the answer")
        page.locator("[name=d_name]").nth(at).fill(name)
        page.locator("[name=d_employees]").nth(at).fill(people)
    visitor.press("Show the answer")
    expect(page.locator("#employees-error")).to_contain_text(" 25")  # of the example's 100
    visitor.fill(employees="")
    visitor.press("Show the answer")
    expect(page.locator(".answer h2")).to_contain_text(" 75 ")
    expect(page.locator(".answer ul").first).to_contain_text("Büro")


@ALSO_WITHOUT_SCRIPTS
def test_the_admin_imports_finds_a_bounce_and_reads_its_reason(advisor, smtp, winter, visitor):
    page = visitor.page
    advisor("admin password", input=PASSWORD)
    advisor.add("Alt", "--source saxony --language de", email="alt@example.org")
    visitor.open(f"{winter.url}/admin")
    visitor.fill(password=PASSWORD)
    visitor.press("Log in")
    visitor.press("Import")
    rows = (
        "Name;E-Mail;Beschäftigte;Methode\nNord;weg@example.org;40;\nSüd;b@example.org;0;x\nAlt;alt@example.org;90;\n"
    )
    page.set_input_files("#file", advisor.write("sites.csv", rows))
    visitor.fill(preset="All week in the office")
    visitor.press("Show the changes")
    assert len(advisor.json("org list")) == 1
    visitor.press("Store the right rows and skip the others")

    async def unknown(_connection, address):
        return "550 5.1.1 User unknown" if address.startswith("weg") else None

    smtp.hooks["rcpt"] = unknown
    advisor("org add Ost --email o@example.org --region Dresden --employees 9 --source rsv")
    advisor.run(ADVENT, status=1)
    visitor.press("Organizations")
    expect(page.locator("table tr")).to_have_count(4)
    page.get_by_label(visitor.said("Only those in trouble")).check()
    visitor.press("Search")
    expect(page.locator("table a")).to_have_text(["Nord", "Ost"])
    expect(page.locator("table tr").nth(1)).to_contain_text(
        re.compile(rf"\d+ \w+ 40 .*{visitor.said('not delivered')}", re.DOTALL)
    )
    visitor.press("Nord")
    expect(page.locator("table")).to_contain_text("550 5.1.1 User unknown")
    visitor.press("Organizations")
    visitor.press("Add an organization")
    visitor.press("Not from home")
    visitor.fill(name="West", email="w@example.org", employees="12")
    visitor.press("Save")
    visitor.sees("What the new profile gives")


def test_from_the_mail_to_the_notice_and_the_rota(advisor, smtp, winter, visitor):
    page = visitor.page
    advisor(f"org add --preset hybrid --email boss@example.org --employees 12 --language {visitor.code} --", NAME)
    mailed = links(next_mail(advisor, smtp, visitor))
    visitor.open(mailed["notice"])
    expect(page.locator(".site")).to_have_text(NAME)
    visitor.sees("Clean your hands often, and use the hand rub.")
    if visitor.scripts:
        page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        page.get_by_role("button", name=visitor.said("Copy the text")).click()
        visitor.sees("Copied")
        assert page.evaluate("navigator.clipboard.readText()") == advisor(f"notice --now {ADVENT}", NAME).stdout
        assert page.pdf(prefer_css_page_size=True).count(b"/MediaBox") == 1
    visitor.open(mailed["manage"])
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    assert download.value.suggested_filename == "rota-2024-12-16.xlsx"
    visitor.press("Notice for the staff")
    assert page.url == mailed["notice"]


def test_from_the_admins_list_to_an_overview_and_leaving_it(advisor, smtp, winter, visitor):
    page = visitor.page
    advisor("admin password", input=PASSWORD)
    site = f"org add --email none --preset everyday --language {visitor.code}"
    advisor(f"{site} Atelier --employees 10 --contacts 1 --overview-email rat@example.org")
    advisor(f"{site} --employees 315 --min-occupancy 1 --contacts 25 --", f"Pflege {NAME}")
    visitor.open(f"{winter.url}/admin")
    visitor.fill(password=PASSWORD)
    visitor.press("Log in")
    visitor.press(f"Pflege {NAME}")
    visitor.fill(overview_email="rat@example.org")
    visitor.press("Save")
    mail = next_mail(advisor, smtp, visitor)
    assert f"Pflege {NAME}" in text_of(mail)

    visitor.press("Organizations")
    page.get_by_label(visitor.said("First those that must act")).check()
    visitor.press("Search")
    expect(page.locator("table a")).to_have_text([f"Pflege {NAME}", "Atelier"])
    expect(page.locator("table tr").nth(1)).to_contain_text(visitor.said("Over its limit"))
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel", exact=True).click()
    assert download.value.suggested_filename == "overview.xlsx"

    visitor.open(links(mail)["unsubscribe"])
    visitor.press("Unsubscribe")
    assert [site["overview_email"] for site in advisor.json("org list")] == [None, None]


@pytest.mark.parametrize("code", ["en", "de"])
def test_on_a_phone_the_answer_ends_within_three_screens_and_the_rest_is_folded(winter, browser, code):
    page = browser.new_page(viewport={"width": 360, "height": 640}, locale=code)
    for preset in ("office", "hybrid", "onsite", "everyday", "pandemic"):
        page.goto(f"{winter.url}/?preset={preset}")
        answer, offer = (page.locator(selector).bounding_box() for selector in ("article.answer", ".offer .button"))
        assert answer["y"] + answer["height"] <= 3 * 640, preset
        assert offer["y"] > answer["y"] + answer["height"]
        assert page.locator("#result :is(table:not(.outlook), svg):visible").count() == (
            2 if preset == "pandemic" else 0
        )
    page.close()


def test_a_fold_stays_open_while_the_answer_follows_typing(winter, browser):
    page = browser.new_page()
    page.goto(winter.url)
    page.get_by_text("The model’s numbers").click()
    page.fill("#employees", "37")
    expect(page.locator("[data-fold=front] .chosen")).to_contain_text("37")
    expect(page.get_by_text("(the background-risk occupancy)")).to_be_visible()
    page.close()


def test_the_answer_follows_typing_and_sliding_and_the_chart_can_be_read(site, browser):
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.goto(f"{site.url}/?employees=100&incidence=500&test_interval=7&home_productivity=0.6&beta=delta")
    page.select_option("#test_interval", label="twice a week")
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
    slider = page.get_by_role("slider", name="How many people work here?")
    page.fill("#employees", "1,200")
    expect(slider).to_have_value("1200")
    slider.fill("1")
    expect(page.locator(".number")).to_have_text(["1", "Up to 73"])
    page.fill("#region", "Dresden")
    expect(page.locator("#incidence")).to_have_value("")


@ALSO_WITHOUT_SCRIPTS
def test_what_is_typed_stays_through_another_kind_exact_numbers_and_the_other_language(advisor, smtp, winter, visitor):
    page, typed = visitor.page, {"name": "Acme", "email": "boss@example.org", "region": "Dresden", "employees": "77"}
    visitor.open(winter.url)
    visitor.fill(employees="77", contacts="Open plan (15 contacts)")
    page.locator("#departments summary").click()
    page.locator("[name=d_name]").first.fill("Lager")
    page.locator("[name=d_employees]").first.fill("77")
    visitor.settle()
    visitor.press("Hybrid")
    assert [page.input_value(field) for field in ("#contacts", "#usual_days", "[name=d_name] >> nth=0")] == [
        "15",
        "3",
        "Lager",
    ]

    visitor.open(f"{winter.url}/subscribe")
    visitor.fill(**typed)
    visitor.press("Not from home")
    page.locator("select[name=steps]").nth(0).select_option("air")  # it is in the second place
    visitor.press("Type exact numbers in place of the choices")
    other_language, visitor.code = ("English", "en") if visitor.code == "de" else ("Deutsch", "de")
    visitor.press(other_language)
    assert {name: page.input_value(f"#{name}") for name in typed} == typed
    with page.expect_navigation():
        page.press("#name", "Enter")
    page.reload()
    visitor.open(links(next_mail(advisor, smtp, visitor))["confirm"])
    visitor.press("Confirm")
    (site,) = advisor.json("org list")
    assert (site["steps"][:3], site["home_productivity"], len(smtp.messages)) == (["air", "hands", "contacts"], 0, 1)


def test_a_correction_the_history_and_the_recipients(advisor, smtp, winter, visitor):
    page, code = visitor.page, visitor.code
    advisor(f"org add Acme --preset hybrid --email 'b@example.org; a@example.org' --employees 30 --language {code}")
    advisor("admin password", input=PASSWORD)
    manage = links(next_mail(advisor, smtp, visitor))["manage"]
    page.goto(f"{winter.url}/admin")
    visitor.fill(password=PASSWORD)
    visitor.press("Log in")
    page.get_by_role("link", name="Acme").click()
    visitor.fill(employees="300")
    visitor.press("Save")
    visitor.open(manage)
    visitor.sees("Preview")
    page.go_back()
    visitor.press("Replace this week’s advice, and mail a correction")
    assert "300" in next_mail(advisor, smtp, visitor)["Subject"]

    page.goto(manage)
    visitor.press("See who gets the mail")
    confirm = links(next_mail(advisor, smtp, visitor))["confirm"]
    visitor.open(confirm)
    page.get_by_role("checkbox").check()
    visitor.press("Remove those that are ticked")
    assert len(advisor.json("org show Acme")["emails"]) == 1
    visitor.open(confirm)
    visitor.press("Back to the advice")


def test_the_keyboard_alone_leads_to_a_subscription_and_the_banner_follows_the_place(advisor, smtp, winter, browser):
    page = browser.new_page(locale="en")

    def tab_to(selector, then_type=""):
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return page.keyboard.type(then_type)
        pytest.fail(f"the Tab key never reaches {selector}")

    def enter():
        with page.expect_navigation():
            page.keyboard.press("Enter")

    advisor.write("cdc.csv", cdc_file("2024-12-07"))
    page.goto(winter.url)
    tab_to("#kind-hybrid")
    enter()
    tab_to("#region", "Chicago")
    expect(page.locator("#this-week")).to_contain_text("Illinois")
    tab_to(".offer .button")
    enter()
    tab_to("#name", "Acme")
    tab_to("#email", "boss@example.org")
    enter()
    advisor.run(ADVENT)
    page.goto(links(smtp.messages[-1])["confirm"])
    tab_to("main button")
    enter()
    (site,) = advisor.json("org list")
    assert (site["region"], site["timezone"], site["usual_days"]) == ("US-IL", "America/Chicago", 3)
    page.close()


def test_a_stale_tab_a_refused_address_an_old_link_and_a_successor(advisor, smtp, winter, visitor):
    async def unknown(_connection, address):
        return "550 5.1.1 User unknown" if address.startswith("typo") else None

    smtp.hooks["rcpt"] = unknown
    page, code = visitor.page, visitor.code
    advisor(f"org add Acme --preset hybrid --email typo@example.org --employees 30 --language {code}")
    advisor("admin password", input=PASSWORD)
    advisor.run(ADVENT, status=None)
    page.goto(f"{winter.url}/admin")
    visitor.fill(password=PASSWORD)
    visitor.press("Log in")
    page.get_by_role("link", name="Acme").click()
    page.wait_for_selector("#profile")
    advisor("org edit Acme --employees 40")
    visitor.fill(email="boss@example.org")
    visitor.press("Save")
    assert page.input_value("#employees") == "40"
    mail = next_mail(advisor, smtp, visitor)
    visitor.press("Log out")

    advisor.run("2024-12-20T09:00+01:00")
    page.goto(links(mail)["manage"])
    page.locator("#levels a").last.click()
    page.wait_for_url("**week=2024-12-16")
    visitor.check()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel", exact=True).click()
    assert download.value.suggested_filename == "rota-2024-12-16.xlsx"

    visitor.press("Invite a colleague")
    visitor.fill(email="next@example.org")
    visitor.press("Continue")
    page.goto(links(next_mail(advisor, smtp, visitor))["confirm"])
    visitor.press("Confirm")
    invitation = links(next_mail(advisor, smtp, visitor))["confirm"]
    winter.post(links(mail)["unsubscribe"])
    page.goto(invitation)
    visitor.press("Confirm")
    assert advisor.json("org show Acme")["emails"] == ["next@example.org"]
