"""A section [sources.NAME]."""

import hashlib
from dataclasses import fields
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    model_validator,
)

from advisor.model.everyday import indicator
from advisor.model.profile import BETAS
from advisor.settings.values import Lower, Section, between, web_url
from fetchers.feeds import FEEDS, SURVSTAT_COVID, SURVSTAT_PATHOGENS, Feed, feed_of
from fetchers.options import TableOptions
from fetchers.places import place_called
from fetchers.tables.text import fold

_DAILY_MAX_AGE, _WEEKLY_MAX_AGE = 10, 21
_DEFAULTS_OF_FEEDS = ("url", "fallback", "max_age_days", "disease", "credit", "acts_as", "timeout_seconds")
_OPTIONS_OF_FEEDS = {"decimal", "encoding", "date_order", "columns", "pathogen"}


def _population(value: Any, info: ValidationInfo) -> Any:
    """Validate a population: a number, or a table of numbers by region."""
    read = between(1, 1e10, whole=True).func
    return (
        {name: read(option, info) for name, option in value.items()} if isinstance(value, dict) else read(value, info)
    )


def _filter_values(given: Any) -> Any:
    values = given if isinstance(given, list) else [given]
    if not values or not all(type(value) in (str, int, float) for value in values):
        raise ValueError('must be a text or a list of texts, as in ["flu", "cold"]')
    return given


def _country(text: str) -> str:
    """Validate the ISO 3166 key of any country, or of a state that has a row in places.tsv."""
    from babel import Locale  # only where a table names a country

    place, key = place_called(text), text.strip().upper()
    if place or not key:
        return place.key if place else ""
    for names in (Locale.parse(language).territories for language in ("en", "de")):
        for code, name in names.items():
            if code.isalpha() and (code == key or fold(name) == fold(text)):
                return str(code)
    raise ValueError("must be a country's name or ISO key, such as CH, or a state's, such as US-CA")


def pathogen_name(text: str) -> str:
    """Return SurvStat's spelling of a disease that we know, and any other name as it was typed."""
    for name, kind in SURVSTAT_PATHOGENS.items():
        if fold(text) in (fold(name), fold(FEEDS[kind].disease)):
            return name
    return text.strip()


