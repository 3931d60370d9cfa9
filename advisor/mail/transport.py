"""Hands a finished message to an SMTP server or a folder."""

import os
import re
import selectors
import smtplib
import socket
import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Protocol
from urllib.parse import urlsplit

from advisor.mail.faults import Cause, SendError, Stage, refusal
from advisor.mail.login import Login, only_oauth
from advisor.mail.replies import SmtpConnection, SmtpsConnection
from advisor.settings.mail import MailSettings
from advisor.settings.values import HOST_NAME, SMTP_PORTS

_NO_REAL_NAME = re.compile(r"^localhost|\.(local|localdomain|internal|lan|arpa)$", re.IGNORECASE)
_CLOSING = 421
_LOOK_UP_EVERY = 0.25  # seconds, while a confirmation is awaited

# Called again and again while the server holds back its confirmation. Returns whether there is time for a long wait.
Waiting = Callable[[], bool]


class Transport(Protocol):
    def send(self, recipient: str, message_id: str, message: bytes, waiting: Waiting = ...) -> None: ...
    def close(self) -> None: ...


def transport_for(settings: MailSettings, login: Login) -> Transport:
    return Folder(settings.folder) if settings.folder else Smtp(settings, login)


class Folder:
    """Writes .eml files, named after the Message-ID so that a repeat replaces its first copy."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, recipient: str, message_id: str) -> Path:
        return self._folder / f"{re.sub(r'[^A-Za-z0-9@+-]', '_', recipient)[:100]}-{message_id[1:17]}.eml"

    def send(self, recipient: str, message_id: str, message: bytes, waiting: Waiting = lambda: True) -> None:
        path = self.path(recipient, message_id)
        try:
            self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            with path.with_suffix(".part").open("wb") as stream:
                stream.write(message)
                stream.flush()
                os.fsync(stream.fileno())
            path.with_suffix(".part").replace(path)
        except OSError as error:
            raise SendError(Cause.SETUP, f"cannot write to {self._folder}: {error.strerror}") from None

    def close(self) -> None:
        """Do nothing, because a folder has no connection to close."""


class Smtp:
    """Sends over one SMTP connection, which stays open for as long as the server allows."""

    def __init__(self, settings: MailSettings, login: Login) -> None:
        self._settings, self._login, self._url = settings, login, urlsplit(settings.url)
        self._host, self._port = self._url.hostname or "", self._url.port or SMTP_PORTS[self._url.scheme]
        self._server = f"{self._host}:{self._port}"
        self._smtp: smtplib.SMTP | None = None
        self._carried = 0  # messages on this connection

    def send(self, recipient: str, message_id: str, message: bytes, waiting: Waiting = lambda: True) -> None:
        reused, used = self._smtp is not None, self._carried > 0
        try:
            self._hand_over(recipient, message, waiting)
        except SendError as error:
            # Servers limit the messages of one connection, and the age of its login. A new one has neither problem.
            limited = used and error.cause in (Cause.REJECTED, Cause.DEFERRED, Cause.QUOTA, Cause.SETUP)
            # Servers also close idle connections. If that happens later in the dialogue, the message may have been
            # delivered.
            closed = reused and self._smtp is None and error.stage in ("the sender", "the recipient")
            if not (limited or closed):
                raise
            self.close()
            self._hand_over(recipient, message, waiting)
        self._carried += 1

    def _hand_over(self, recipient: str, message: bytes, waiting: Waiting) -> None:
        """Send the message's data. smtplib's `data` is not used, because the confirmation needs a longer timeout."""
        smtp = self._smtp = self._smtp or self._connect()
        self._ask("the sender", recipient, partial(smtp.mail, self._settings.envelope_sender))
        self._ask("the recipient", recipient, partial(smtp.rcpt, recipient))
        self._ask("the message", recipient, partial(smtp.docmd, "DATA"), expected=3)
        try:
            smtp.send(_with_final_dot(message))
        except OSError as error:
            raise self._dropped("the message", error) from None
        try:
            self._await_reply(smtp, waiting)
            code, text = smtp.getreply()
        except OSError as error:
            self._abandon()
            why = f"{self._server} took the whole message, but did not confirm it: {error.strerror or error}"
            raise SendError(Cause.UNCONFIRMED, why) from None
        self._check("the message", recipient, code, text)

    def _await_reply(self, smtp: smtplib.SMTP, waiting: Waiting) -> None:
        assert smtp.sock
        began = time.monotonic()
        deadline = began + self._settings.confirm_seconds
        with selectors.DefaultSelector() as selector:
            selector.register(smtp.sock, selectors.EVENT_READ)
            while not selector.select(_LOOK_UP_EVERY):
                if not waiting():
                    deadline = min(deadline, time.monotonic() + self._settings.timeout_seconds)
                if time.monotonic() >= deadline:
                    raise TimeoutError(f"no reply in {time.monotonic() - began:.0f} seconds")

    def _ask(self, stage: Stage, recipient: str, command: Callable[[], tuple[int, bytes]], expected: int = 2) -> None:
        try:
            code, reply = command()
        except OSError as lost:
            raise self._dropped(stage, lost) from None
        self._check(stage, recipient, code, reply, expected)

    def _check(self, stage: Stage, recipient: str, code: int, reply: bytes, expected: int = 2) -> None:
        """Raise an error unless the reply's code begins with the digit `expected`."""
        if code // 100 == expected:
            return
        assert self._smtp
        error = refusal(self._server, stage, code, self._login.clean(reply), recipient)
        if error.cause == Cause.SETUP and not self._login.accepted and (hint := only_oauth(self._smtp)):
            error = SendError(Cause.SETUP, f"{self._server} {hint}")
        try:
            if error.cause == Cause.DROPPED or code == _CLOSING:
                self._abandon()
            else:
                self._smtp.rset()
        except OSError:
            self._abandon()
        raise error

    def _connect(self) -> smtplib.SMTP:
        scheme, timeout = self._url.scheme, self._settings.timeout_seconds
        name = self._settings.hostname or _own_name(self._settings.domain)
        context = self._tls() if scheme != "smtp" else None
        try:
            if scheme == "smtps":
                self._smtp = SmtpsConnection(self._host, self._port, name, timeout=timeout, context=context)
            else:
                self._smtp = SmtpConnection(self._host, self._port, name, timeout=timeout)
            self._smtp.local_hostname = name or _address_literal(self._smtp)
            if scheme == "smtp+starttls":
                self._smtp.starttls(context=context)
            self._smtp.ehlo_or_helo_if_needed()
            self._login.perform(self._smtp, self._server)
            return self._smtp
        except (OSError, SendError) as error:
            self._abandon()
            raise (error if isinstance(error, SendError) else self._explain(error)) from None

    def _tls(self) -> ssl.SSLContext:
        try:
            return ssl.create_default_context(cafile=self._settings.ca_file or None)
        except OSError as error:
            raise SendError(Cause.SETUP, f"mail.ca_file cannot be read: {error.strerror}") from None

    def _explain(self, error: OSError) -> SendError:
        server = self._server
        if isinstance(error, ssl.SSLCertVerificationError):
            why = f"the certificate of {server} is not trusted: {error.verify_message}. For an own CA, set mail.ca_file"
            return SendError(Cause.SETUP, why)
        if isinstance(error, ssl.SSLError) and not isinstance(error, ssl.SSLEOFError):
            return SendError(
                Cause.SETUP, f"TLS with {server} failed ({error.reason}); does this port want smtp+starttls://?"
            )
        if isinstance(error, smtplib.SMTPResponseException):
            reply = f"{error.smtp_code} {self._login.clean(error.smtp_error)}"
            said = f"{server} refused the connection: {reply}"
            if error.smtp_code < 500:
                return SendError(Cause.DOWN, said, reply=reply)
            return SendError(Cause.SETUP, f"{said}. Check mail.url and mail.hostname", reply=reply)
        if isinstance(error, smtplib.SMTPException) and not isinstance(error, smtplib.SMTPServerDisconnected):
            return SendError(Cause.SETUP, f"{server}: {error} Check the scheme and port in mail.url")
        return SendError(
            Cause.DOWN, f"cannot connect to {server}: {error.strerror or error}. Is it up, on this port and scheme?"
        )

    def _dropped(self, stage: Stage, error: OSError) -> SendError:
        self._abandon()
        why = f"the connection to {self._server} was lost: {error.strerror or error}"
        return SendError(Cause.DROPPED, why, stage=stage)

    def _abandon(self) -> None:
        if self._smtp:
            self._smtp.close()
        self._smtp, self._carried = None, 0

    def close(self) -> None:
        if self._smtp:
            with suppress(OSError):
                self._smtp.quit()
        self._abandon()


def _with_final_dot(message: bytes) -> bytes:
    """Return the data with the final dot. A dot that begins a line is doubled (RFC 5321, section 4.5.2)."""
    return message.replace(b"\n.", b"\n..").removesuffix(b"\r\n") + b"\r\n.\r\n"


@cache
def _own_name(senders_domain: str) -> str:
    """Return this machine's name for EHLO. Servers reject localhost, and a name without a domain."""
    names = (socket.getfqdn(), senders_domain)
    return next((name for name in names if HOST_NAME.fullmatch(name) and not _NO_REAL_NAME.search(name)), "")


def _address_literal(smtp: smtplib.SMTP) -> str:
    """Return the address literal that RFC 5321 requires of a machine without a name."""
    address = smtp.sock.getsockname()[0] if smtp.sock else "127.0.0.1"
    return f"[IPv6:{address}]" if ":" in address else f"[{address}]"
