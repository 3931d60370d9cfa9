import re

import pytest

from tests.invented import ADVENT
from tests.web.visitor import ADD, PASSWORD, links


@pytest.fixture
def pages(advisor, open_site):
    advisor.everyday(last="2025-01-05")
    advisor("admin password", input=PASSWORD)
    return open_site(now=ADVENT)


@pytest.fixture
def acme(advisor, smtp, pages):
    """The links of its first mail, with the admin's page of it."""
    advisor(f"{ADD} 'a@example.org; b@example.org' --usual-days 2.5 --steps hands,home_day")
    advisor.run(ADVENT)
    admin = re.search(r'href="(/admin/org/[^"]+)"', pages.log_in().text)[1]
    return links(next(mail for mail in smtp.messages if mail["To"] == "a@example.org")) | {"admin": admin}


@pytest.fixture(params=[(360, "de", True)], ids=str)
def visitor(request, browser, winter):
    """The hardest case, unless a test asks for others: a phone in dark mode, in German."""
    from tests.web.browsing import Visitor  # imported late, so that page tests need no Playwright

    width, code, scripts = request.param
    scheme = "dark" if code == "de" else "light"
    context = browser.new_context(
        viewport={"width": width, "height": 700}, locale=code, java_script_enabled=scripts, color_scheme=scheme
    )
    yield Visitor(context.new_page(), *request.param)
    context.close()
