import gc
import multiprocessing
import os
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import settings

from advisor.store import opening
from advisor.web.app import create_app
from tests.driver import Advisor, postgresql_database
from tests.invented import ADVENT, FRIDAY
from tests.reuse import reuse_what_is_compiled  # noqa: F401, because it is a fixture
from tests.servers import FeedServer, MailServer, free_port, web_server
from tests.web.visitor import Site, TestClientAdapter

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


def require(found, what):
    """Skip without something from outside the project; in CI, fail."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
    return found


@pytest.fixture(autouse=True)
def away_from_the_users_own_settings(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("ADVISOR_")]:
        monkeypatch.delenv(name)
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).parent.parent.parent / "shared"
    require((folder / "data").is_dir(), "the public data in ../shared")
    return folder


@pytest.fixture(scope="session")
def data(shared):
    return shared / "data"


@pytest.fixture
def postgresql():
    require(os.environ.get("TEST_POSTGRESQL_URL"), "PostgreSQL: .ci/with-postgresql make test")
    with postgresql_database() as url:
        yield url


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """An empty SQLite database that has been through all migrations."""
    file = tmp_path_factory.mktemp("migrated") / "empty.db"
    opening.open_database(f"sqlite:///{file}").close()
    return file


@pytest.fixture
def quick_new_databases(monkeypatch, migrated):
    """Within this process, a new SQLite file gets a copy of that. Migrating would be most of a test's time."""
    upgrade = opening._upgrade

    def copy_or_upgrade(database):
        if not database.path or database.path.stat().st_size:
            return upgrade(database)
        database.close()
        shutil.copyfile(migrated, database.path)

    monkeypatch.setattr(opening, "_upgrade", copy_or_upgrade)


@pytest.fixture
def advisor(tmp_path, quick_new_databases):
    driver = Advisor(tmp_path)
    yield driver
    driver.stop()


@pytest.fixture(params=["sqlite", "postgresql"])
def each_database(request, advisor):
    if request.param == "postgresql":
        advisor.set({"database": request.getfixturevalue("postgresql")})


@pytest.fixture
def smtp(advisor):
    server = MailServer().start()
    advisor.set({"mail.url": server.url})
    yield server
    server.stop()


@pytest.fixture
def feed():
    server = FeedServer()
    yield server
    server.stop()


@pytest.fixture
def forks(monkeypatch):
    """Processes that are forked from one which has done all imports, so that a kill falls into the cycle itself."""
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent.parent))
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["tests.cycle.warmed_up"])
    return context


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = require(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    flags = ["background-networking", "component-update", "quic", "gpu", "site-isolation-trials"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[f"--disable-{flag}" for flag in flags])


@pytest.fixture
def real(advisor, data, feed, smtp):
    """The publishers' own files, over HTTP."""
    for source, file in {"rki": "Landkreise_2021-09_to_2022-02.csv", "influenza": "IfSG_Influenzafaelle.tsv"}.items():
        feed.files[f"/{source}"] = (data / "rki" / file).read_bytes()
        advisor.set({f"sources.{source}.url": f"{feed.url}/{source}"})


@pytest.fixture
def survstat(advisor, data, feed, monkeypatch):
    """Both SurvStat sources, on a server with the real counts."""
    from tests.survstat import SurvStat

    monkeypatch.setattr("fetchers.download.QUERY_PAUSE", 0)
    server = feed.files["/survstat"] = SurvStat(data / "survstat", f"{feed.url}/survstat")
    advisor.set({f"sources.{name}.url": server.url for name in ("survstat", "survstat_influenza")})
    return server


@pytest.fixture
def real_winters(advisor, data):
    """The preset everyday, on the publishers' own files."""
    files = {
        "grippeweb": "GrippeWeb_Daten_des_Wochenberichts.tsv",
        "influenza": "IfSG_Influenzafaelle.tsv",
        "wastewater": "amelag_aggregierte_kurve.tsv",
    }
    advisor.set({"preset": "everyday"} | {f"sources.{name}.url": data / "rki" / file for name, file in files.items()})


@pytest.fixture
def open_site(advisor, smtp, request):
    """The pages, through Flask's test client. A browser gets a server in a thread, and `real_server` a process."""
    with ExitStack() as services:

        def start(settings=(), now=FRIDAY):
            port = free_port()
            site = Site(f"http://127.0.0.1:{port}")
            advisor.set({"base_url": site.url, "web.signup": True, **dict(settings)})
            advisor.figures(last="2022-02-20", count=60)
            if request.node.get_closest_marker("real_server"):
                advisor.serve(f"--now {now}", port)
                return site
            app = create_app(services.enter_context(advisor.service(now)))
            if "browser" in request.fixturenames:
                services.enter_context(web_server(app, port))
            else:
                site.mount("http://", TestClientAdapter(app))
            return site

        yield start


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
    site = open_site(settings, ADVENT)
    advisor.figures(last="2024-12-12", count=400, incidence=lambda _, day: 200 + 30 * day.month)
    return site


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test that needs the service, a server or a browser is slow. `make test-quick` runs all others."""
    for item in items:
        if {"advisor", "browser", "postgresql", "feed"} & set(item.fixturenames):
            item.add_marker("slow")


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk through all imports and test cases again
