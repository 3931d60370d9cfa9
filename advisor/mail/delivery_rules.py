"""Decides what follows from a mail server's rejections, and whether delivery is healthy. It does no I/O.

A round is one attempt to send all mail that is ready. `RULES` has a row for each cause of a failure. A reply's wording
ends a mail at once only if it clearly calls it undeliverable. Otherwise it decides when the mail is tried again.
"""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from advisor.mail.faults import Cause, SendError, codes_of
from advisor.store.deliveries import WeekOfMail
from advisor.store.outbox import Delivery


class Rule(NamedTuple):
    ends_mail: bool = False
    ends_round: bool = False
    slows_down: bool = False  # several in a row pause their address or domain, and several domains end the round
    # If other mail was accepted after a rejection, and that happens again this much later, the mail is given up.
    given_up_after: timedelta | None = None


RULES = {
    Cause.UNDELIVERABLE: Rule(ends_mail=True),
    Cause.REJECTED: Rule(given_up_after=timedelta(hours=1)),
    Cause.DEFERRED: Rule(given_up_after=timedelta(days=4)),
    Cause.QUOTA: Rule(slows_down=True),
    Cause.DROPPED: Rule(slows_down=True, given_up_after=timedelta(days=4)),
    Cause.UNCONFIRMED: Rule(slows_down=True),
    Cause.DOWN: Rule(ends_round=True),
    Cause.SETUP: Rule(ends_round=True),
    Cause.LOGIN: Rule(ends_round=True),
}
_SEVERAL = 3
_MOST_REPEATS = 10  # messages in a row that are rejected as in an earlier round
_MOST_UNCONFIRMED = 3  # copies of one message
_TOLERATED_SHARE = 1 / 5  # of a week's mail that may be missing

Rejection = tuple[Delivery, SendError]


def ends_mail(delivery: Delivery, error: SendError) -> bool:
    is_last_copy = error.cause == Cause.UNCONFIRMED and delivery.unconfirmed + 1 >= _MOST_UNCONFIRMED
    return RULES[error.cause].ends_mail or is_last_copy


def is_given_up(delivery: Delivery, error: SendError, now: datetime) -> bool:
    """Return whether to give up a rejected mail, now that the server has accepted another one after it."""
    limit, since = RULES[error.cause].given_up_after, delivery.refused_since
    return bool(limit and since and now - since >= limit)


@dataclass
class Pace:
    """Tracks the rejections of one round, and decides when to stop trying."""

    outage: SendError | None = None  # what has ended the round
    paused: dict[str, SendError] = field(default_factory=dict)  # by address or @domain, for the rest of the round
    open: list[Rejection] = field(default_factory=list)  # no later message has been accepted yet
    count: int = 0
    _slow: list[str] = field(default_factory=list)  # the addresses of those that slow down, since the last acceptance
    _repeats: int = 0

    def rejected(self, delivery: Delivery, error: SendError) -> None:
        rule, address = RULES[error.cause], delivery.recipient.lower()
        self.count += 1
        self.open.append((delivery, error))
        if rule.slows_down:
            self._slow.append(address)
        elif not (delivery.held_up or delivery.refused_since) and error.codes == codes_of(delivery.server_reply):
            self._repeats += 1
        if rule.slows_down and len(self._slow) >= _SEVERAL:
            if error.stage == "the sender" or len(set(map(_domain, self._slow))) >= _SEVERAL:
                self.outage = error
            self.paused[address if len(set(self._slow[-_SEVERAL:])) == 1 else _domain(address)] = error
        if self._repeats >= _MOST_REPEATS:
            self.outage = error

    def accepted(self, count_at_start: int) -> list[Rejection]:
        """Return the open rejections that came before this message was begun, and so concern only their own mail."""
        earlier = max(len(self.open) - (self.count - count_at_start), 0)
        own, self.open = self.open[:earlier], self.open[earlier:]
        self._slow, self._repeats = [], 0
        return own

    def allows(self, delivery: Delivery) -> bool:
        address = delivery.recipient.lower()
        return not (self.outage or address in self.paused or _domain(address) in self.paused)


def _domain(address: str) -> str:
    return address[address.rfind("@") :]


def is_a_problem(mail: WeekOfMail) -> bool:
    """Judge a week's mail by its outcome. Anything less is a warning."""
    nothing_arrives = not mail.arrived and bool(mail.waiting or mail.missing)
    return nothing_arrives or (mail.missing > _TOLERATED_SHARE * mail.total and mail.missing_addresses >= _SEVERAL)
