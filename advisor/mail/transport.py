"""Hands a finished message to an SMTP server or a folder, and says whose fault a failure is."""

import base64
import os
import re
import smtplib
import ssl
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path
from typing import Protocol
from urllib.parse import unquote, urlsplit

from advisor.settings.mail import MailSettings
from advisor.settings.values import SMTP_PORTS

# Many servers hold back their refusal of a sender or client until a recipient is named.
_ABOUT_US = re.compile(
    r"relay(ing)? (access )?(is )?(denied|not)|(unable|not permitted|not allowed) to relay"
    r"|sender (address|verify|rejected)"
    r"|client host|authentication required|not authenticated|sendasdenied|not verified|\b5\.1\.[78]\b",
    re.IGNORECASE,
)


class Fault(Enum):
    REFUSED = auto()  # this message, for good
    LATER = auto()  # this message, for now
    DROPPED = auto()  # the connection, in the middle of this message
    DOWN = auto()  # the server
    SETUP = auto()  # login, sender or certificate: the operator's to mend


class SendError(Exception):
    def __init__(self, fault: Fault, message: str) -> None:
        super().__init__(message)
        self.fault = fault


class Transport(Protocol):
    def send(self, recipient: str, message_id: str, message: bytes) -> None: ...
    def close(self) -> None: ...


def transport_for(settings: MailSettings) -> Transport:
    return Folder(settings.folder) if settings.folder else Smtp(settings)


