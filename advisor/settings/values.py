"""The kinds of value that settings hold, each with its check."""

import re
from email.utils import getaddresses
from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
)

from fetchers.tables.numbers import number

SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
LOOPBACK = ("localhost", "127.0.0.1", "::1")
HOST_NAME = re.compile(r"([a-z0-9-]{1,63}\.)+[a-z][a-z0-9-]{1,62}", re.IGNORECASE | re.ASCII)
_ADDRESS = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+", re.ASCII)


def between(low: float, high: float, whole: bool = False, words: dict[str, float] | None = None) -> Any:
    """Return a validator for a number as people type it. Floats arrive as text, since 250.000 may mean 250000."""

    def within(value: float) -> bool:
        return low <= value <= high and (not whole or value == int(value))

    def read(value: Any, info: ValidationInfo) -> float:
        word = (words or {}).get(str(value).lower())
        result = number(value, info.data.get("decimal"), within) if word is None else word
        if not within(result):
            raise ValueError(f"must be a {'whole ' * whole}number from {low:g} to {high:g}, not {value}")
        return int(result) if whole else result

    return BeforeValidator(read)


def _mailbox(text: str) -> str:
    """Validate a mailbox, and convert its domain to ASCII as mail servers need it."""
    if not text:
        return text
    found = getaddresses([text])
    address = found[0][1] if len(found) == 1 else ""
    if not address.partition("@")[0].isascii():
        raise ValueError("has a letter such as ü before the @, which many mail servers cannot take")
    in_ascii = address if address.isascii() else _with_ascii_domain(address)
    # The parser joins words into an address if the brackets are missing.
    if not (text.isprintable() and address in text and _ADDRESS.fullmatch(in_ascii)):
        raise ValueError("must be one mail address, such as Occupancy Advisor <advisor@example.org>")
    before, _, after = text.rpartition(address)
    return before + in_ascii + after


def _with_ascii_domain(address: str) -> str:
    from email_validator import EmailNotValidError, validate_email

    try:
        return validate_email(address, check_deliverability=False, test_environment=True).ascii_email or ""
    except EmailNotValidError:
        return ""


def _split(url: str, schemes: tuple[str, ...], example: str) -> str:
    # The value is never quoted back: it may hold a password.
    try:
        parts = urlsplit(url)
        valid = parts.scheme in schemes and bool((parts.hostname or "").encode("idna")) and parts.port != 0
        valid = valid and not (parts.scheme in SMTP_PORTS and (parts.path.strip("/") or parts.query or parts.fragment))
    except ValueError:
        valid = False
    if not valid:
        raise ValueError(f"must look like {example}. In a password, write / ? # as %2F %3F %23")
    return url


def web_url(url: str) -> str:
    return url and _split(url, ("http", "https"), "https://example.org/path")


def secret_url(url: str) -> str:
    """Validate a URL that a secret may be sent to."""
    parts = urlsplit(_split(url, ("http", "https"), "https://example.org/token"))
    if parts.scheme == "http" and parts.hostname not in LOOPBACK:
        raise ValueError("must begin with https://, or the secret would travel unencrypted")
    return url


def host_name(text: str) -> str:
    if text and not HOST_NAME.fullmatch(text):
        raise ValueError("must be a full host name, such as advisor.example.org")
    return text


def mail_url(url: str) -> str:
    if url.startswith("file:"):
        return url
    return _split(
        url,
        tuple(SMTP_PORTS),
        "smtp://host:port, smtp+starttls://user:password@host, smtps://… or file:FOLDER",
    )


Lower = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)
Mailbox = Annotated[str, AfterValidator(_mailbox)]
WebUrl = Annotated[str, AfterValidator(web_url)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True, coerce_numbers_to_str=True)
