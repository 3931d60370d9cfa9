"""A worker finds their days on a phone, and the sheet on the wall leads there."""

import pypdfium2
import pytest
import vobject
import zxingcpp

from tests.invented import ADVENT
from tests.web.browsing import Visitor

NEXT_FRIDAY = "2024-12-20T09:00"


def code_on_one_sheet(page):
    (sheet,) = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
    (code,) = zxingcpp.read_barcodes(sheet.render(scale=3).to_pil())
    return code.text


@pytest.mark.slow
def test_a_polish_worker_goes_from_the_printed_notice_to_their_own_calendar(advisor, browser, open_site):
    advisor.everyday(14_000, last="2024-12-15")
    site = open_site(now=NEXT_FRIDAY)
    parts = "--department 'Magazyn; employees=30; home_productivity=0' --department 'Biuro; employees=12'"
    steps = "--steps stay_home,hands,home_day,air,contacts,masks"
    advisor(f"org add Acme --preset office --email boss@example.org --language de {steps} {parts}")
    advisor.run(ADVENT)
    advisor.run(NEXT_FRIDAY)
    advisor(f"notice Acme --now {NEXT_FRIDAY} --output notice.html")
    link = advisor.json("org links Acme")["staff"]

    with browser.new_context(viewport={"width": 360, "height": 740}, locale="pl-PL") as context:
        page = context.new_page()
        page.goto((advisor.folder / "notice.html").as_uri())
        assert code_on_one_sheet(page) == link
        worker = Visitor(page, 360, "pl", scripts=True)
        worker.open(link)
        worker.sees("Here is what we ask of you this week:")
        assert code_on_one_sheet(page) == link

        worker.fill(department="Biuro", person="13")
        worker.press("Show")
        worker.sees("This number is not in the rota.")
        worker.fill(person="4")
        worker.press("Show")
        worker.sees("Your days")
        bookmark, days = page.url, page.locator(".days td").all_inner_texts()
        assert len(days) == 5 + 3 and worker.said("at home") in days  # the second week is that of Christmas
        page.go_back()
        worker.open(bookmark)
        assert page.locator(".days td").all_inner_texts() == days and page.input_value("#department") == "Biuro"
        webcal = page.get_attribute("#subscribe", "href")

    events = vobject.readOne(site.get(webcal.replace("webcal:", "http:")).text).vevent_list
    assert [event.summary.value for event in events if not hasattr(event, "description")] == [
        f"Acme: {day}" for day in days
    ]
