"""The `advisor` command on a settings file of its own, in which every source is a local file."""

import json
import logging
import os
import shlex
import subprocess
import sys
import traceback
from contextlib import closing, contextmanager
from unittest.mock import patch

import requests
from click.testing import CliRunner

from advisor.cli.main import cli
from advisor.clock import Clock
from advisor.errors import InputError, ServiceError
from advisor.service import Service
from advisor.settings.loading import load_settings
from advisor.store.tables import metadata
from fetchers.errors import FeedError
from fetchers.feeds import BUILT_IN_SOURCES, FEEDS
from tests.invented import FRIDAY, SCENARIO_A, district_file, sundays, survey_file, wastewater_file, weekly_file
from tests.servers import free_port, wait_for

_SIGNS_OF_A_CRASH = ("Traceback", "--verbose …", "it could not be read (")


@contextmanager
def unexpected_exceptions():
    """Collect the exceptions that a catch-all handler logs, except for the errors that are meant for users."""
    found = []

    def collect(_logger, *_message, exc_info=False, **_options):
        error = sys.exception()
        if exc_info and not isinstance(error, InputError | ServiceError | FeedError):
            found.append("".join(traceback.format_exception(error)))

    with patch.object(logging.Logger, "debug", collect):
        yield found


class Advisor:
    def __init__(self, folder, database="sqlite:///advisor.db"):
        self.folder, self.config, self.started = folder, folder / "advisor.toml", []
        self.settings = {"database": database}
        fetched = [name for name, source in BUILT_IN_SOURCES.items() if FEEDS[source["kind"]].url]
        self.settings |= {f"sources.{name}.url": f"{name}.csv" for name in fetched}
        self.set({"mail.sender": "Occupancy Advisor <advisor@example.org>"})

    def set(self, settings):
        """By dotted key."""
        self.settings |= settings
        lines = [
            f"{key} = {json.dumps(value, default=str, ensure_ascii=False)}" for key, value in self.settings.items()
        ]
        self.config.write_text("\n".join(lines), encoding="utf-8")

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def figures(self, **shape):
        self.write("rki.csv", district_file(**shape))

    def everyday(self, ill=9000, last="2024-12-08", school_holidays=False):
        """The preset, with inputs that give influenza 1,800 and covid 225. The invented survey knows no holidays."""
        self.set({"preset": "everyday", "sources.respiratory.school_holidays": school_holidays})
        self.write("grippeweb.csv", survey_file(last, ill))
        self.write("wastewater.csv", wastewater_file(last))
        self.write(
            "influenza.csv", weekly_file({f"{day:%G-W%V}": {"14": 450, "09": 150} for day in sundays(last)[-9:]})
        )

    def table(self, content, **settings):
        """Make `content` the source "own"."""
        settings = {"kind": "table", "url": self.write("own.dat", content), **settings}
        self.set({f"sources.own.{key}": value for key, value in settings.items()})

    def __call__(self, line, *more, status=0, input=None, crash=False):
        """Run a command in this process. Only with `crash` may it meet an exception that the code does not expect."""
        with unexpected_exceptions() as crashes:
            result = CliRunner().invoke(
                cli, ["--config", str(self.config), *shlex.split(line), *map(str, more)], input=input
            )
        assert result.exception is None or isinstance(result.exception, SystemExit), repr(result.exception)
        assert bool(crashes) == crash, "".join([*crashes, result.output])
        assert status is None or result.exit_code == status, result.output
        return result

    def json(self, line, *more, status=0):
        return json.loads(self(line, *more, "--json", status=status).stdout)

    def add(self, name="Acme", flags="", email="boss@example.org"):
        region = "" if "--region" in flags else "--region Dresden"
        self(f"org add --email {email} {region} {SCENARIO_A} {flags} --", name)

    def add_many(self, count):
        """Answers their addresses."""
        rows = [f"Org {at},m{at:03}@example.org,Dresden,{20 + at}" for at in range(count)]
        self("org import", self.write("many.csv", "\n".join(["name,email,region,employees", *rows])))
        return [f"m{at:03}@example.org" for at in range(count)]

    def run(self, now=FRIDAY, status=0, crash=False):
        return self("run --now", now, status=status, crash=crash)

    def history(self, name="Acme"):
        return self.json("history", name)

    def statuses(self, name="Acme"):
        return [delivery["status"] for week in self.history(name) for delivery in week["deliveries"]]

    def incidence(self, region, now=FRIDAY, source="rki"):
        """The figure that counts, and its date."""
        answer = self.json(f"plan --employees 1 --source {source} --now {now} --region", region)
        return answer["incidence"], answer["data_date"]

    def start(self, line, **options):
        """As a process of its own, away from the checkout. TEST_COMMAND names an installed command to use."""
        program = [os.environ["TEST_COMMAND"]] if "TEST_COMMAND" in os.environ else [sys.executable, "-m", "advisor"]
        command = [*program, "--config", str(self.config), *shlex.split(line)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "stdin": subprocess.DEVNULL}
        self.started.append(subprocess.Popen(command, cwd=self.folder, text=True, **pipes | options))
        return self.started[-1]

    def finish(self, line, **options):
        process = self.start(line, **options)
        output = process.communicate(timeout=180)[0]
        assert not any(sign in output for sign in _SIGNS_OF_A_CRASH), output
        return process.returncode, output

    def serve(self, flags="", port=None):
        port = port or free_port()
        process, url = self.start(f"serve --port {port} {flags}"), f"http://127.0.0.1:{port}"

        def answers():
            assert process.poll() is None, process.stdout.read()
            try:
                return requests.get(f"{url}/healthz", timeout=30).ok
            except requests.ConnectionError:
                return False

        wait_for(answers)
        return url

    @contextmanager
    def service(self, now=None):
        with closing(Service(load_settings(self.config), Clock.at(now))) as service:
            yield service

    def stored(self):
        """All rows, by table."""
        with self.service() as service, service.database.read() as db:
            return {
                table.name: db.execute(table.select().order_by(*table.primary_key)).all()
                for table in metadata.sorted_tables
            }

    def stop(self):
        for process in self.started:
            process.kill()
            process.wait()


@contextmanager
def postgresql_database():
    """A new database on the server at TEST_POSTGRESQL_URL."""
    import psycopg

    server, name = os.environ["TEST_POSTGRESQL_URL"], f"advisor_{os.urandom(6).hex()}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server.rpartition('/')[0]}/{name}"
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
