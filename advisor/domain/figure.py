"""The figure that advice is based on, with its origin."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from advisor.domain.organization import Regions, regions_text
from advisor.model.case import Case
from advisor.model.profile import Profile
from advisor.model.published import as_json
from advisor.model.units import PER

PartsOfAWeek = tuple[tuple[str, float], ...]  # by disease; unlike a dict it is hashable
TREND_WEEKS = 12
YEAR_WEEKS = 52
CREDIBLE_UP_TO = 15_000  # a hard winter brings adults about 10,000 respiratory illnesses a week, of all kinds
_INCREDIBLE_WEEKS = 3  # an outbreak at a small site can pass that figure for a week or two


@dataclass(frozen=True)
class Origin:
    """What JSON says of a figure."""

    source: str
    """The source that gave the figure."""
    data_date: date | None
    """The last day that the figure covers."""
    reported_incidence: float | None
    """Before the multiplier."""
    multiplier: float
    figure_region: str
    """The region that the figure is of."""
    fallback_for: str | None
    """The source that had no current figure."""


@dataclass(frozen=True)
class Holidays:
    """The school holidays that an estimate allows for. A lift is the logarithm of their effect on a week's illness."""

    states: Regions
    lift: float  # the lift in the advised week
    lift_when_surveyed: float  # the lift in the survey's newest week
    national_lift_when_surveyed: float


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """The details of a figure that is an estimate of respiratory illness, not a measurement."""

    weeks_ahead: int  # how far the advised week is ahead of the newest measured one
    parts: PartsOfAWeek
    likely_within: float  # the likely range is the total divided and multiplied by this
    missing: tuple[str, ...] = ()  # the parts without a current input
    assumed: bool = False  # whether they have their usual share. Otherwise their illnesses count as `other`
    state_influenza: "Figure | None" = None
    holidays: Holidays | None = None


@dataclass(frozen=True, kw_only=True)
class Indicator:
    """The details of a figure that is compared with its own history to give a level."""

    unit: str | None  # None: its publisher has none that could be named
    weeks_missing: int = 0  # how many more weeks of history a level needs
    too_even: bool = False  # its weeks hardly differ
    newest: float | None = None
    assumed: bool = False  # the newest week is in a summer's pause, and has the lowest recent figure
    expected: float | None = None  # in the advised week
    expected_day: date | None = None  # that week's Sunday. The first four releases stored neither this nor the next two
    high_from: float | None = None  # the figure from which a week is high
    very_high_from: float | None = None
    years: int = 0  # the number of years that the recent weeks span
    parts: PartsOfAWeek = ()  # what such a week would hold in Germany

    def as_dict(self) -> dict[str, Any]:
        return {"newest": self.newest, "expected": self.expected, "unit": self.unit, "assumed": self.assumed}


@dataclass(frozen=True, kw_only=True)
class Figure:
    """The newest incidence for some regions or, with an `indicator`, the newest figure in that indicator's unit."""

    source: str
    regions: Regions  # the ones that it is a figure of
    day: date | None = None
    reported: float | None = None
    current: bool = False  # recent enough to advise on
    trend: tuple[float | None, ...] = ()  # measured, a week apart, ending on `day`
    multiplier: float = 1.0
    beta: float
    official: bool = True  # whether the regions are official keys
    fallback_for: str = ""
    state_stands_in: bool = False
    window_days: int = 7
    population: int | None = None  # only where the source's settings give one for the whole table
    disease: str = ""
    level_of: str = ""  # the illness that its level describes, unless that is all respiratory illness
    credit: str = ""
    queried_on: date | None = None  # only where the publisher's terms ask for it beside the credit
    acts_as: str = "other"
    rough: bool = False
    estimate: Estimate | None = None  # with one, `reported` is its total
    indicator: Indicator | None = None
    stated_country: str = ""  # by its regions' keys, or by the settings of an own table
    settings_fingerprint: str = ""  # of its source. The first five releases stored none
    later_weeks: tuple[PartsOfAWeek, ...] = field(default=(), compare=False)  # not stored: the outcome has what follows

    @property
    def incidence(self) -> float:
        if self.reported is None:
            raise ValueError("there is no figure")
        return min(self.reported * self.multiplier, PER)

    def cases_at(self, incidence: float) -> int:
        """Return how many cases in the figure's window give this incidence. The population must be known."""
        assert self.population
        return round(incidence / PER * self.population * self.window_days / 7)

    @property
    def credible(self) -> bool:
        """Return False if the figure has been impossibly high for weeks, as after a wrong unit or multiplier."""
        weeks = () if self.indicator else self.trend[-_INCREDIBLE_WEEKS:]
        return not (weeks and all(week and week * self.multiplier > CREDIBLE_UP_TO for week in weeks))

    @property
    def incidence_range(self) -> tuple[float, float] | None:
        if self.estimate is None:
            return None
        return self.incidence / self.estimate.likely_within, min(self.incidence * self.estimate.likely_within, PER)

    @property
    def country(self) -> str:
        """Return the ISO key of the figure's country. It is empty for an own table that names none."""
        return self.stated_country or ("DE" if self.official else "")

    @property
    def holidays(self) -> Holidays | None:
        return self.estimate.holidays if self.estimate else None

    @property
    def parts(self) -> dict[str, float]:
        if self.indicator:
            return dict(self.indicator.parts)
        if self.estimate and self.reported:
            return {name: value * (self.incidence / self.reported) for name, value in self.estimate.parts}
        return {self.acts_as: self.incidence}

    @property
    def later_parts(self) -> list[dict[str, float]]:
        """Return the illness by disease in the weeks after the advised one, with the multiplier applied."""
        factors = (min(self.multiplier, PER / (sum(dict(week).values()) or 1)) for week in self.later_weeks)
        return [
            {name: value * factor for name, value in week}
            for week, factor in zip(self.later_weeks, factors, strict=True)
        ]

    def case_for(self, profile: Profile, steps_before: int = 0) -> Case:
        incidence = self.parts if self.indicator or (self.estimate and self.reported) else self.incidence
        later_weeks = self.later_parts if profile.steps else ()
        return Case(profile, incidence, steps_before, self.acts_as, later_weeks, level_only=bool(self.indicator))

    def estimate_as_dict(self) -> dict[str, Any]:
        state = self.estimate and self.estimate.state_influenza
        return {
            "incidence_range": self.incidence_range,
            "missing_parts": self.estimate and list(self.estimate.missing),
            "state_influenza": state and state.as_dict(),
            "school_holidays_of": regions_text(self.holidays.states) if self.holidays else None,
            "indicator": self.indicator and self.indicator.as_dict(),
        }

    def as_dict(self) -> dict[str, Any]:
        place = regions_text(self.regions)
        return dict(
            as_json(Origin(self.source, self.day, self.reported, self.multiplier, place, self.fallback_for or None))
        )
