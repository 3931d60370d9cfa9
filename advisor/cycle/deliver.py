"""Step three: send what the outbox has ready, recording each message before the next."""

import logging
import secrets
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field

from advisor.advice import Advice
from advisor.mail.transport import Fault, SendError, Transport, transport_for
from advisor.organization import Organization
from advisor.service import Service
from advisor.store import history, organizations, outbox, state
from advisor.store.outbox import Delivery
from advisor.words.rendering import template_fault

log = logging.getLogger(__name__)
_BATCH = 20
_FAULTS_IN_A_ROW = 3  # of the connection, after which the server counts as down


@dataclass
class Delivered:
    sent: int = 0
    failed: int = 0
    deferred: int = 0
    outage: bool = False
    errors: list[str] = field(default_factory=list)


def deliver(service: Service, progress: Callable[[int], None], only: Sequence[int] | None = None) -> Delivered:
    """Send all that is ready, or `only` some rows, over as many connections as the settings allow."""
    shared = _Round(service, progress, only)
    with ThreadPoolExecutor(service.settings.mail.connections) as pool:
        workers = [pool.submit(_Worker(shared).run) for _ in range(service.settings.mail.connections)]
        try:
            for worker in workers:
                worker.result()
        finally:
            shared.over.set()
    if shared.outage:
        with service.database.write() as db:
            # What the operator must mend is tried again at the next cycle, so the mending shows at once.
            outbox.defer_ready(db, service.clock.now(), str(shared.outage), shared.outage.fault != Fault.SETUP, only)
        shared.result.outage = True
        shared.result.errors.append(f"no mail can be sent: {shared.outage}")
    return shared.result


class _Round:
    """What the workers of one call share."""

    def __init__(self, service: Service, progress: Callable[[int], None], only: Sequence[int] | None) -> None:
        self.service, self.progress, self.only = service, progress, only
        self.composer = service.composer
        self.result, self.over, self.lock = Delivered(), threading.Event(), threading.Lock()
        self.outage: SendError | None = None

    @property
    def going(self) -> bool:
        return not (self.over.is_set() or self.outage or self.service.stopping.is_set())


class _Worker:
    def __init__(self, shared: _Round) -> None:
        self._round, self._service = shared, shared.service
        self._name = secrets.token_hex(8)
        self._faults = 0

    def run(self) -> None:
        try:
            with closing(transport_for(self._service.settings.mail)) as transport:
                while self._round.going and (claimed := self._claim()):
                    self._send_all(claimed, transport)
        except BaseException:
            self._round.over.set()  # if the database fails, nobody may send what cannot be recorded
            raise

    def _claim(self) -> list[Delivery]:
        service, only, per_minute = self._service, self._round.only, self._service.settings.mail.per_minute
        while self._round.going:
            with service.database.write() as db:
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

    def _send_all(self, claimed: list[Delivery], transport: Transport) -> None:
        service, database = self._service, self._service.database
        # A message may take several timeouts, and must be done before the lease is.
        last_start = service.clock.now() + outbox.LEASE / 5
        with database.read() as db:
            owners = organizations.by_ids(db, [each.organization_id for each in claimed if each.organization_id])
            advice = history.by_ids(db, [each.advice_id for each in claimed if each.advice_id])
        unfinished = []
        for delivery in claimed:
            with database.read() as db:
                wanted = self._round.going and outbox.still_wanted(db, delivery, self._name)
            if not wanted or service.clock.now() > last_start:
                unfinished.append(delivery)
                continue
            try:
                message = self._compose(delivery, owners, advice)
                transport.send(delivery.recipient, delivery.message_id, message)
            except SendError as error:
                if not self._record_failure(delivery, error):
                    unfinished.append(delivery)
            else:
                self._faults = 0
                with database.write() as db:
                    outbox.finish(db, delivery, "sent", service.clock.now())
                self._count("sent")
        if unfinished:
            with database.write() as db:
                outbox.release(db, self._name, unfinished)

    def _compose(self, delivery: Delivery, owners: dict[int, Organization], advice: dict[int, Advice]) -> bytes:
        composer, recipient = self._round.composer, delivery.recipient
        owner = owners.get(delivery.organization_id or 0)
        try:
            if owner and delivery.advice_id:
                content = composer.weekly(owner, advice[delivery.advice_id], recipient)
            else:
                content, owner = (composer.notice(delivery.kind, recipient, owner, delivery.payload or {}), None)
            return composer.message(content, recipient, delivery.message_id, self._service.clock.now(), owner)
        except Exception as error:  # an operator's template, most likely; the mail waits for its mending
            log.debug("composing failed", exc_info=True)
            raise SendError(Fault.LATER, f"it could not be composed: {template_fault(error)}") from error

    def _record_failure(self, delivery: Delivery, error: SendError) -> bool:
        """False if the fault is not this message's, and ends the round."""
        self._faults = self._faults + 1 if error.fault == Fault.DROPPED else 0
        if error.fault in (Fault.SETUP, Fault.DOWN) or self._faults >= _FAULTS_IN_A_ROW:
            self._round.outage = error
            return False
        permanent, now = error.fault == Fault.REFUSED, self._service.clock.now()
        with self._service.database.write() as db:
            if permanent:
                outbox.finish(db, delivery, "failed", now, str(error))
            else:
                outbox.defer(db, delivery, now, str(error))
        fate = "has failed" if permanent else "will be tried again"
        self._count("failed" if permanent else "deferred", f"mail to {delivery.recipient} {fate}: {error}")
        return True

    def _count(self, outcome: str, error: str | None = None) -> None:
        result = self._round.result
        with self._round.lock:
            setattr(result, outcome, getattr(result, outcome) + 1)
            if error and len(result.errors) < 20:
                result.errors.append(error)
            self._round.progress(1)
