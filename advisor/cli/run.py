"""`advisor run`, and `daemon` and `serve`, which keep running."""

import logging
import signal
import threading
import time
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import click

from advisor.cli import options
from advisor.cli.fetch import fetched_line
from advisor.cli.output import note, print_json, progress_bars, say_where_mail_went
from advisor.errors import InputError, ServiceError

if TYPE_CHECKING:
    from advisor.cycle.report import CycleReport
    from advisor.service import Service


log = logging.getLogger(__name__)


@click.command()
@click.option("--quiet", "-q", is_flag=True, help="For cron: print only problems, and a lasting one once a day.")
@options.now
@options.as_json
def run(quiet: bool, now: str | None, as_json: bool) -> None:
    """Run one cycle: fetch, advise and send whatever is due.

    Example: advisor run --quiet
    """
    from advisor.cycle.run import run_cycle
    from advisor.health import EMPTY_DATABASE

    if quiet:
        logging.getLogger("advisor").setLevel(logging.ERROR)
    try:
        service = options.service(now)
        _stop_on_signals(service)
        with progress_bars(not quiet) as begin:
            report = run_cycle(service, begin)
    except Exception as error:
        if quiet and not _news([f"{type(error).__name__} {error}"], now):
            click.get_current_context().exit(2 if isinstance(error, InputError) else 1)
        raise
    warnings, problems = report.warnings, report.problems
    if quiet:  # the only warning that cron passes on is that the database is empty
        empty = [text for text in warnings if text == EMPTY_DATABASE.format(service.database.place)]
        news = _news([*empty, *problems], now)
        warnings, problems = ([text for text in texts if text in news] for texts in (empty, problems))
    for label, texts in (("Warning", warnings), ("Problem", problems)):
        for text in texts:
            note(f"{label}: {text}")
    if as_json:
        print_json(asdict(report))
    elif not quiet:
        click.echo("\n".join([*map(fetched_line, report.fetched), _summary(report)]))
    if report.sent and not quiet:
        say_where_mail_went(service)
    click.get_current_context().exit(int(bool(report.problems or service.stopping.is_set())))


def _news(problems: list[str], now: str | None) -> list[str]:
    from advisor.cli.reminders import worth_saying
    from advisor.clock import Clock
    from advisor.settings.loading import settings_path

    settings, _ = settings_path(click.get_current_context().find_root().params["config"])
    return worth_saying(problems, settings, Clock.at(now).now())


def _summary(report: "CycleReport") -> str:
    return (
        f"{report.advised} advised, {report.no_data} without a figure; "
        f"mail: {report.sent} sent, {report.failed} failed, {report.pending} pending."
    )


def _stop_on_signals(service: "Service") -> None:
    """Install signal handlers. The first signal stops after the current message, and a second one stops at once."""

    def stop(number: int, _frame: object) -> None:
        service.stopping.set()
        signal.signal(number, signal.SIG_DFL)

    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGTERM, signal.SIGINT):
            before = signal.signal(number, stop)
            click.get_current_context().call_on_close(partial(signal.signal, number, before))


def _logger(service: "Service") -> Callable[["CycleReport"], None]:
    """Return a function that logs what a cycle did, and each problem when it first appears."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", force=True)
    known: set[str] = set()

    def report_on(report: "CycleReport") -> None:
        for level, texts in ((logging.WARNING, report.warnings), (logging.ERROR, report.problems)):
            for text in (text for text in texts if text not in known):
                log.log(level, "%s", text)
        known.clear()
        known.update(report.warnings, report.problems)
        if report.advised or report.no_data or report.sent or report.failed:
            log.info("%s", _summary(report))
        if report.sent:
            say_where_mail_went(service)

    return report_on


@click.command()
@options.now
def daemon(now: str | None) -> None:
    """Run cycles until SIGTERM or Ctrl-C.

    Example: advisor --config /etc/occupancy-advisor/advisor.toml daemon
    """
    from advisor.cycle.daemon import Daemon

    service = options.service(now)
    _stop_on_signals(service)
    Daemon(service, _logger(service)).run()


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--with-daemon", is_flag=True, help="Run the cycles too: the whole service in one process.")
@options.now
def serve(port: int, host: str, with_daemon: bool, now: str | None) -> None:
    """Serve the web pages and the API.

    Example: advisor serve --with-daemon --port 8000
    """
    from advisor.cycle.daemon import Daemon
    from advisor.web.server import start_server

    service = options.service(now)
    _stop_on_signals(service)
    cycles = Daemon(service, _logger(service))
    log.info("serving on %s", start_server(service, host, port, cycles.wake))
    if with_daemon:
        cycles.run()
    while not service.stopping.is_set():
        time.sleep(0.5)
        _stop_if_upgraded(service)


def _stop_if_upgraded(service: "Service") -> None:
    from advisor.store.opening import SchemaChanged, require_same_schema

    try:
        with service.database.read() as db:
            require_same_schema(db)
    except SchemaChanged:
        raise
    except ServiceError:
        log.debug("the database is away", exc_info=True)  # each request that needs it says so


COMMANDS = [run, daemon, serve]
