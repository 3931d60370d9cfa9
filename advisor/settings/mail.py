"""The section [mail]."""

from email.utils import parseaddr
from pathlib import Path
from typing import Annotated

from pydantic import (
    AfterValidator,
    Field,
)

from advisor.settings.values import Mailbox, Section, between, mail_url


class MailSettings(Section):
    url: Annotated[str, AfterValidator(mail_url)] = Field(repr=False)
    sender: Annotated[Mailbox, Field(min_length=1)] = "Occupancy Advisor <advisor@localhost>"
    operator: Mailbox = ""
    per_minute: Annotated[float, between(0, 1e6)] = 0  # 0: as fast as the server takes them
    connections: Annotated[int, between(1, 16, whole=True)] = 1
    timeout_seconds: Annotated[float, between(0.1, 60)] = 30
    ca_file: str = ""

    @property
    def sender_address(self) -> str:
        return parseaddr(self.sender)[1]

    @property
    def operator_address(self) -> str:
        return parseaddr(self.operator)[1]

    @property
    def domain(self) -> str:
        return self.sender_address.rpartition("@")[2]

    @property
    def folder(self) -> Path | None:
        return Path(self.url.removeprefix("file:")) if self.url.startswith("file:") else None
