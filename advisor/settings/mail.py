"""The sections [mail] and [mail.oauth]."""

from email.utils import parseaddr
from pathlib import Path
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    Field,
    model_validator,
)

from advisor.settings.values import Mailbox, Section, between, host_name, mail_url, secret_url


class OAuthSettings(Section):
    token_url: Annotated[str, AfterValidator(secret_url)] = Field(repr=False)
    client_id: str = Field(min_length=1)
    client_secret: str = Field(default="", repr=False)
    scope: str = ""
    refresh_token: str = Field(default="", repr=False)

    @model_validator(mode="after")
    def _has_a_secret(self) -> Self:
        if not (self.client_secret or self.refresh_token):
            raise ValueError("needs a client_secret or a refresh_token")
        return self


class MailSettings(Section):
    url: Annotated[str, AfterValidator(mail_url)] = Field(repr=False)
    sender: Annotated[Mailbox, Field(min_length=1)] = "Occupancy Advisor <advisor@localhost>"
    reply_to: Mailbox = ""
    bounce_address: Mailbox = ""
    operator: Mailbox = ""
    per_minute: Annotated[float, between(0, 1e6)] = 0  # 0: as fast as the server takes them
    connections: Annotated[int, between(1, 16, whole=True)] = 1
    timeout_seconds: Annotated[float, between(0.1, 300)] = 30  # RFC 5321, section 4.5.3.2
    confirm_seconds: Annotated[float, between(0.1, 3600)] = 600  # RFC 5321, section 4.5.3.2.6
    ca_file: str = ""
    hostname: Annotated[str, AfterValidator(host_name)] = ""
    oauth: OAuthSettings | None = None

    @property
    def sender_address(self) -> str:
        return parseaddr(self.sender)[1]

    @property
    def envelope_sender(self) -> str:
        return parseaddr(self.bounce_address or self.sender)[1]

    @property
    def operator_address(self) -> str:
        return parseaddr(self.operator)[1]

    @property
    def domain(self) -> str:
        return self.sender_address.rpartition("@")[2]

    @property
    def folder(self) -> Path | None:
        return Path(self.url.removeprefix("file:")) if self.url.startswith("file:") else None

    @property
    def destination(self) -> str:
        """Return where mail goes, without the login."""
        url = urlsplit(self.url)
        return f"the folder {self.folder}" if self.folder else f"{url.scheme}://{url.netloc.rpartition('@')[2]}"
