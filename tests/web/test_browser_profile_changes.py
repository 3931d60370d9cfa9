"""Journeys on a phone in which a profile or an address is changed after it was entered."""

import pytest
from playwright.sync_api import expect

from tests.invented import ADVENT
from tests.web.visitor import PASSWORD, refuse_gone

pytestmark = pytest.mark.parametrize("visitor", [(360, "en", True)], indirect=True, ids=str)


def test_a_hybrid_office_with_departments_becomes_a_shop(winter, visitor):
    page = visitor.page
    visitor.open(f"{winter.url}/?preset=hybrid")
    for fold in ("Departments", "More about the profile"):
        page.locator("summary", has_text=fold).click()
    page.locator("#steps summary").click()
    page.get_by_label("Step 1", exact=True).select_option("home_day")
    for row, (name, people) in enumerate([("Floor", "40"), ("Desk", "20")]):
        for field, text in {"name": name, "employees": people, "usual_days": "2", "home_productivity": "90"}.items():
            page.locator(f"[name=d_{field}]").nth(row).fill(text)
    visitor.fill(employees="60", max_occupancy="50", region="09376")
    visitor.settle()
    visitor.press("Not from home")
    expect(page.locator("#region-error")).to_contain_text("looks like a postcode")
    expect(page.locator(".news[role=status]")).to_contain_text("now follow this kind of work")
    visitor.fill(region="Dresden")
    expect(page.locator("#result h2").first).to_contain_text("All 60 on site, as usual")
    visitor.settle()
    visitor.press("A pandemic wave")
    visitor.press("Not from home")
    assert "from home one day" not in page.inner_text("#result") and "now follow" not in page.inner_text("main")
    assert [field.input_value() for field in page.locator("[name=d_name]").all()[:2]] == ["Floor", "Desk"]
    page.go_back()
    expect(page.locator("[name=show][aria-current]")).to_have_text("A pandemic wave")


def test_the_admin_mends_an_address_with_the_size_and_then_imports_new_sizes(advisor, smtp, winter, visitor):
    def subjects():
        before = len(smtp.messages)
        advisor.run(ADVENT, status=None)
        return sorted((mail["To"][0], mail["Subject"].startswith("Correction")) for mail in smtp.messages[before:])

    page = visitor.page
    refuse_gone(smtp)
    advisor("admin password", input=PASSWORD)
    add = "org add --preset office --employees 20 --region Dresden --overview-email chief@example.org --email"
    advisor(f"{add} 'a@example.org; gone@example.org' North")
    advisor(f"{add} b@example.org South")
    assert subjects() == [("a", False), ("b", False), ("c", False)]
    visitor.open(f"{winter.url}/admin")
    visitor.fill(password=PASSWORD)
    visitor.press("Log in")
    visitor.press("North")
    visitor.fill(email="a@example.org; new@example.org", employees="80")
    visitor.press("Save")
    expect(page.locator("main")).to_contain_text("a new address gets nothing until you replace it")
    expect(page.locator(".box").first).to_contain_text("Week of 16 Dec")
    assert subjects() == []
    visitor.press("Replace this week’s advice, and mail a correction")
    assert subjects() == [("a", True), ("c", True), ("n", False)]

    visitor.open(f"{winter.url}/admin/import")
    page.set_input_files("#file", advisor.write("sites.csv", "name,employees\nNorth,90\nSouth,30\n"))
    for button in ("Show the changes", "Store these changes", "Replace all of this advice, and mail corrections"):
        visitor.press(button)
    assert subjects() == [("a", True), ("b", True), ("c", True), ("n", True)]
    assert "Edited after this advice" not in page.inner_text("main")