class SourceSettings(Section):
    kind: Annotated[str, Lower]
    url: str = Field(repr=False)
    decimal: Literal[".", ","] | None = None  # declared before the numbers, because it is needed to read them
    fallback: Annotated[str, Lower] = ""
    multiplier: Annotated[float, between(0.001, 999)] = 1
    beta: Annotated[float, between(0, 1, words=BETAS)] = 0  # defaults to that of the source's kind
    acts_as: Annotated[Literal["influenza", "covid", "other"], Lower]
    refresh_hours: Annotated[float, between(0, 720)] = 6
    max_age_days: Annotated[int, between(1, 36_500, whole=True)] | None = None
    timeout_seconds: Annotated[float, between(0.1, 300)]
    public: bool = True
    school_holidays: bool = True
    disease: str = ""
    credit: str = ""
    encoding: str | None = None
    date_order: Annotated[Literal["dmy", "mdy"] | None, Lower] = None
    pathogen: str | None = Field(default=None, min_length=1, max_length=200)
    columns: dict[str, Annotated[str, Field(min_length=1)]] = Field(default_factory=dict)

    date_column: str | None = None
    year_column: str | None = None
    weeks: Annotated[Literal["iso", "mmwr"] | None, Lower] = None
    repeated: Annotated[Literal["sum"] | None, Lower] = None
    incidence_column: str | None = None
    per: Annotated[int, between(1, 1e7, whole=True)] | None = None  # None: 100,000, unless the table contradicts it
    unit: str | None = Field(default=None, max_length=60)
    country: Annotated[str, AfterValidator(_country)] = ""
    cases_column: str | None = None
    total_column: str | None = None
    population: Annotated[int | dict[str, int] | None, BeforeValidator(_population)] = None
    population_column: str | None = None
    region_column: str | None = None
    revision_column: str | None = None
    filter: dict[str, Annotated[str | list[str], BeforeValidator(_filter_values)]] = Field(default_factory=dict)
    sheet: str | None = None
    records: str | None = None
    window_days: Annotated[int, between(7, 91, whole=True)] = 7
    unfinished_days: Annotated[int, between(0, 60, whole=True)] = 0
    missing_days: Annotated[Literal["unknown", "zero"], Lower] = "unknown"
    values: Annotated[Literal["incidence", "cases", "total"] | None, Lower] = None
    period: Annotated[Literal["day", "week_ending", "week_starting"] | None, Lower] = None

    @model_validator(mode="before")
    @classmethod
    def _with_defaults_of_kind(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if (kind := str(given.get("kind")).strip().lower()) not in FEEDS:
            raise ValueError(f"needs a kind, one of {', '.join(FEEDS)}")
        if kind == "survstat":
            given = given | {"pathogen": pathogen_name(str(given.get("pathogen", SURVSTAT_COVID)))}
        elif "pathogen" in given:
            raise ValueError('has pathogen, which only a source of kind = "survstat" takes')
        feed = feed_of(kind, given.get("pathogen"))
        defaults = {name: getattr(feed, name) for name in _DEFAULTS_OF_FEEDS}
        # A case log is an organization's own health data.
        case_log = str(given.get("missing_days")).lower() == "zero" or str(given.get("window_days", 7)) != "7"
        return defaults | {"public": not case_log} | given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.feed.inputs and self.url:
            raise ValueError(f"takes no url: it is computed from the sources {', '.join(self.feed.inputs)}")
        if "school_holidays" in self.model_fields_set and not self.feed.inputs:
            raise ValueError('has school_holidays, which only a source of kind = "respiratory" takes')
        if not self.url and not self.feed.inputs:
            raise ValueError("needs a url: an http(s) address or a path")
        if "://" in self.url:
            web_url(self.url)
        if sum(map(bool, (self.incidence_column, self.cases_column, self.total_column))) > 1:
            raise ValueError("takes only one of incidence_column, cases_column and total_column")
        if self.population and self.population_column:
            raise ValueError("takes population or population_column, not both")
        if self.columns and (self.kind in ("table", "survstat") or self.feed.inputs):
            raise ValueError("has columns, which only a source that reads a publisher's file takes")
        of_tables = {field.name for field in fields(TableOptions)} - _OPTIONS_OF_FEEDS
        if self.kind != "table" and (misplaced := sorted(of_tables & self.model_fields_set)):
            raise ValueError(f'has {misplaced[0]}, which only a source of kind = "table" takes')
        if "beta" not in self.model_fields_set:
            vars(self)["beta"] = self.feed.beta
        return self

    @property
    def has_incidence(self) -> bool:
        """Return whether the figure is an incidence.

        If not, it gives only a level, which only a site with steps can use.
        """
        return not (self.feed.regions == "places" or self.unit)

    def is_indicator(self, for_steps: bool) -> bool:
        """Return whether the figure is compared with its own history.

        For a site with steps, any without the three diseases is.
        """
        return not self.feed.inputs and (for_steps or not self.has_incidence)

    def max_age(self, is_weekly: bool) -> int:
        """Return the number of days for which a figure is current."""
        return self.max_age_days or (_WEEKLY_MAX_AGE if is_weekly else _DAILY_MAX_AGE)

    @cached_property
    def fingerprint(self) -> str:
        """Return a digest of the settings that can change a site's advice. The address of the file is not one."""
        factors = self.model_dump_json(include={"multiplier", "beta", "acts_as", "school_holidays"})
        return hashlib.sha256(f"{self.kind} {self.options.describe()} {factors}".encode()).hexdigest()[:8]

    def beta_for(self, steps: bool) -> float:
        return indicator.BETA if self.is_indicator(steps) and "beta" not in self.model_fields_set else self.beta

    @property
    def feed(self) -> Feed:
        return feed_of(self.kind, self.pathogen)

    @property
    def options(self) -> TableOptions:
        return TableOptions(**{field.name: getattr(self, field.name) for field in fields(TableOptions)})
