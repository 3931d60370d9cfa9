"""A week's notice for the staff, as a text for a chat and as a page to print."""

from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from advisor.domain.advice import Advice
from advisor.words.language import dialect
from advisor.words.macros import Macros
from advisor.words.rendering import environment
from advisor.words.staff_notice import StaffWording
from fetchers.places import LETTER_PAPER


class StaffNotice:
    """Renders a staff notice. It gets only the organization's name, so that no template can show an address."""

    def __init__(self, name: str, advice: Advice, code: str, overrides: str) -> None:
        self._templates = environment(code, overrides)
        assert advice.outcome
        say = StaffWording(Macros(dialect(code, advice.figure), overrides), advice, advice.outcome)
        self.code, self.say = code, say
        self._context = {"name": name, "say": say, "paper": "letter" if advice.figure.country in LETTER_PAPER else "a4"}

    def text(self) -> str:
        return self._templates.get_template("notice/staff.txt").render(self._context).strip() + "\n"

    def html(self, page: Mapping[str, Any] | None = None, second: "StaffNotice | None" = None, link: str = "") -> str:
        """Render the notice as HTML.

        `page` has the extras of the web page. Without it, the result is a standalone file. `second` is the same notice
        in another language, for the same sheet. `link` is printed as a QR code.
        """
        text = self.text() + (f"\n{second.text()}" if second else "")
        return self._templates.get_template("notice/staff.html").render(
            self._context, text=text, page=page, second=second, qr_code=link and qr_code(link)
        )


def qr_code(link: str) -> Markup:
    import segno

    return Markup(segno.make_qr(link, error="m").svg_inline(omitsize=True, light="#fff"))
