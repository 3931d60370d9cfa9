"""The settings that say how to read a source's file. Most apply only to an own table."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class TableOptions:
    date_column: str | None = None
    year_column: str | None = None
    weeks: str | None = None  # iso or mmwr
    repeated: str | None = None  # "sum" adds up the rows of one day and region
    incidence_column: str | None = None
    per: int | None = None  # the people that an incidence is counted per, if not 100,000
    unit: str | None = None  # of a figure that is no incidence
    cases_column: str | None = None
    total_column: str | None = None
    population: float | Mapping[str, int] | None = None  # one, or by region
    population_column: str | None = None
    region_column: str | None = None
    revision_column: str | None = None
    country: str = ""  # its ISO key. It only causes warnings, and does not change how the table is read
    filter: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    sheet: str | None = None
    records: str | None = None
    window_days: int = 7
    unfinished_days: int = 0  # so many of its last days still lack cases
    missing_days: str = "unknown"  # or "zero"
    values: str | None = None  # what the cells hold where each day is a column: incidence, cases or total
    period: str | None = None  # day, week_ending or week_starting, where the dates do not tell
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    pathogen: str | None = None  # SurvStat's name of the disease
    columns: Mapping[str, str] = field(default_factory=dict)  # a built-in feed's new column names, by their old ones

    def describe(self) -> str:
        """Describe only the options that are set, so that adding an option changes no stored description."""
        defaults = vars(TableOptions(country=self.country))
        return json.dumps(
            {name: value for name, value in vars(self).items() if value != defaults[name]}, sort_keys=True
        )
