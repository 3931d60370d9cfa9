"""What needs attention: the same findings for `status`, the operator's mail, the admin page and the metrics."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import Connection

from advisor.advice import Figure
from advisor.figures.choice import Figures
from advisor.figures.needs import needs_of_organizations
from advisor.organization import regions_text
from advisor.service import Service
from advisor.store import observations, organizations, outbox

_SLOT_GRACE = timedelta(hours=2)
_STUCK_AFTER = timedelta(hours=1)
_FAILURES_SHOWN_FOR = timedelta(days=7)


@dataclass(frozen=True)
class Finding:
    key: str  # the same for as long as the problem lasts
    text: str
    problem: bool = True  # otherwise only a warning
    alert: bool = True  # whether the operator is mailed


@dataclass(frozen=True)
class SourceHealth:
    name: str
    state: str  # ok, waiting (never fetched), stale or failing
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

    @property
    def problems(self) -> list[str]:
        return [each.text for each in self.findings if each.problem]

    @property
    def warnings(self) -> list[str]:
        return [each.text for each in self.findings if not each.problem]


def check_health(service: Service) -> Health:
    now, figures = service.clock.now(), Figures(service)
    asked: dict[str, list[tuple[Figure, bool]]] = defaultdict(list)  # with whether a fallback is current
    findings = {}
    for source, regions, today in sorted(needs_of_organizations(service)):
        if source not in service.settings.sources:
            findings[source] = Finding(f"source {source}", f"source {source} is in use, but not in the settings")
        tried = figures.tried(source, regions, today)
        for figure in tried:
            asked[figure.source].append((figure, figure is not tried[-1] and tried[-1].current))

    with service.database.read() as db:
        sources = []
        for name in sorted(asked):
            health, finding = _source(db, name, asked[name])
            sources.append(health)
            if finding:
                findings[name] = finding
            if health.warnings:
                text = f"source {name}, in its last release: {'; '.join(health.warnings[:3])}"
                findings[f"rows {name}"] = Finding(f"rows {name}", text, problem=False, alert=False)
        return Health(sources, [*findings.values(), *_slots(db, now), *_mail(db, now)])


def _source(db: Connection, name: str, asked: list[tuple[Figure, bool]]) -> tuple[SourceHealth, Finding | None]:
    state = observations.source_state(db, name)
    newest = max((figure.day for figure, _ in asked if figure.day), default=None)
    if state is None:
        return SourceHealth(name, "waiting", newest, None, None), None
    stale = [figure for figure, _ in asked if not figure.current]
    label = "failing" if state.error else "stale" if stale else "ok"
    health = SourceHealth(name, label, newest, state.fetched_at, state.error, state.summary.get("warnings", ()))
    if label == "ok":
        return health, None

    parts = [f"is failing: {state.error}"] if state.error else []
    if stale:
        regions = _some(sorted({regions_text(figure.regions) for figure in stale}))
        last = max((figure.day for figure in stale if figure.day), default=None)
        parts.append(f"is stale, with no current figure for {regions}" + (f" since {last}" if last else ""))
    covered = all(by_fallback for figure, by_fallback in asked if state.error or not figure.current)
    text = f"source {name} {'; it '.join(parts)}" + ("; its fallback stands in" if covered else "")
    # It is news to the operator when a failing source begins to cost organizations their advice.
    costly = any(not figure.current and not by_fallback for figure, by_fallback in asked)
    return replace(health, covered=covered), Finding(f"source {name}{' stale' * costly}", text, problem=not covered)


def _slots(db: Connection, now: datetime) -> Iterator[Finding]:
    if names := organizations.overdue(db, now - _SLOT_GRACE):
        yield Finding("slots", f"missed slot: no advice yet for {_some(names)}; is cron or the daemon running?")


def _mail(db: Connection, now: datetime) -> Iterator[Finding]:
    backlog = outbox.backlog(db)
    old = bool(backlog.pending) and now - backlog.since >= _STUCK_AFTER
    last = outbox.last_sent_at(db) if old else None
    moving = last is not None and abs(now - last) < outbox.LEASE  # a long queue behind a rate limit
    if backlog.troubled or (old and not moving):
        text = f"stuck mail: {backlog.pending} pending since {backlog.since:%Y-%m-%d %H:%M} UTC"
        yield Finding("mail", f"{text}: {backlog.error}" if backlog.error else text, alert=old)
    for row in outbox.failed_since(db, now - _FAILURES_SHOWN_FOR):
        text = f"mail to {row.recipient} ({row.name or row.kind}) was given up: {row.error}"
        yield Finding(f"failed {row.id}", text, problem=False, alert=row.name is not None)


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
