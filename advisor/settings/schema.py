"""All settings together, with their ranges and defaults."""

import re
from typing import Annotated, Self

from pydantic import (
    AfterValidator,
    Field,
    model_validator,
)

from advisor.model.presets import PRESETS
from advisor.settings.mail import MailSettings
from advisor.settings.sources import SourceSettings
from advisor.settings.values import Lower, Section, WebUrl, between
from fetchers.errors import closest


def _preset(name: str) -> str:
    if name and name not in PRESETS:
        raise ValueError(f"must be one of {', '.join(PRESETS)}")
    return name


def _channel_name(name: str) -> str:
    if name == "none" or not re.fullmatch(r"[\w-]{1,60}", name):
        raise ValueError('a channel\'s name must be up to 60 letters, digits, "-" and "_", and not "none"')
    return name


class WebSettings(Section):
    signup: bool = False
    metrics_token: str = Field(default="", repr=False)
    proxies: Annotated[int, between(0, 5, whole=True)] = 0
    requests_per_minute: Annotated[int, between(1, 1e9, whole=True)] = 600
    link_days: Annotated[int, between(1, 365, whole=True)] = 30


class LegalSettings(Section):
    operator: str = Field(default="", max_length=300)  # who runs the service
    imprint_url: WebUrl = ""
    privacy_url: WebUrl = ""

    @property
    def missing(self) -> list[str]:
        return [name for name, value in self if not value]


class Settings(Section):
    database: str = Field(repr=False)
    preset: Annotated[str, Lower, AfterValidator(_preset)] = ""
    base_url: Annotated[WebUrl, AfterValidator(lambda url: url.rstrip("/"))] = ""
    heartbeat_url: WebUrl = Field(default="", repr=False)
    tick_seconds: Annotated[float, between(0.1, 3600)] = 60
    templates: str = ""
    retention_days: Annotated[int, between(1, 36_500, whole=True)] | None = None
    legal: LegalSettings = LegalSettings()
    mail: MailSettings
    web: WebSettings = WebSettings()
    sources: dict[str, SourceSettings]
    channels: dict[Annotated[str, AfterValidator(_channel_name)], str] = Field(default={}, repr=False)  # Apprise URLs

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
        """Return a source, its fallback, that one's fallback, and so on."""
        names: list[str] = []
        while name in self.sources and name not in names:
            names.append(name)
            name = self.sources[name].fallback
        return names

    def of_kind(self, kind: str) -> str:
        """Return the source that reads this publisher's file.

        It is named after the kind, unless an own table has that name.
        """
        names = [name for name, source in self.sources.items() if source.kind == kind]
        return kind if kind in names or not names else names[0]

    def fetched_for(self, name: str) -> list[str]:
        """Return the sources to fetch for this one: itself, or those that it is computed from."""
        return [self.of_kind(kind) for kind in self.sources[name].feed.inputs] or [name]

    def beta_of(self, name: str, steps: bool = False) -> float:
        """Return a source's β, or 0 if the source is no longer in the settings."""
        return self.sources[name].beta_for(steps) if name in self.sources else 0
