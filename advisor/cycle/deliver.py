"""Sends the mail that is ready in the outbox, and records each message before it sends the next."""

import math
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial

from advisor.cycle.logins import held_back, remembered_login
from advisor.cycle.messages import NotComposed, compose_all
from advisor.cycle.pool import Pool
from advisor.cycle.refusals import Refusals, Refused
from advisor.errors import MailFailure, ServiceError
from advisor.mail.faults import Cause, SendError
from advisor.mail.login import Login
from advisor.mail.transport import Transport, transport_for
from advisor.service import Service
from advisor.store import damage, deliveries, outbox, state
from advisor.store.opening import require_same_schema
from advisor.store.outbox import Delivery

_BATCH = 40
_ERRORS_LISTED = 20
_PAUSES_IN_RECORDING = (0.1, 1.0)  # seconds
_MOST_UNCONFIRMED = 3  # copies of one message
_REFUSED_FOR_AT_MOST = timedelta(days=4)
_RENEW_AFTER = timedelta(minutes=1)
_TIMEOUTS_IN_A_LEASE = 15


@dataclass
class Delivered:
    sent: int = 0
    failed: int = 0
    outage: SendError | None = None  # what ended the round
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # about mail that is refused for a reason of its own


def deliver(
    service: Service, pool: Pool, progress: Callable[[int], None], only: Sequence[int] | None = None
) -> Delivered:
    """Send all that is ready, or `only` some rows, over as many connections as the settings allow."""
    result, refusals = Delivered(outage=held_back(service)), Refusals()
    if not result.outage:
        with remembered_login(service) as login:
            _Round(service, pool, login, progress, only, result, refusals).run()
    if outage := result.outage:
        with service.database.write() as db:
            # Errors that only the operator can fix get no back-off, so that a fix takes effect at once.
            back_off = outage.cause not in (Cause.SETUP, Cause.LOGIN)
            outbox.defer_ready(db, service.clock.now(), outage.failure, back_off, only)
            outbox.retry_together(db, service.clock.now())
            outbox.send_last(db, [delivery for delivery, _ in refusals.open])
        result.errors.append(f"no mail can be sent: {outage}")
    return result


@dataclass
class _Round:
    """The state that all workers of one delivery run share. It also records the result of each message."""

    service: Service
    pool: Pool
    login: Login
    progress: Callable[[int], None]
    only: Sequence[int] | None
    result: Delivered
    refusals: Refusals
    over: threading.Event = field(default_factory=threading.Event)
    _lock: threading.Lock = field(default_factory=threading.Lock)
    _unsent: dict[int, str] = field(default_factory=dict)  # the error of each message that was tried but not sent
    _own_fault: set[int] = field(default_factory=set)

    def run(self) -> None:
        connections = self.service.settings.mail.connections
        with ThreadPoolExecutor(connections) as senders:
            try:
                for worker in [senders.submit(_Worker(self).run) for _ in range(connections)]:
                    worker.result()
            finally:
                self.over.set()
        self._settle(self.refusals.ended())
        self.result.outage = self.result.outage or self.refusals.outage
        for delivery, _ in self.refusals.open if self.result.outage else ():
            self._unsent.pop(delivery.id, None)
        for which, why in self._unsent.items():
            listed = self.result.warnings if which in self._own_fault else self.result.errors
            if len(listed) < _ERRORS_LISTED:
                listed.append(why)

    @property
    def going(self) -> bool:
        return not (self.over.is_set() or self.result.outage or self.refusals.outage or self.service.stopping.is_set())

    def sent(self, delivery: Delivery, refusals_at_start: int) -> None:
        self._record_as_sent(delivery)
        with self._lock:
            self.result.sent += 1
            self._unsent.pop(delivery.id, None)
            self.progress(1)
            own, unclear = self.refusals.accepted(delivery, refusals_at_start)
            self._settle(own)
        if unclear:
            with self.service.database.write() as db:
                outbox.make_ready(db, unclear)

    def refused(self, delivery: Delivery, error: SendError) -> None:
        unconfirmed = error.cause == Cause.UNCONFIRMED
        self.put_off(delivery, error.failure, unconfirmed)
        with self._lock:
            refused_again = self.refusals.refused(delivery, error)
            if refused_again or (unconfirmed and delivery.unconfirmed + 1 >= _MOST_UNCONFIRMED):
                self._give_up(delivery, error)

    def put_off(self, delivery: Delivery, reason: MailFailure, unconfirmed: bool = False) -> None:
        with self.service.database.write() as db:
            outbox.defer(db, delivery, self.service.clock.now(), reason)
            if unconfirmed:
                outbox.note_unconfirmed(db, delivery, self.service.clock.now())
        with self._lock:
            self.progress(delivery.id not in self._unsent)
            self._unsent[delivery.id] = f"mail to {delivery.recipient} will be tried again: {reason}"

    def _settle(self, own: Sequence[Refused]) -> None:
        """Handle rejections that concern only their own message: give the mail up, or schedule a retry."""
        for delivery, error in own:
            self._own_fault.add(delivery.id)
            if (error.cause == Cause.OWN and error.permanent) or self._is_hopeless(delivery, error):
                self._give_up(delivery, error)
            else:
                with self.service.database.write() as db:
                    outbox.note_refused(db, delivery, self.service.clock.now())

    def _is_hopeless(self, delivery: Delivery, error: SendError) -> bool:
        """Return True if the mail was rejected for days, or with 5xx both before and after other mail passed."""
        if (since := delivery.refused_since) is None:
            return False
        with self.service.database.read() as db:
            others_passed = (deliveries.last_sent_at(db) or since) > since
        # An earlier cycle set the time of this try, so one wrong clock cannot make days pass.
        due = min(self.service.clock.now(), delivery.next_attempt_at or since)
        return (error.permanent and others_passed) or due - since >= _REFUSED_FOR_AT_MOST

    def _give_up(self, delivery: Delivery, error: SendError) -> None:
        with self.service.database.write() as db:
            outbox.give_up(db, delivery, self.service.clock.now(), error.failure)
        self.result.failed += 1
        self._unsent[delivery.id] = f"mail to {delivery.recipient} has failed: {error}"

    def _record_as_sent(self, delivery: Delivery) -> None:
        """Record that a message was sent. A lost database connection is retried, or the message would go out again."""
        for pause in (*_PAUSES_IN_RECORDING, None):
            try:
                with self.service.database.write() as db:
                    return outbox.mark_sent(db, delivery, self.service.clock.now())
            except ServiceError:
                if pause is None:
                    raise
                time.sleep(pause)


