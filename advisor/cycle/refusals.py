"""Tells a message's own fault from an outage, by what becomes of the messages around it."""

from dataclasses import dataclass, field

from advisor.mail.faults import Cause, SendError
from advisor.store.outbox import Delivery

_SEVERAL = 3  # of the same refusal in a row, which make an outage
_MANY = 20  # the same for named recipients, of which any list has a few bad ones
_NAMED = (Cause.OWN, Cause.RECIPIENT)

Refused = tuple[Delivery, SendError]


@dataclass
class Refusals:
    """Those of one round. A refusal counts against the service until one of these methods finds it the mail's own."""

    open: list[Refused] = field(default_factory=list)  # since the last message that was accepted
    outage: SendError | None = None
    _any_accepted: bool = False
    _in_a_row: set[object] = field(default_factory=set)  # who has met the latest refusal
    _latest: SendError | None = None
    _second_try: dict[int, SendError] = field(default_factory=dict)

    def refused(self, delivery: Delivery, error: SendError) -> bool:
        """Returns whether to give it up: it was refused, other mail passed, and it is refused in the same way."""
        if (first := self._second_try.get(delivery.id)) and first.kind == error.kind:
            return True
        self.open.append((delivery, error))
        if _known_to_be_refused(delivery, error):
            return False
        if not self._latest or self._latest.kind != error.kind:
            self._in_a_row = set()
        self._latest = error
        # One office's addresses share their fate, so they are one witness.
        office = delivery.organization_id if error.stage == "the recipient" else None
        self._in_a_row.add(office or delivery.message_id)
        if len(self._in_a_row) >= _SEVERAL and error.cause not in _NAMED:
            self.outage = error
        return False

    def accepted(self) -> tuple[list[Refused], list[Delivery]]:
        """The server works. Returns the refusals that are their mail's own, and the messages to try once more."""
        self._any_accepted = True
        if self.outage:  # another connection's message was already on its way
            return [], []
        unclear = [
            refusal
            for refusal in self.open
            if refusal[1].cause == Cause.REFUSED and refusal[0].id not in self._second_try
        ]
        self._second_try |= {delivery.id: error for delivery, error in unclear}
        return self._close(), [delivery for delivery, _ in unclear]

    def ended(self) -> list[Refused]:
        """The refusals that are their mail's own, when no more mail is ready."""
        if len(self._in_a_row) >= (_MANY if self._any_accepted else _SEVERAL):
            self.outage = self.outage or self._latest  # a server that knows nobody
        return [] if self.outage else self._close()

    def _close(self) -> list[Refused]:
        own = [(delivery, error) for delivery, error in self.open if self._is_its_own(delivery, error)]
        self.open, self._in_a_row = [], set()
        return own

    def _is_its_own(self, delivery: Delivery, error: SendError) -> bool:
        if error.cause == Cause.REFUSED:
            return error.stage == "the recipient" or self._any_accepted or _known_to_be_refused(delivery, error)
        return error.cause in _NAMED


def _known_to_be_refused(delivery: Delivery, error: SendError) -> bool:
    """From an earlier round. That it is refused again says nothing about the server."""
    return delivery.refused_since is not None and error.cause in (*_NAMED, Cause.REFUSED)
