"""Logs in to the mail server, with a password or by OAuth 2."""

import base64
import smtplib
import threading
from collections.abc import Callable
from urllib.parse import unquote, urlsplit

from advisor.mail.faults import Cause, SendError, printable
from advisor.mail.oauth import Tokens
from advisor.settings.mail import MailSettings
from advisor.settings.values import LOOPBACK

_WITH_PASSWORD = {"PLAIN", "LOGIN", "CRAM-MD5"}
_LONGEST_COMMAND = 510  # RFC 4954: a longer first response waits for the server's prompt


class Login:
    """Logs in the connections of one delivery run, one at a time, so that a wrong secret is tried only once."""

    def __init__(self, settings: MailSettings, refresh_token: str, keep_token: Callable[[str], None]) -> None:
        self._url = urlsplit(settings.url)
        self._user, self._password = unquote(self._url.username or ""), unquote(self._url.password or "")
        self.tokens = settings.oauth and Tokens(settings.oauth, settings, refresh_token, keep_token)
        if self.tokens:
            self._user = self._user or settings.sender_address
        self._turn, self._sent = threading.Lock(), ""
        self.refused: SendError | None = None
        self.accepted = False

    def clean(self, reply: str | bytes) -> str:
        return printable(reply, self._sent, self._password, *(self.tokens.secrets if self.tokens else ()))

    def perform(self, smtp: smtplib.SMTP, server: str) -> None:
        offered = _offered(smtp)
        if not self._user:
            return
        if self._url.scheme == "smtp" and self._url.hostname not in LOOPBACK:
            raise SendError(Cause.SETUP, "smtp:// would send the secret unencrypted; use smtp+starttls:// or smtps://")
        if self.tokens and "XOAUTH2" not in offered:
            raise SendError(Cause.SETUP, f"{server} does not offer XOAUTH2. Check mail.url, or remove [mail.oauth]")
        if not self.tokens and (hint := only_oauth(smtp)):
            raise SendError(Cause.SETUP, f"{server} {hint}")
        with self._turn:
            if self.refused:
                raise self.refused
            try:
                code, text = self._with_token(smtp, self.tokens) if self.tokens else self._with_password(smtp, offered)
                if code not in (235, 503):
                    raise self._refusal(server, code, text, "XOAUTH2" in offered)
            except SendError as error:
                self.refused = error if error.cause == Cause.LOGIN else None
                raise
            self.accepted = True

    def _refusal(self, server: str, code: int, text: bytes, offers_oauth: bool) -> SendError:
        reply = f"{code} {self.clean(text)}"
        said = f"{server} refused the login: {reply}"
        if code < 500:
            return SendError(Cause.DOWN, said, reply=reply)
        if self.tokens:
            hint = f"Check the scope in [mail.oauth], and that {self._user} may send"
        else:
            hint = "Check the user and password in mail.url"
            hint += "; if password logins are turned off, set up OAuth in [mail.oauth]" * offers_oauth
        return SendError(Cause.LOGIN, f"{said}. {hint}", reply=reply)

    def _with_password(self, smtp: smtplib.SMTP, offered: set[str]) -> tuple[int, bytes]:
        """Log in with a single mechanism. smtplib's `login` would retry a wrong password with each, and only encodes
        ASCII.
        """
        if "PLAIN" in offered:
            return self._authenticate(smtp, "PLAIN", f"\0{self._user}\0{self._password}")
        if "LOGIN" in offered:
            reply = smtp.docmd("AUTH", "LOGIN")
            for answer in (self._user, self._password):
                reply = smtp.docmd(self._encoded(answer)) if reply[0] == 334 else reply
            return reply
        try:
            return smtp.login(self._user, self._password)
        except smtplib.SMTPAuthenticationError as error:
            return error.smtp_code, self.clean(error.smtp_error).encode()

    def _with_token(self, smtp: smtplib.SMTP, tokens: Tokens) -> tuple[int, bytes]:
        def attempt() -> tuple[int, bytes]:
            return self._authenticate(smtp, "XOAUTH2", f"user={self._user}\1auth=Bearer {tokens.token}\1\1")

        # A token can be revoked before it expires.
        if tokens.at_hand and (reply := attempt())[0] == 235:
            return reply
        tokens.renew()
        return attempt()

    def _authenticate(self, smtp: smtplib.SMTP, mechanism: str, response: str) -> tuple[int, bytes]:
        command = f"AUTH {mechanism} {self._encoded(response)}"
        if len(command) > _LONGEST_COMMAND and smtp.docmd("AUTH", mechanism)[0] == 334:
            command = self._sent
        reply = smtp.docmd(command)
        return smtp.docmd("") if reply[0] == 334 else reply  # Gmail gives its refusal after an empty line

    def _encoded(self, response: str) -> str:
        self._sent = base64.b64encode(response.encode()).decode()
        return self._sent


def only_oauth(smtp: smtplib.SMTP) -> str:
    """Return a hint if the server is known to accept no password, or else an empty string."""
    offered = _offered(smtp)
    takes_only_tokens = offered & {"XOAUTH2", "OAUTHBEARER"} and not offered & _WITH_PASSWORD
    return "takes only OAuth logins, and no password. Set up [mail.oauth]" if takes_only_tokens else ""


def _offered(smtp: smtplib.SMTP) -> set[str]:
    return set(smtp.esmtp_features.get("auth", "").upper().replace("=", " ").split())
