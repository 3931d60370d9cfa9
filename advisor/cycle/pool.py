"""A pool of processes that help the sender in a large cycle. Threads would compete with it for the GIL."""

import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from typing import TypeVar

from advisor.cycle.side_process import ProcessFailed, SideProcess
from advisor.service import Service
from advisor.settings.mail import MailSettings
from advisor.store.database import chunks

T = TypeVar("T")
U = TypeVar("U")
_WORTH_A_PROCESS = 300  # messages; starting a process takes as long as composing about a hundred


class Pool:
    """Runs work in other processes.

    It uses one thread instead if few messages are expected, if there is only one core, or if a process fails.
    """

    def __init__(self, service: Service, expected: int) -> None:
        self._service = service
        self._started: list[SideProcess] = []
        self._idle = SimpleQueue[SideProcess]()
        self._working_here = threading.Lock()
        with suppress(OSError):  # a machine may limit the number of processes
            for _ in range(_processes(service.settings.mail, expected)):
                self._started.append(SideProcess(service))
                self._idle.put(self._started[-1])
        self.processes = len(self._started)
        self._threads = ThreadPoolExecutor(max(self.processes, 1))

    def submit(self, work: Callable[[Service], U]) -> Future[U]:
        """Run `work` with the service object of a worker process. It may run twice, so it must not store anything."""
        return self._threads.submit(self._do, work)

    def share_out(self, work: Callable[[Sequence[T]], list[U]], items: Sequence[T]) -> list[U]:
        """Split the items between this process and the others, once they have started."""
        ready = self.processes if all(process.is_ready() for process in self._started) else 0
        first, *others = list(chunks(items, max(math.ceil(len(items) / (ready + 1)), 1))) or [items]
        elsewhere = [self.submit(partial(_without_service, work, other)) for other in others]
        return work(first) + [result for future in elsewhere for result in future.result()]

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        for process in self._started:
            process.close()

    def _do(self, work: Callable[[Service], U]) -> U:
        if self.processes:
            process = self._idle.get()
            try:
                with suppress(ProcessFailed):
                    return process.do(work)
            finally:
                self._idle.put(process)
        with self._working_here:
            return work(self._service)


def _without_service(work: Callable[[Sequence[T]], list[U]], items: Sequence[T], _service: Service) -> list[U]:
    return work(items)


def _processes(mail: MailSettings, expected: int) -> int:
    """Return the number of worker processes: one for each spare core, but at most two, which keep a connection busy."""
    if expected < _WORTH_A_PROCESS or mail.per_minute:
        return 0
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores - 1, 2 * mail.connections, expected // _WORTH_A_PROCESS)
