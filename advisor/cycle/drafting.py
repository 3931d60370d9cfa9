"""Composes outbox rows into messages, while those before them are being sent."""

import logging
import math
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from advisor.service import Service
from advisor.settings.mail import MailSettings
from advisor.settings.schema import Settings
from advisor.store import history, organizations
from advisor.store.database import chunks
from advisor.store.outbox import Delivery
from advisor.words.rendering import template_fault

T = TypeVar("T")
U = TypeVar("U")
log = logging.getLogger(__name__)
_WORTH_A_PROCESS = 300  # messages; starting one takes as long as composing about a hundred


@dataclass(frozen=True)
class Unwritten:
    """Most likely an operator's template is broken. The mail waits for its mending."""

    reason: str


_IN_THIS_PROCESS: list[Service] = []  # that of a composing process
Drafts = Future[list[bytes | Unwritten]]


class Drafter:
    """In a large round, other processes load and compose. A thread would hold the interpreter while it does."""

    def __init__(self, service: Service, expected: int) -> None:
        self._service, self.processes = service, _processes(service.settings.mail, expected)
        self._pool: Executor = ThreadPoolExecutor(1)
        self._started: list[Future[int]] = []
        if self.processes:
            try:
                context = multiprocessing.get_context("spawn")
                self._pool = ProcessPoolExecutor(self.processes, context, _start, (service.settings,))
                self._started = [self._pool.submit(int) for _ in range(self.processes)]  # now, not with the first batch
            except (OSError, NotImplementedError):  # some sandboxes have no semaphores
                self.processes = 0

    def begin(self, deliveries: Sequence[Delivery]) -> Drafts:
        own = None if self.processes else self._service
        return self._pool.submit(_compose_all, own, deliveries, self._service.clock.now())

    def shared_out(self, work: Callable[[Sequence[T]], list[U]], items: Sequence[T]) -> list[U]:
        """Until there is mail to compose, the processes take their share of other work."""
        ready = self.processes if all(each.done() for each in self._started) else 0
        first, *others = list(chunks(items, max(math.ceil(len(items) / (ready + 1)), 1))) or [items]
        elsewhere = [self._pool.submit(work, each) for each in others]
        return work(first) + [result for each in elsewhere for result in each.result()]

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def _processes(mail: MailSettings, expected: int) -> int:
    """One for each core but the sender's. Two keep a connection busy, and more would only take memory."""
    if expected < _WORTH_A_PROCESS or mail.per_minute:
        return 0
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores - 1, 2 * mail.connections, expected // _WORTH_A_PROCESS)


def _start(settings: Settings) -> None:
    _follow_parent()
    _IN_THIS_PROCESS.append(Service(settings))


def _follow_parent() -> None:
    """Leave signals to the parent, which finishes its message first, and end with it even if it is killed."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _compose_all(service: Service | None, deliveries: Sequence[Delivery], now: datetime) -> list[bytes | Unwritten]:
    service = service or _IN_THIS_PROCESS[0]
    composer, messages = service.composer, list[bytes | Unwritten]()
    with service.database.read() as db:
        owners = organizations.by_ids(db, [each.organization_id for each in deliveries if each.organization_id])
        weeks = history.by_ids(db, [each.advice_id for each in deliveries if each.advice_id])
    for delivery in deliveries:
        owner, advice = owners.get(delivery.organization_id or 0), weeks.get(delivery.advice_id or 0)
        try:
            if owner and advice:
                content = composer.weekly(owner, advice, delivery.recipient)
            else:
                content, owner = composer.notice(delivery.kind, delivery.recipient, owner, delivery.payload or {}), None
            messages.append(composer.message(content, delivery.recipient, delivery.message_id, now, owner))
        except Exception as error:
            log.debug("composing failed", exc_info=True)
            messages.append(Unwritten(template_fault(error)))
    return messages
