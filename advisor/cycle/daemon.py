"""Runs cycles in a loop. The scheduler only triggers them, and the database says what is due."""

import logging
import threading
from collections.abc import Callable
from datetime import UTC

from apscheduler.schedulers.background import BackgroundScheduler

from advisor.cycle.report import CycleReport
from advisor.cycle.run import run_cycle
from advisor.errors import ServiceError
from advisor.service import Service
from advisor.store.opening import SchemaChanged

log = logging.getLogger(__name__)


class Daemon:
    def __init__(self, service: Service, on_report: Callable[[CycleReport], None]) -> None:
        self._service, self._on_report = service, on_report
        self._due = threading.Event()

    def wake(self) -> None:
        """Run a cycle now, or as soon as the running one has ended."""
        self._due.set()

    def run(self) -> None:
        """Run cycles until `service.stopping` is set, or until another version upgrades the database."""
        tick = self._service.settings.tick_seconds
        scheduler = BackgroundScheduler(timezone=UTC)
        scheduler.add_job(self.wake, "interval", seconds=tick, coalesce=True, misfire_grace_time=None)
        scheduler.start()
        log.info("the daemon has started, and is running a cycle every %g seconds", tick)
        try:
            while not self._service.stopping.is_set():
                self._due.clear()
                self._cycle()
                self._await_tick(2 * tick)
        finally:
            scheduler.shutdown()
            log.info("the daemon has stopped")

    def _await_tick(self, at_most: float) -> None:
        # The scheduler follows the wall clock. If the clock is set back by an hour, it would sleep for that hour.
        for _ in range(int(at_most / 0.1) + 1):
            if self._due.wait(0.1) or self._service.stopping.is_set():
                return

    def _cycle(self) -> None:
        try:
            self._on_report(run_cycle(self._service, by_daemon=True))
        except SchemaChanged:
            raise
        except ServiceError as error:
            log.error("the cycle failed: %s", error)
        except Exception:
            log.exception("the cycle failed")
