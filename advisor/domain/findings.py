"""What the health check has found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any


@dataclass(frozen=True)
class Finding:
    key: str  # the same for as long as the problem lasts
    text: str
    problem: bool = True  # otherwise only a warning
    alert: bool = True  # whether the operator is mailed
    kind: str = ""  # with `values`, for a page that words it in its own language
    values: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class SourceHealth:
    name: str
    state: str  # ok, waiting (never fetched), stale, failing or dormant
    data_date: date | None
    fetched_at: datetime | None
    error: str | None
    warnings: Sequence[str] = ()
    covered: bool = False  # a fallback stands in wherever it is needed

    def as_dict(self) -> dict[str, Any]:
        times = {"data_date": self.data_date, "fetched_at": self.fetched_at}
        return vars(self) | {name: value and value.isoformat() for name, value in times.items()}


@dataclass(frozen=True)
class Health:
    sources: list[SourceHealth]
    findings: list[Finding]
    notices: Sequence[Finding] = ()  # mailed to the operator once, but neither problems nor warnings

    @property
    def problems(self) -> list[str]:
        return [finding.text for finding in self.findings if finding.problem]

    @property
    def warnings(self) -> list[str]:
        return [finding.text for finding in self.findings if not finding.problem]


def some_of(names: Sequence[str]) -> str:
    """List the first five names, and count the rest."""
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
