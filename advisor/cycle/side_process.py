"""One process of the pool. It has its own pipe and shares no lock, so its crash cannot block the others."""

import logging
import multiprocessing
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import TypeVar

from advisor.service import Service
from advisor.settings.schema import Settings

U = TypeVar("U")
log = logging.getLogger(__name__)
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_PATIENCE = 120  # seconds for one task, after which the process is considered hung
_LOOK_UP_EVERY = 0.25  # seconds


class ProcessFailed(Exception):
    """A worker process did not do its task. The caller repeats the task itself, which succeeds or shows the error."""


class SideProcess:
    def __init__(self, service: Service) -> None:
        context = multiprocessing.get_context("spawn")
        self._stopping = service.stopping
        self._pipe, its_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(its_end, service.settings))
        self._has_greeted = False
        with its_end, _stop_signals_held():
            self._process.start()

    def is_ready(self) -> bool:
        return not self._pipe.closed and (self._has_greeted or self._pipe.poll())

    def do(self, work: Callable[[Service], U]) -> U:
        if self._pipe.closed:
            raise ProcessFailed
        try:
            if not self._has_greeted:
                self._await_message()
                self._has_greeted = self._pipe.recv()
            self._pipe.send(work)
            self._await_message()
            results: list[U] = self._pipe.recv()
        except (EOFError, OSError):
            if not self._stopping.is_set():
                log.warning("a process that composes mail was lost; the cycle goes on without it")
            self.close()
            raise ProcessFailed from None
        if not results:
            raise ProcessFailed
        return results[0]

    def close(self) -> None:
        self._pipe.close()
        self._process.kill()
        self._process.join()

    def _await_message(self) -> None:
        deadline = time.monotonic() + _PATIENCE
        while not self._pipe.poll(_LOOK_UP_EVERY):
            if self._stopping.is_set() or time.monotonic() > deadline:
                raise TimeoutError


@contextmanager
def _stop_signals_held() -> Iterator[None]:
    """Block the stop signals.

    A new process inherits this, so a signal to the process group cannot interrupt its start.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting the tracker unblocks the signals, so it must come first
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection, settings: Settings) -> None:
    """Run tasks until the parent closes the pipe. Signals are left to the parent, which finishes its message first."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    service = Service(settings)
    with suppress(EOFError, OSError):
        pipe.send(True)
        while True:
            work, results = pipe.recv(), []
            with suppress(Exception):
                results.append(work(service))
            pipe.send(results)