@dataclass(frozen=True)
class _Batch:
    deliveries: list[Delivery]
    messages: Future[list[bytes | NotComposed]]
    last_start: datetime  # a message may take several timeouts to hand over, and its lease must outlast them


class _Worker:
    def __init__(self, shared: _Round) -> None:
        self._round, self._service, self._database = shared, shared.service, shared.service.database
        self._name = secrets.token_hex(8)
        self._lease = max(
            outbox.LEASE, timedelta(seconds=_TIMEOUTS_IN_A_LEASE * self._service.settings.mail.timeout_seconds)
        )
        self._renewed: tuple[int, datetime] | None = None  # which lease, and when

    def run(self) -> None:
        # The next batch is composed while one is sent. Under a rate limit, each claim is one turn and must be used at
        # once.
        mail = self._service.settings.mail
        ahead = 0 if mail.per_minute else max(math.ceil(self._round.pool.processes / mail.connections), 1)
        batches = deque[_Batch]()
        try:
            with closing(transport_for(self._service.settings.mail, self._round.login)) as transport:
                while True:
                    while len(batches) <= ahead and (claimed := self._claim()):
                        now = self._service.clock.now()
                        messages = self._round.pool.submit(partial(compose_all, claimed, now))
                        batches.append(_Batch(claimed, messages, last_start=now + self._lease / 5))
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
                require_same_schema(db)
                now = service.clock.now()
                if not per_minute:
                    return outbox.claim(db, self._name, now, self._lease, _BATCH, only)
                if not outbox.any_ready(db, now, only):
                    break
                pause = state.take_sending_turn(db, service.clock.real(), 60 / per_minute)
                if not pause:
                    return outbox.claim(db, self._name, now, self._lease, 1, only)
            service.stopping.wait(min(pause, 5))
        return []

    def _send_all(self, batch: _Batch, transport: Transport) -> None:
        untried = []
        for delivery, message in zip(batch.deliveries, batch.messages.result(), strict=True):
            with self._database.read() as db:
                wanted = self._round.going and outbox.still_wanted(db, delivery, self._name)
            in_time = self._service.clock.now() <= batch.last_start
            if not (wanted and in_time and self._send(delivery, message, transport)):
                untried.append(delivery)
        if untried:
            with self._database.write() as db:
                outbox.release(db, self._name, untried)

    def _send(self, delivery: Delivery, message: bytes | NotComposed, transport: Transport) -> bool:
        """Send one message. Return False if an outage has ended the delivery run."""
        if isinstance(message, NotComposed):
            if message.damaged_week:
                with self._database.write() as db:
                    damage.set_aside(db, message.damaged_week)
            self._round.put_off(delivery, MailFailure(f"it could not be composed: {message.reason}"))
            return True
        refusals_at_start = self._round.refusals.count
        try:
            transport.send(delivery.recipient, delivery.message_id, message, partial(self._keep_lease, delivery))
        except SendError as error:
            if error.cause in (Cause.SETUP, Cause.LOGIN, Cause.DOWN):
                self._round.result.outage = error
                return False
            self._round.refused(delivery, error)
        else:
            self._round.sent(delivery, refusals_at_start)
        return True

    def _keep_lease(self, delivery: Delivery) -> bool:
        """Renew the claim on the message that is being sent. Return whether the service is still running."""
        now, renewed = self._service.clock.now(), self._renewed
        if not renewed or renewed[0] != delivery.id or now - renewed[1] >= _RENEW_AFTER:
            # The confirmation is worth waiting for even if the database is away for a moment.
            with suppress(ServiceError), self._database.write() as db:
                outbox.renew_lease(db, delivery, self._name, now + self._lease)
            self._renewed = delivery.id, now
        return not self._service.stopping.is_set()
