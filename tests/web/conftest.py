import pytest

from tests.invented import FRIDAY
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
