"""Composes outbox rows into messages, while those before them are being sent."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from advisor.advice import Advice
from advisor.mail.compose import Composer
from advisor.organization import Organization
from advisor.service import Service
from advisor.store import history, organizations
from advisor.store.outbox import Delivery
from advisor.words.rendering import template_fault

log = logging.getLogger(__name__)
_WORTH_A_PROCESS = 300  # messages; starting one takes as long as composing about a hundred


@dataclass(frozen=True)
class Unwritten:
    """Most likely an operator's template is broken. The mail waits for its mending."""

    reason: str


Drafts = Future[list[bytes | Unwritten]]


class Drafter:
    def __init__(self, service: Service, expected: int) -> None:
        self._service, self._composer = service, service.composer
        self._pool: Executor = ThreadPoolExecutor(1)
        if expected >= _WORTH_A_PROCESS and not service.settings.mail.per_minute and (os.cpu_count() or 1) > 1:
            # Composing costs as much as sending, and a thread would hold the interpreter meanwhile.
            with suppress(OSError, NotImplementedError):  # some sandboxes have no semaphores
                self._pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _follow_parent)

    def begin(self, deliveries: Sequence[Delivery]) -> Drafts:
        with self._service.database.read() as db:
            owners = organizations.by_ids(db, [each.organization_id for each in deliveries if each.organization_id])
            advice = history.by_ids(db, [each.advice_id for each in deliveries if each.advice_id])
        jobs = [(each, owners.get(each.organization_id or 0), advice.get(each.advice_id or 0)) for each in deliveries]
        return self._pool.submit(_compose_all, self._composer, jobs, self._service.clock.now())

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave signals to the parent, which finishes its message first, and end with it even if it is killed."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _compose_all(
    composer: Composer, jobs: list[tuple[Delivery, Organization | None, Advice | None]], now: datetime
) -> list[bytes | Unwritten]:
    messages: list[bytes | Unwritten] = []
    for delivery, owner, advice in jobs:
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
