"""Sends what the outbox has ready, recording each message before the next."""

import secrets
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime

from advisor.cycle.drafting import Drafter, Drafts, Unwritten
from advisor.mail.transport import Fault, SendError, Transport, transport_for
from advisor.service import Service
from advisor.store import outbox, state
from advisor.store.outbox import Delivery

_BATCH = 20
_FAULTS_IN_A_ROW = 3  # of the connection, after which the server counts as down
_ERRORS_LISTED = 20


@dataclass
class Delivered:
    sent: int = 0
    failed: int = 0
    outage: SendError | None = None  # what ended the round
    errors: list[str] = field(default_factory=list)


def deliver(
    service: Service, expected: int, progress: Callable[[int], None], only: Sequence[int] | None = None
) -> Delivered:
    """Send all that is ready, or `only` some rows, over as many connections as the settings allow."""
    connections = service.settings.mail.connections
    with closing(Drafter(service, expected)) as drafter, ThreadPoolExecutor(connections) as pool:
        shared = _Round(service, drafter, progress, only)
        try:
            for worker in [pool.submit(_Worker(shared).run) for _ in range(connections)]:
                worker.result()
        finally:
            shared.over.set()
    if outage := shared.result.outage:
        with service.database.write() as db:
            # What the operator must mend is tried again at the next cycle, so the mending shows at once.
            outbox.defer_ready(db, service.clock.now(), str(outage), outage.fault != Fault.SETUP, only)
        shared.result.errors.append(f"no mail can be sent: {outage}")
    return shared.result


@dataclass
class _Round:
    """What the workers of one call share."""

    service: Service
    drafter: Drafter
    progress: Callable[[int], None]
    only: Sequence[int] | None
    result: Delivered = field(default_factory=Delivered)
    over: threading.Event = field(default_factory=threading.Event)
    lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def going(self) -> bool:
        return not (self.over.is_set() or self.result.outage or self.service.stopping.is_set())

    def count(self, status: str, error: str | None = None) -> None:
        with self.lock:
            self.result.sent += status == "sent"
            self.result.failed += status == "failed"
            if error and len(self.result.errors) < _ERRORS_LISTED:
                self.result.errors.append(error)
            self.progress(1)


@dataclass(frozen=True)
class _Batch:
    deliveries: list[Delivery]
    drafts: Drafts
    last_start: datetime  # a message may take several timeouts, and must be done before its lease is


class _Worker:
    def __init__(self, shared: _Round) -> None:
        self._round, self._service, self._database = shared, shared.service, shared.service.database
        self._name = secrets.token_hex(8)
        self._faults = 0

    def run(self) -> None:
        # One batch is composed while another is sent. Under a rate limit a claim is a turn, to be used at once.
        batches, held = deque[_Batch](), 1 if self._service.settings.mail.per_minute else 2
        try:
            with closing(transport_for(self._service.settings.mail)) as transport:
                while True:
                    while len(batches) < held and (claimed := self._claim()):
                        last_start = self._service.clock.now() + outbox.LEASE / 5
                        batches.append(_Batch(claimed, self._round.drafter.begin(claimed), last_start))
                    if not batches:
                        return
                    self._send_all(batches.popleft(), transport)
        except BaseException:
            self._round.over.set()  # if the database fails, nobody may send what cannot be recorded
            raise

    def _claim(self) -> list[Delivery]:
        service, only, per_minute = self._service, self._round.only, self._service.settings.mail.per_minute
        while self._round.going:
            with self._database.write() as db:
                now = service.clock.now()
                if not per_minute:
                    return outbox.claim(db, self._name, now, _BATCH, only)
                if not outbox.any_ready(db, now, only):
                    break
                pause = state.take_sending_turn(db, service.clock.real(), 60 / per_minute)
                if not pause:
                    return outbox.claim(db, self._name, now, 1, only)
            service.stopping.wait(min(pause, 5))
        return []

    def _send_all(self, batch: _Batch, transport: Transport) -> None:
        untried = []
        for delivery, message in zip(batch.deliveries, batch.drafts.result(), strict=True):
            with self._database.read() as db:
                wanted = self._round.going and outbox.still_wanted(db, delivery, self._name)
            in_time = self._service.clock.now() <= batch.last_start
            if not (wanted and in_time and self._send(delivery, message, transport)):
                untried.append(delivery)
        if untried:
            with self._database.write() as db:
                outbox.release(db, self._name, untried)

    def _send(self, delivery: Delivery, message: bytes | Unwritten, transport: Transport) -> bool:
        """False if a fault that is not this message's has ended the round."""
        try:
            if isinstance(message, Unwritten):
                raise SendError(Fault.LATER, f"it could not be composed: {message.reason}")
            transport.send(delivery.recipient, delivery.message_id, message)
        except SendError as error:
            return self._record_failure(delivery, error)
        self._faults = 0
        with self._database.write() as db:
            outbox.finish(db, delivery, "sent", self._service.clock.now())
        self._round.count("sent")
        return True

    def _record_failure(self, delivery: Delivery, error: SendError) -> bool:
        self._faults = self._faults + 1 if error.fault == Fault.DROPPED else 0
        if error.fault in (Fault.SETUP, Fault.DOWN) or self._faults >= _FAULTS_IN_A_ROW:
            self._round.result.outage = error
            return False
        permanent, now = error.fault == Fault.REFUSED, self._service.clock.now()
        with self._database.write() as db:
            if permanent:
                outbox.finish(db, delivery, "failed", now, str(error))
            else:
                outbox.defer(db, delivery, now, str(error))
        fate = "has failed" if permanent else "will be tried again"
        self._round.count("failed" if permanent else "pending", f"mail to {delivery.recipient} {fate}: {error}")
        return True
