"""Fetching one source: when it is due, what is stored of a release, and what is kept of a failure."""

import hashlib
import logging
import math
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import TYPE_CHECKING

from advisor.service import Service
from advisor.settings.sources import SourceSettings
from advisor.store import observations
from advisor.store.locks import lock
from advisor.store.observations import SourceState
from fetchers.errors import FeedError, Unchanged

if TYPE_CHECKING:
    from fetchers.release import Release

log = logging.getLogger(__name__)
_QUICK_RETRIES = 3  # after which a failing source is left alone for a while
_SLOW_RETRY = timedelta(minutes=30)
_WARNINGS_SHOWN = 10
_A_VISITORS_PATIENCE = 5  # seconds; after them a page makes do with the stored figures


@dataclass(frozen=True)
class Fetched:
    source: str
    outcome: str  # stored, unchanged or failed
    regions: int = 0
    newest: str | None = None
    error: str | None = None
    warnings: list[str] = field(default_factory=list)


def fetch_if_due(service: Service, name: str, wait: bool = True) -> Fetched | None:
    """While another process fetches, wait for its figures: going on would mail "no figure" by mistake."""
    if _is_due(service, name):
        with lock(service.database, f"fetch {name}", math.inf if wait else _A_VISITORS_PATIENCE) as mine:
            if mine and _is_due(service, name):
                return _fetch(service, name, force=False)
    return None


def fetch(service: Service, name: str, force: bool = False) -> Fetched:
    with lock(service.database, f"fetch {name}"):
        return _fetch(service, name, force)


def read(service: Service, name: str, force: bool = False, validators: dict[str, str] | None = None) -> "Release":
    """Download and read a release, storing nothing. `validators` are used and then brought up to date."""
    from fetchers.download import Download
    from fetchers.release import Request, read_release

    source, clock = service.settings.sources[name], service.clock
    download = Download(source.url, source.timeout_seconds, validators)
    release = read_release(source.feed, Request(download.get, clock.real_today(), clock.today(), force, source.options))
    if validators is not None:
        validators.clear()
        validators.update(download.validators)
    return release


def _state(service: Service, name: str) -> SourceState | None:
    with service.database.read() as db:
        return observations.source_state(db, name)


def source_errors(service: Service, name: str) -> list[str]:
    """Why a source is failing, or those that it is computed from."""
    states = [_state(service, each) for each in service.settings.fetched_for(name)]
    return [f"source {each.name} is failing: {each.error}" for each in states if each and each.error]


def _digest(source: SourceSettings) -> str:
    return hashlib.sha256(f"{source.kind} {source.url} {source.options.describe()}".encode()).hexdigest()[:16]


def _is_due(service: Service, name: str) -> bool:
    state, source, now = _state(service, name), service.settings.sources[name], service.clock.now()
    if state is None or state.settings_digest != _digest(source):
        return True
    age, refresh = now - state.attempted_at, timedelta(hours=source.refresh_hours)
    if age < -_SLOW_RETRY:  # the clock has been set back; a little is only skew between workers
        return True
    if state.not_before and now < state.not_before:
        return False
    if state.failures:
        return state.failures < _QUICK_RETRIES or age >= min(refresh, _SLOW_RETRY)
    return abs(age) >= refresh


def _fetch(service: Service, name: str, force: bool) -> Fetched:
    source, now = service.settings.sources[name], service.clock.now()
    digest = _digest(source)
    before = _state(service, name) or SourceState(name=name, settings_digest=digest, attempted_at=now)
    if before.settings_digest != digest:
        before = replace(before, settings_digest=digest, validators={}, failures=0)
    # An unchanged case log still gains a day of no cases each day.
    validators = {} if force or before.failures or source.missing_days == "zero" else dict(before.validators)
    state = replace(before, attempted_at=now, fetched_at=now, not_before=None, failures=0, error=None)
    release = None
    try:
        release = read(service, name, force, validators)
        if not force:
            release.check_against(before.summary)
        summary = release.summary() | {"warnings": warnings_of(release, _WARNINGS_SHOWN)}
        state = replace(state, validators=validators, summary=summary)
    except Unchanged:
        pass
    except Exception as error:  # whatever a feed provokes costs that feed alone
        known = isinstance(error, FeedError)
        log.debug("source %s failed", name, exc_info=not known)
        reason = str(error) if known else f"it could not be read ({type(error).__name__})"
        pause = timedelta(seconds=getattr(error, "retry_after", 0))
        release = None
        state = replace(
            before,
            attempted_at=now,
            not_before=now + pause if pause else None,
            failures=before.failures + 1,
            error="".join(sign if sign.isprintable() else " " for sign in reason),
        )

    with service.database.write() as db:
        if release:
            read_differently = before.summary.get("layout") != release.layout
            # A case log's earlier zeros were only the absence of rows; they must not fill in for a bad one.
            if release.rescaled or (
                source.feed.regions == "own" and (read_differently or source.missing_days == "zero")
            ):
                observations.forget(db, name)
            observations.save_release(db, name, release, drop_later=force or read_differently)
        observations.save_source_state(db, state)
    if release is None:
        return Fetched(name, "failed" if state.error else "unchanged", error=state.error)
    warnings = state.summary["warnings"]
    for warning in warnings:
        log.warning("source %s: %s", name, warning)
    newest = max(int(series.days[-1]) for series in release.series.values() if len(series.days))
    return Fetched(name, "stored", len(release.series), date.fromordinal(newest).isoformat(), warnings=warnings)


def warnings_of(release: "Release", most: int) -> list[str]:
    listed = [f"skipped {reason}" for reason in release.skipped.reasons[:most]]
    more = release.skipped.count - len(listed)
    return [*release.notes[:most], *listed, *([f"skipped {more} more"] if more else [])]