class Folder:
    """Writes .eml files, named after the Message-ID so that a repeat replaces its first copy."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def path(self, recipient: str, message_id: str) -> Path:
        return self._folder / f"{re.sub(r'[^A-Za-z0-9@+-]', '_', recipient)[:100]}-{message_id[1:17]}.eml"

    def send(self, recipient: str, message_id: str, message: bytes) -> None:
        path = self.path(recipient, message_id)
        try:
            self._folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            with path.with_suffix(".part").open("wb") as stream:
                stream.write(message)
                stream.flush()
                os.fsync(stream.fileno())
            path.with_suffix(".part").replace(path)
        except OSError as error:
            raise SendError(Fault.SETUP, f"cannot write to {self._folder}: {error.strerror}") from None

    def close(self) -> None:
        """A folder holds nothing open."""


class Smtp:
    """One connection, kept for as long as the server keeps it."""

    def __init__(self, settings: MailSettings) -> None:
        self._settings, self._url = settings, urlsplit(settings.url)
        self._host, self._port = self._url.hostname or "", self._url.port or SMTP_PORTS[self._url.scheme]
        self._server = f"{self._host}:{self._port}"
        self._smtp: smtplib.SMTP | None = None

    def send(self, recipient: str, message_id: str, message: bytes) -> None:
        smtp = self._address(recipient)
        try:
            try:
                code, text = smtp.data(message)
            except smtplib.SMTPDataError as error:
                code, text = error.smtp_code, _bytes(error.smtp_error)
        except OSError as error:
            # It may have arrived, so it is not repeated at once.
            raise self._dropped(error) from None
        self._check(code, text, "the message")

    def _address(self, recipient: str) -> smtplib.SMTP:
        """MAIL and RCPT. Nothing has been handed over yet, so a connection that has gone stale is replaced."""
        reused = self._smtp is not None
        smtp = self._smtp = self._smtp or self._connect()
        try:
            try:
                self._check(*smtp.mail(self._settings.sender_address), "the sender")
                self._check(*smtp.rcpt(recipient), "the recipient")
            except OSError as error:
                raise self._dropped(error) from None
        except SendError as error:
            if reused and error.fault == Fault.DROPPED:
                return self._address(recipient)
            raise
        return smtp

    def _check(self, code: int, reply: bytes, about: str) -> None:
        if 200 <= code < 300:
            return
        said = f"{self._server} refused {about}: {code} {self._clean(reply)}"
        if code == 421 or code < 400:
            self._abandon()
            raise SendError(Fault.DROPPED, said)
        try:
            if self._smtp:
                self._smtp.rset()
        except OSError:
            self._abandon()
        if code < 500:
            raise SendError(Fault.LATER, said)
        if about == "the sender" or code in (530, 534, 535, 538):
            raise SendError(Fault.SETUP, f"{said}. Check mail.sender, and the login and TLS in mail.url")
        raise SendError(Fault.LATER if _ABOUT_US.search(said) else Fault.REFUSED, said)

    def _connect(self) -> smtplib.SMTP:
        scheme, timeout, name = self._url.scheme, self._settings.timeout_seconds, self._settings.domain
        context = self._tls() if scheme != "smtp" else None
        try:
            if scheme == "smtps":
                self._smtp = smtplib.SMTP_SSL(self._host, self._port, name, timeout=timeout, context=context)
            else:
                self._smtp = smtplib.SMTP(self._host, self._port, name, timeout=timeout)
            if scheme == "smtp+starttls":
                self._smtp.starttls(context=context)
            self._smtp.ehlo_or_helo_if_needed()
            if self._url.username:
                self._log_in(self._smtp)
            return self._smtp
        except (OSError, SendError) as error:
            self._abandon()
            raise (error if isinstance(error, SendError) else self._explain(error)) from None

    def _tls(self) -> ssl.SSLContext:
        try:
            return ssl.create_default_context(cafile=self._settings.ca_file or None)
        except OSError as error:
            raise SendError(Fault.SETUP, f"mail.ca_file cannot be read: {error.strerror}") from None

    def _log_in(self, smtp: smtplib.SMTP) -> None:
        user, password = unquote(self._url.username or ""), unquote(self._url.password or "")
        if self._url.scheme == "smtp" and self._host not in ("localhost", "127.0.0.1", "::1"):
            raise SendError(
                Fault.SETUP, "smtp:// would send the password unencrypted; use smtp+starttls:// or smtps://"
            )
        if (user + password).isascii():
            smtp.login(user, password)
            return
        # smtplib can only encode ASCII; RFC 4616 says UTF-8.
        code, text = smtp.docmd("AUTH", "PLAIN " + base64.b64encode(f"\0{user}\0{password}".encode()).decode())
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, text)

    def _explain(self, error: OSError) -> SendError:
        server = self._server
        if isinstance(error, ssl.SSLCertVerificationError):
            why = f"the certificate of {server} is not trusted: {error.verify_message}. For an own CA, set mail.ca_file"
            return SendError(Fault.SETUP, why)
        if isinstance(error, ssl.SSLError) and not isinstance(error, ssl.SSLEOFError):
            return SendError(
                Fault.SETUP, f"TLS with {server} failed ({error.reason}); does this port want smtp+starttls://?"
            )
        if isinstance(error, smtplib.SMTPResponseException):
            what = "the login" if isinstance(error, smtplib.SMTPAuthenticationError) else "the connection"
            said = f"{server} refused {what}: {error.smtp_code} {self._clean(_bytes(error.smtp_error))}"
            if error.smtp_code < 500:
                return SendError(Fault.DOWN, said)
            return SendError(Fault.SETUP, f"{said}. Check the user and password in mail.url")
        if isinstance(error, smtplib.SMTPException) and not isinstance(error, smtplib.SMTPServerDisconnected):
            return SendError(Fault.SETUP, f"{server}: {error} Check the scheme and port in mail.url")
        return SendError(
            Fault.DOWN, f"cannot connect to {server}: {error.strerror or error}. Is it up, on this port and scheme?"
        )

    def _dropped(self, error: OSError) -> SendError:
        self._abandon()
        return SendError(Fault.DROPPED, f"the connection to {self._server} was lost: {error.strerror or error}")

    def _clean(self, reply: bytes) -> str:
        text = "".join(sign if sign.isprintable() else " " for sign in reply.decode(errors="replace"))
        password = unquote(self._url.password or "")
        return (text.replace(password, "***") if password else text)[:300]

    def _abandon(self) -> None:
        if self._smtp:
            self._smtp.close()
        self._smtp = None

    def close(self) -> None:
        if self._smtp:
            with suppress(OSError):
                self._smtp.quit()
        self._abandon()


def _bytes(reply: str | bytes) -> bytes:
    return reply.encode() if isinstance(reply, str) else reply
