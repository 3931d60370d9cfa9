"""Tells a message's own fault from an outage, by what becomes of the messages around it.

A refusal that may concern one message does not end a round, because the server may accept the next. A round ends when
several messages in a row meet our quota, get no answer, or are refused just as they were in an earlier round.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from advisor.mail.faults import Cause, SendError, codes_of
from advisor.store.outbox import Delivery

_SEVERAL = 3  # of the same refusal in a row, which make an outage
_REPEATS = 10  # messages that ask in each later round whether an unclear outage is over

Refused = tuple[Delivery, SendError]


@dataclass
class Refusals:
    """Those of one round. A refusal counts against the service until one of these methods finds it the mail's own."""

    count: int = 0
    open: list[Refused] = field(default_factory=list)  # no message has been accepted since
    outage: SendError | None = None
    _suspected_outage: SendError | None = None
    _accepted_domains: set[str] = field(default_factory=set)
    # By the reply's codes, the possible culprits of each refusal in a row. No two have one in common.
    _witnesses: dict[str, list[set[object]]] = field(default_factory=lambda: defaultdict(list))
    _second_try: dict[int, str] = field(default_factory=dict)  # the codes of the first

    def refused(self, delivery: Delivery, error: SendError) -> bool:
        """Returns whether to give it up: it was refused, other mail passed, and it is refused in the same way."""
        self.count += 1
        if self._second_try.get(delivery.id) == error.codes:
            return True
        self.open.append((delivery, error))
        if _may_be_its_own(error) and (delivery.refused_since or (error.cause == Cause.OWN and self._accepted_domains)):
            return False
        witnesses, culprits = self._witnesses[error.codes], self._possible_culprits(delivery, error)
        if len(witnesses) < _REPEATS and all(map(culprits.isdisjoint, witnesses)):
            witnesses.append(culprits)
        if len(witnesses) >= _SEVERAL:
            self._suspected_outage = error
            repeated = len(witnesses) == _REPEATS and error.codes == codes_of(delivery.server_reply)
            if repeated or error.cause not in (Cause.OWN, Cause.UNCLEAR):
                self.outage = error
        return False

    def accepted(self, delivery: Delivery, count_at_start: int) -> tuple[list[Refused], list[int]]:
        """The server works. Returns the refusals that are their mail's own, and the ids to try once more."""
        self._accepted_domains.add(_domain(delivery))
        self._witnesses.clear()
        self._suspected_outage = None
        if self.count > count_at_start:  # on another connection, a quota may have begun while this was on its way
            return [], []
        own = self._close()
        unclear = {
            mail.id: error.codes
            for mail, error in own
            if error.cause == Cause.UNCLEAR and error.permanent and mail.id not in self._second_try
        }
        self._second_try |= unclear
        return own, list(unclear)

    def ended(self) -> list[Refused]:
        """The refusals that are their mail's own, when no more mail is tried."""
        self.outage = self.outage or self._suspected_outage
        return [] if self.outage else self._close()

    def _possible_culprits(self, delivery: Delivery, error: SendError) -> set[object]:
        """What the server may object to in this message: its address, its organization's text, or its domain."""
        if not _may_be_its_own(error):
            return set()
        culprits: set[object] = {delivery.recipient.lower(), delivery.organization_id or delivery.message_id}
        if self._accepted_domains and _domain(delivery) not in self._accepted_domains:
            culprits.add(_domain(delivery))
        return culprits

    def _close(self) -> list[Refused]:
        own = [(delivery, error) for delivery, error in self.open if self._is_its_own(delivery, error)]
        self.open = []
        return own

    def _is_its_own(self, delivery: Delivery, error: SendError) -> bool:
        named = error.cause == Cause.OWN or (error.stage == "the recipient" and error.permanent)
        return _may_be_its_own(error) and bool(named or self._accepted_domains or delivery.refused_since)


def _may_be_its_own(error: SendError) -> bool:
    return error.cause in (Cause.OWN, Cause.UNCLEAR, Cause.DROPPED) and error.stage != "the sender"


def _domain(delivery: Delivery) -> str:
    return delivery.recipient.rpartition("@")[2].lower()
