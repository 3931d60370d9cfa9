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
from advisor.errors import MailFailure, ServiceError
from advisor.mail.delivery_rules import RULES, Pace, ends_mail, is_given_up
from advisor.mail.faults import Cause, SendError
from advisor.mail.login import Login
from advisor.mail.transport import Transport, transport_for
from advisor.service import Service
from advisor.store import damaged_weeks, outbox, state
from advisor.store.opening import require_same_schema
from advisor.store.outbox import Delivery

_BATCH = 40
_ERRORS_LISTED = 20
_PAUSES_IN_RECORDING = (0.1, 1.0)  # seconds
_RENEW_AFTER = timedelta(minutes=1)
_TIMEOUTS_IN_A_LEASE = 15


@dataclass
class Delivered:
    sent: int = 0
    failed: int = 0
    outage: SendError | None = None  # what ended the round
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # about single rejected messages


def deliver(
    service: Service, pool: Pool, progress: Callable[[int], None], only: Sequence[int] | None = None
) -> Delivered:
    """Send all that is ready, or `only` some rows, over as many connections as the settings allow."""
    result, pace = Delivered(), Pace(outage=held_back(service))
    if not pace.outage:
        with remembered_login(service) as login:
            _Round(service, pool, login, progress, only, result, pace).run()
    result.outage, now = pace.outage, service.clock.now()
    result.errors = list(dict.fromkeys(result.errors))
    if not (pace.outage or pace.paused):
        return result
    with service.database.write() as db:
        if outage := pace.outage:
            # Errors that only the operator can fix get no back-off, so that a fix takes effect at once.
            back_off, is_down = outage.cause not in (Cause.SETUP, Cause.LOGIN), RULES[outage.cause].ends_round
            if outbox.hold_up(db, now, outage.failure, only, back_off=back_off, also_tried=is_down) or is_down:
                result.errors.append(f"no mail can be sent: {outage}")
        outbox.retry_together(db, now)
        outbox.send_last(db, [delivery for delivery, _ in pace.open])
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
    pace: Pace
    over: threading.Event = field(default_factory=threading.Event)
    _lock: threading.Lock = field(default_factory=threading.Lock)
    _unsent: dict[int, str] = field(default_factory=dict)  # the error of each message that was tried but not sent
    _tried_again: set[int] = field(default_factory=set)

    def run(self) -> None:
        connections = self.service.settings.mail.connections
        with ThreadPoolExecutor(connections) as senders:
            try:
                for worker in [senders.submit(_Worker(self).run) for _ in range(connections)]:
                    worker.result()
            finally:
                self.over.set()
        self.result.warnings += list(self._unsent.values())[:_ERRORS_LISTED]

    @property
    def going(self) -> bool:
        return not (self.over.is_set() or self.pace.outage or self.service.stopping.is_set())

    def sent(self, delivery: Delivery, rejections_at_start: int) -> None:
        self._record_as_sent(delivery)
        with self._lock:
            self.result.sent += 1
            self._unsent.pop(delivery.id, None)
            self.progress(1)
            for rejected, error in self.pace.accepted(rejections_at_start):
                self._settle(rejected, error)

    def rejected(self, delivery: Delivery, error: SendError) -> None:
        with self._lock:
            self.progress(delivery.id not in self._unsent)
            if ends_mail(delivery, error):
                if error.cause == Cause.UNCONFIRMED:  # unlike an unknown address, this is the server's fault
                    self.result.errors.append(f"mail to {delivery.recipient} was never confirmed")
                return self._give_up(delivery, error)
            with self.service.database.write() as db:
                outbox.defer(db, delivery, self.service.clock.now(), error.failure)
                if error.cause == Cause.UNCONFIRMED:
                    outbox.note_unconfirmed(db, delivery, self.service.clock.now())
            self._unsent[delivery.id] = f"mail to {delivery.recipient} will be tried again: {error}"
            self.pace.rejected(delivery, error)

    def not_composed(self, delivery: Delivery, fault: NotComposed) -> None:
        reason = MailFailure(f"it could not be composed: {fault.reason}")
        with self.service.database.write() as db:
            if fault.damaged_week:
                damaged_weeks.set_aside(db, fault.damaged_week)
            outbox.defer(db, delivery, self.service.clock.now(), reason, held_up=True)
        with self._lock:
            self.progress(1)
            if len(self.result.errors) < _ERRORS_LISTED:
                self.result.errors.append(f"mail to {delivery.recipient} will be tried again: {reason}")

    def _settle(self, delivery: Delivery, error: SendError) -> None:
        """Handle a rejection after which the server has accepted another message."""
        now = self.service.clock.now()
        if is_given_up(delivery, error, now):
            return self._give_up(delivery, error)
        with self.service.database.write() as db:
            outbox.note_refused(db, delivery, now)
            if error.cause == Cause.REJECTED and delivery.id not in self._tried_again:  # a block may have just ended
                self._tried_again.add(delivery.id)
                outbox.make_ready(db, [delivery.id])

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
            if trouble := self._database.lack_of_space():
                raise ServiceError(trouble)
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
                is_allowed = self._round.going and self._round.pace.allows(delivery)
                wanted = is_allowed and outbox.still_wanted(db, delivery, self._name)
            in_time = self._service.clock.now() <= batch.last_start
            if not (wanted and in_time and self._send(delivery, message, transport)):
                untried.append(delivery)
        paused = dict(self._round.pace.paused)
        if untried or paused:
            with self._database.write() as db:
                outbox.release(db, self._name, untried)
                for recipients, error in paused.items():
                    if outbox.hold_up(db, self._service.clock.now(), error.failure, self._round.only, to=recipients):
                        self._round.result.errors.append(f"no mail can be sent: {error}. Mail to {recipients} waits")

    def _send(self, delivery: Delivery, message: bytes | NotComposed, transport: Transport) -> bool:
        """Send one message. Return False if an outage has ended the delivery run."""
        if isinstance(message, NotComposed):
            self._round.not_composed(delivery, message)
            return True
        rejections_at_start = self._round.pace.count
        try:
            transport.send(delivery.recipient, delivery.message_id, message, partial(self._keep_lease, delivery))
        except SendError as error:
            if RULES[error.cause].ends_round:
                self._round.pace.outage = error
                return False
            self._round.rejected(delivery, error)
        else:
            self._round.sent(delivery, rejections_at_start)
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
