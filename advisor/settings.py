"""What can be set, its range and its default."""

import re
from dataclasses import fields
from email.utils import getaddresses, parseaddr
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    model_validator,
)

from advisor.model.profile import BETAS
from fetchers.errors import closest
from fetchers.feeds import FEEDS, Feed
from fetchers.options import TableOptions
from fetchers.tables.numbers import number

SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_ADDRESS = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+", re.ASCII)


def _number(low: float, high: float, whole: bool = False, words: dict[str, float] | None = None) -> Any:
    """A number as people type it. The file's floats arrive as text, since 250.000 may mean 250000."""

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
    found = getaddresses([text])
    if text and (not text.isprintable() or len(found) != 1 or not _ADDRESS.fullmatch(found[0][1])):
        raise ValueError("must be one mail address, such as Occupancy Advisor <advisor@example.org>")
    return text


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


def _web_url(url: str) -> str:
    return url and _split(url, ("http", "https"), "https://example.org/path")


def _mail_url(url: str) -> str:
    if url.startswith("file:"):
        return url
    return _split(
        url,
        tuple(SMTP_PORTS),
        "smtp://host:port, smtp+starttls://user:password@host, smtps://… or file:FOLDER",
    )


Lower = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)
Mailbox = Annotated[str, AfterValidator(_mailbox)]
WebUrl = Annotated[str, AfterValidator(_web_url)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True, coerce_numbers_to_str=True)


class MailSettings(Section):
    url: Annotated[str, AfterValidator(_mail_url)] = Field(repr=False)
    sender: Annotated[Mailbox, Field(min_length=1)] = "Occupancy Advisor <advisor@localhost>"
    operator: Mailbox = ""
    per_minute: Annotated[float, _number(0, 1e6)] = 0  # 0: as fast as the server takes them
    connections: Annotated[int, _number(1, 16, whole=True)] = 1
    timeout_seconds: Annotated[float, _number(0.1, 60)] = 30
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


class WebSettings(Section):
    signup: bool = False
    metrics_token: str = Field(default="", repr=False)
    proxies: Annotated[int, _number(0, 5, whole=True)] = 0
    requests_per_minute: Annotated[int, _number(1, 1e9, whole=True)] = 600
    link_days: Annotated[int, _number(1, 365, whole=True)] = 30


class SourceSettings(Section):
    kind: Annotated[str, Lower]
    url: str = Field(repr=False)
    decimal: Literal[".", ","] | None = None  # before the numbers, which it helps to read
    fallback: Annotated[str, Lower] = ""
    multiplier: Annotated[float, _number(0.001, 999)] = 1
    beta: Annotated[float, _number(0, 1, words=BETAS)]
    refresh_hours: Annotated[float, _number(0, 720)] = 6
    max_age_days: Annotated[int, _number(1, 36_500, whole=True)] | None = None
    timeout_seconds: Annotated[float, _number(0.1, 300)] = 30
    public: bool = True
    disease: str = ""
    credit: str = ""
    encoding: str | None = None
    date_order: Annotated[Literal["dmy", "mdy"] | None, Lower] = None

    date_column: str | None = None
    incidence_column: str | None = None
    cases_column: str | None = None
    total_column: str | None = None
    population: Annotated[int, _number(1, 1e10, whole=True)] | None = None
    population_column: str | None = None
    region_column: str | None = None
    filter: dict[str, str] = {}
    sheet: str | None = None
    records: str | None = None
    window_days: Annotated[int, _number(7, 91, whole=True)] = 7
    missing_days: Annotated[Literal["unknown", "zero"], Lower] = "unknown"
    values: Annotated[Literal["incidence", "cases", "total"] | None, Lower] = None
    period: Annotated[Literal["day", "week_ending", "week_starting"] | None, Lower] = None

    @model_validator(mode="before")
    @classmethod
    def _with_defaults_of_kind(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        feed = FEEDS.get(str(given.get("kind")).strip().lower())
        if feed is None:
            raise ValueError(f"needs a kind, one of {', '.join(FEEDS)}")
        defaults = {
            name: getattr(feed, name) for name in ("url", "fallback", "beta", "max_age_days", "disease", "credit")
        }
        # A case log is an organization's own health data.
        case_log = str(given.get("missing_days")).lower() == "zero" or str(given.get("window_days", 7)) != "7"
        return defaults | {"public": not case_log} | given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.url:
            raise ValueError("needs a url: an http(s) address or a path")
        if "://" in self.url:
            _web_url(self.url)
        if sum(map(bool, (self.incidence_column, self.cases_column, self.total_column))) > 1:
            raise ValueError("takes only one of incidence_column, cases_column and total_column")
        if self.population and self.population_column:
            raise ValueError("takes population or population_column, not both")
        of_tables = {each.name for each in fields(TableOptions)} - {"decimal", "encoding", "date_order"}
        if self.kind != "table" and (misplaced := sorted(of_tables & self.model_fields_set)):
            raise ValueError(f'has {misplaced[0]}, which only a source of kind = "table" takes')
        return self

    @property
    def feed(self) -> Feed:
        return FEEDS[self.kind]

    @property
    def options(self) -> TableOptions:
        return TableOptions(**{each.name: getattr(self, each.name) for each in fields(TableOptions)})


class Settings(Section):
    database: str = Field(repr=False)
    base_url: Annotated[WebUrl, AfterValidator(lambda url: url.rstrip("/"))] = ""
    heartbeat_url: WebUrl = Field(default="", repr=False)
    tick_seconds: Annotated[float, _number(0.1, 3600)] = 60
    templates: str = ""
    mail: MailSettings
    web: WebSettings = WebSettings()
    sources: dict[str, SourceSettings]

    @model_validator(mode="after")
    def _fallbacks_exist(self) -> Self:
        for name, source in self.sources.items():
            if source.fallback and source.fallback not in self.sources:
                meant = closest(source.fallback, self.sources) or ", ".join(self.sources)
                raise ValueError(f'sources.{name}.fallback: "{source.fallback}" is no source; try {meant}')
            if source.fallback == name:
                raise ValueError(f"sources.{name}.fallback: a source cannot stand in for itself")
        return self

    def chain(self, name: str) -> list[str]:
        """A source, its fallback, that one's fallback, and so on."""
        names: list[str] = []
        while name in self.sources and name not in names:
            names.append(name)
            name = self.sources[name].fallback
        return names
