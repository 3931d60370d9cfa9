"""The notice on paper: one sheet, with any second language."""

import pypdfium2
import pytest

from advisor.words.catalogues import offered
from tests.invented import ADVENT
from tests.web.visitor import links

ALL_STEPS = "stay_home,hands,air,contacts,masks,home_day"
PRINTABLE_WIDTH = {"a4": 642, "letter": 665}  # in pixels, inside the margins


@pytest.mark.parametrize("steps", ["hands", "stay_home,hands,air", ALL_STEPS])
def test_every_language_fits_on_one_sheet_beside_english(advisor, smtp, browser, winter, steps):
    """The tallest page is printed. All others are only measured, which is much quicker."""
    advisor.everyday(20_000)
    advisor(f"org add --preset office --employees 90 --email boss@example.org --steps {steps} --", "Long name " * 12)
    advisor.run(ADVENT)
    notice, heights = links(smtp.messages[0])["notice"], {}
    with browser.new_page() as page:
        page.emulate_media(media="print")

        def lay_out(paper):
            page.set_viewport_size({"width": PRINTABLE_WIDTH[paper], "height": 100})
            return page.evaluate("paper => (document.body.className = paper, document.body.scrollHeight)", paper)

        for code in offered("staff"):
            page.goto(f"{notice}?lang=en&also={code}")
            heights |= {(paper, code): lay_out(paper) for paper in PRINTABLE_WIDTH}
        assert len(heights) == 2 * 26 and page.locator("article li").count() >= 2 * len(steps.split(","))
        for paper, width in (("a4", 595), ("letter", 612)):
            page.goto(f"{notice}?lang=en&also={max(offered('staff'), key=lambda code: heights[paper, code])}")
            lay_out(paper)
            sheets = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
            assert [sheet.get_width() for sheet in sheets] == [pytest.approx(width, abs=1)], max(heights.values())


def test_a_second_language_is_on_the_sheet_as_soon_as_it_is_chosen(advisor, smtp, browser, winter):
    advisor("org add Plant --preset office --employees 90 --email boss@example.org")
    advisor.run(ADVENT)
    with browser.new_page() as page:
        page.goto(links(smtp.messages[0])["notice"])
        with page.expect_navigation():
            page.select_option("#also", "pl")
        assert [part.get_attribute("lang") for part in page.locator("article").all()] == ["en", "pl"]
