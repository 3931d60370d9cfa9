import pytest

from tests.invented import ADVENT, FRIDAY
from tests.servers import free_port
from tests.web.visitor import Site


@pytest.fixture
def open_site(advisor, smtp):
    def start(settings=(), flags=f"--now {FRIDAY}"):
        port = free_port()
        advisor.set({"base_url": f"http://127.0.0.1:{port}", "web.signup": True, **dict(settings)})
        advisor.figures(last="2022-02-20", count=60)
        return Site(advisor.serve(flags, port))

    return start


@pytest.fixture
def site(open_site):
    return open_site()


@pytest.fixture
def winter(advisor, open_site):
    """The pages in an Advent with much illness, under no preset, and with all that a public site needs."""
    advisor.everyday(lambda day: 9000 if day.month in (1, 2, 11, 12) else 4000)
    legal = {
        "operator": "Muster & Söhne GmbH",
        "imprint_url": "https://example.org/i",
        "privacy_url": "https://example.org/p",
    }
    settings = {"preset": "", "retention_days": 400} | {f"legal.{key}": value for key, value in legal.items()}
    site = open_site(settings, f"--now {ADVENT}")
    advisor.figures(last="2024-12-12", count=400, incidence=lambda _, day: 200 + 30 * day.month)
    return site
