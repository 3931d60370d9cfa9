"""One week's advice for one organization, and the figure that it rests on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any

from advisor.model.profile import PER
from advisor.organization import Regions, regions_text

if TYPE_CHECKING:
    from advisor.model.planning import Plan

TREND_WEEKS = 12
RESULTS = (
    "incidence", "staff_incidence", "rho", "background_present", "recommended_present",
    "productivity", "risk_ratio", "infections", "limited_by",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Figure:
    """The newest incidence for some regions, and all that a reader must know about where it is from."""

    source: str
    regions: Regions  # the ones that it is a figure of
    day: date | None = None
    reported: float | None = None
    current: bool = False  # recent enough to advise on
    trend: tuple[float | None, ...] = ()  # a week apart, ending with `reported`
    multiplier: float = 1.0
    beta: float
    official: bool = True  # whether the regions are official keys
    fallback_for: str = ""
    state_stands_in: bool = False
    window_days: int = 7
    disease: str = ""
    credit: str = ""

    @property
    def incidence(self) -> float:
        if self.reported is None:
            raise ValueError("there is no figure")
        return min(self.reported * self.multiplier, PER)

    def as_dict(self) -> dict[str, Any]:
        return {
            "source": self.source,
            "data_date": self.day and self.day.isoformat(),
            "reported_incidence": self.reported,
            "multiplier": self.multiplier,
            "figure_region": regions_text(self.regions),
            "fallback_for": self.fallback_for or None,
        }


@dataclass(frozen=True, kw_only=True)
class Advice:
    week_start: date
    regions: Regions
    profile: Mapping[str, Any]
    figure: Figure
    plan: "Plan | None" = None  # None without a current figure
    alternatives: Mapping[str, Any] = field(default_factory=dict)
    previous: tuple[date, int] | None = None  # the last week that had a number, and that number
    id: int = 0

    @property
    def state(self) -> str:
        return "advice" if self.plan else "no_data"

    def as_dict(self) -> dict[str, Any]:
        """An entry of `history --json`, without its deliveries."""
        nothing = {"employees": self.profile["employees"], **dict.fromkeys([*RESULTS, "front"])}
        return {
            "week_start": self.week_start.isoformat(),
            "state": self.state,
            "region": regions_text(self.regions),
            **self.figure.as_dict(),
            **(self.plan.as_dict() if self.plan else nothing),
            **self.alternatives,
            "profile": dict(self.profile),
        }
