"""Classifies why a message was not sent. delivery_rules.py says what follows from each cause."""

import re
from enum import Enum, auto
from typing import Literal

from advisor.errors import MailFailure

Stage = Literal["the sender", "the recipient", "the message"]
_STATUS = re.compile(r"\b[45]\.\d{1,3}\.\d{1,3}\b(?!\.\d)")  # RFC 3463
_OF_THE_RECIPIENT = re.compile(
    r"\b[45]\.(1\.([1-46]|10)|2\.[123])\b|no such (user|mailbox|recipient)|(unknown|invalid) (user|mailbox|recipient)"
    r"|(user|mailbox|recipient) (is )?(unknown|not found|does not exist)|mailbox (is )?(full|(over )?quota)"
)
_OF_THE_MESSAGE = re.compile(r"\b5\.(1\.10?|2\.3|3\.4)\b|message (size|(is )?too (large|big))")
# Many servers hold back their refusal of a sender or client until a recipient is named.
_OUR_NAME = re.compile(
    r"^53[0458]|\b(sender|helo|ehlo|client host|relay(ing| access| not)|to relay|authentication|5\.1\.[78])\b"
)
_THE_CONTENT = re.compile(r"\b5\.6\.\d+\b|\b(spam|content|virus|malware|phishing)\b")
_THE_RATE = re.compile(r"\brate\b|\btoo (fast|quickly|many|much)\b")
# A quota that this misses loses no mail. But a wrong match would hold up other mail, so single words are not enough.
_OUR_QUOTA = re.compile(
    r"\b(daily|hourly|send|sending|sender|submission|relay|outgoing|rate)[ -]?(message )?(quota|limit)|quotaexceeded"
    r"|too many (messages|e?-?mails)|(messages|mails|recipients) per (minute|hour|day)|throttl|\b(5\.4\.5|4\.3\.[12])\b"
)


class Cause(Enum):
    UNDELIVERABLE = auto()  # the server says that this address does not exist, or cannot take this mail
    REJECTED = auto()  # any other 5xx
    DEFERRED = auto()  # any other 4xx, or a reply that blames the rate
    QUOTA = auto()  # the server names a quota, or takes no mail for now
    DROPPED = auto()  # the connection was lost in the middle of this message
    UNCONFIRMED = auto()  # the same, or silence, after the whole message: it may have arrived
    DOWN = auto()  # the server cannot be reached
    SETUP = auto()  # the sender, certificate or scheme is wrong
    LOGIN = auto()  # the login is wrong, and trying too often could lock the account


class SendError(Exception):
    def __init__(self, cause: Cause, message: str, reply: str | None = None, stage: Stage | None = None) -> None:
        super().__init__(message)
        self.cause, self.stage = cause, stage
        self.failure = MailFailure(message, reply)
        self.codes = codes_of(reply)


def codes_of(reply: str | None) -> str:
    """Return a reply's codes, such as "550 5.7.1". Unlike its text, they stay the same when it is repeated."""
    return " ".join([reply[:3], *_STATUS.findall(reply)[:1]]) if reply else ""


def refusal(server: str, stage: Stage, code: int, text: str, recipient: str) -> SendError:
    reply = f"{code} {text}"
    words = _without_names(reply, recipient)
    cause = _cause(stage, code, words)
    names_us = cause == Cause.SETUP or (stage == "the recipient" and bool(_OUR_NAME.search(words)))
    hint = (
        ". Check mail.sender, any mail.bounce_address, and the login and TLS in mail.url"
        if names_us and code >= 500
        else ""
    )
    return SendError(cause, f"{server} refused {stage}: {reply}{hint}", reply, stage)


def _without_names(reply: str, recipient: str) -> str:
    """Return a reply in lower case, without the addresses, links and domain that it quotes."""
    domain = re.escape(recipient.rpartition("@")[2].lower())
    return re.sub(rf"\S*(@|://|{domain})\S*", "", reply.lower())


def _cause(stage: Stage, code: int, words: str) -> Cause:
    if code < 400:  # out of step
        return Cause.DROPPED
    if stage == "the sender":  # the server does not know the message yet
        return Cause.QUOTA if code < 500 or re.search("quota|limit", words) else Cause.SETUP
    # Servers use a recipient's status codes for other causes too, so the words come first.
    blames_us = any(blame.search(words) for blame in (_OUR_NAME, _THE_CONTENT, _THE_RATE, _OUR_QUOTA))
    names_the_mail = (stage == "the recipient" and _OF_THE_RECIPIENT.search(words)) or _OF_THE_MESSAGE.search(words)
    if names_the_mail and not blames_us:
        return Cause.UNDELIVERABLE if code >= 500 else Cause.DEFERRED
    if _OUR_QUOTA.search(words):
        return Cause.QUOTA
    return Cause.REJECTED if code >= 500 and not _THE_RATE.search(words) else Cause.DEFERRED


def printable(reply: str | bytes, *secrets: str) -> str:
    """Return a server's reply without secrets and control characters, for a log."""
    text = reply if isinstance(reply, str) else reply.decode(errors="replace")
    for secret in filter(None, secrets):
        text = text.replace(secret, "***")
    text = re.sub(r"[A-Za-z0-9+/=_-]{80,}", "***", text)  # a part of a long token
    return "".join(sign if sign.isprintable() else " " for sign in text)[:300]
