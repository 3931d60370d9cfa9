"""Fetches one source when it is due, and stores its figures or its error."""

import hashlib
import logging
import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta

from advisor.errors import ServiceError
from advisor.incidence.context import FetchContext
from advisor.incidence.dormancy import DORMANT_RETRY, is_silent, with_silence_noted
from advisor.settings.sources import SourceSettings
from advisor.store import observations
from advisor.store.locks import lock
from advisor.store.observations import SourceState
from fetchers.errors import FeedError, Stopped, Unchanged

log = logging.getLogger(__name__)
_QUICK_RETRIES = 3  # after which a failing source is left alone for a while
_SLOW_RETRY = timedelta(minutes=30)
_FRESH_FOR_ADVICE = timedelta(minutes=15)  # publishers release in the morning, shortly before the usual slot
_VISITORS_RETRY = timedelta(minutes=5)  # so that not every page waits for a source that is down
_A_VISITORS_PATIENCE = 5  # seconds that a page waits for another worker's fetch before it uses the stored figures


@dataclass(frozen=True)
class Fetched:
    source: str
    outcome: str  # stored, unchanged or failed
    regions: int = 0
    newest: str | None = None
    error: str | None = None
    warnings: list[str] = field(default_factory=list)


def fetch_if_due(
    context: FetchContext, name: str, wait: bool = True, advising: bool = False, since: date = date.max
) -> Fetched | None:
    """Fetch a source if its refresh is due, or if advice from the day `since` on needs history that is not stored.

    While another process fetches it, wait for those figures: going on would mail "no figure" by mistake.
    """
    state = None if wait else state_of(context, name)
    if state and state.failures and abs(context.clock.now() - state.attempted_at) < _VISITORS_RETRY:
        return None
    if _is_due(context, name, advising, since):
        patience = math.inf if wait else _A_VISITORS_PATIENCE
        with suppress(Stopped), lock(context.database, f"fetch {name}", patience, context.stopping) as mine:
            if mine and _is_due(context, name, advising, since):
                return _fetch(context, name, force=False, since=since)
    return None


def fetch(context: FetchContext, name: str, force: bool = False) -> Fetched:
    with lock(context.database, f"fetch {name}"):
        return _fetch(context, name, force)


def state_of(context: FetchContext, name: str) -> SourceState | None:
    with context.database.read() as db:
        return observations.source_state(db, name)


def is_resting(context: FetchContext, name: str) -> bool:
    """Return whether a silent source has been tried within the last day, with the current settings."""
    state = context.figures().state_of(name)
    if not (state and is_silent(state, context.clock.today())):
        return False
    is_recent = abs(context.clock.now() - state.attempted_at) < DORMANT_RETRY
    return is_recent and state.settings_digest == _digest(context.settings.sources[name])


def _digest(source: SourceSettings) -> str:
    return hashlib.sha256(f"{source.kind} {source.url} {source.options.describe()}".encode()).hexdigest()[:16]


def _is_due(context: FetchContext, name: str, advising: bool, since: date) -> bool:
    state, source, now = state_of(context, name), context.settings.sources[name], context.clock.now()
    if state is None or state.settings_digest != _digest(source):
        return True
    age, refresh = now - state.attempted_at, timedelta(hours=source.refresh_hours)
    if advising:
        refresh = min(refresh, _FRESH_FOR_ADVICE)
    if age < -_SLOW_RETRY:  # the clock was set back; a small difference is only skew between workers
        return True
    if state.not_before and now < state.not_before:
        return False
    if state.failures:
        return state.failures < _QUICK_RETRIES or age >= min(refresh, _SLOW_RETRY)
    return abs(age) >= refresh or since.toordinal() < state.summary.get("serves_from", 0)


def _fetch(context: FetchContext, name: str, force: bool, since: date = date.max) -> Fetched:
    from advisor.incidence.reading import read  # it needs pandas, which an idle cycle does without

    source, now = context.settings.sources[name], context.clock.now()
    digest = _digest(source)
    before = state_of(context, name) or SourceState(name=name, settings_digest=digest, attempted_at=now)
    if before.settings_digest != digest:
        before = replace(before, settings_digest=digest, validators={}, failures=0)
    # An unchanged case log still gains a day of no cases each day.
    validators = {} if force or before.failures or source.missing_days == "zero" else before.validators
    state = replace(before, attempted_at=now, fetched_at=now, not_before=None, failures=0, error=None)
    reading = None
    try:
        reading = read(context, name, before.summary, force, validators, since)
        state = replace(state, validators=reading.validators, summary=reading.summary())
    except Unchanged:
        state = replace(state, summary=before.summary | {"looked": context.clock.today().toordinal()})
    except (ServiceError, Stopped):
        raise
    except Exception as error:  # any error in one feed must not affect the others
        state = _failed(before, now, error)
    max_age = source.max_age(is_weekly=bool(state.summary.get("weekly")))
    state = with_silence_noted(state, before.summary, max_age, context.clock.today())

    with context.database.write() as db:
        if reading:
            if reading.replaces:
                observations.forget(db, name)
            observations.save_series(db, name, reading.history.sound, reading.stored)
        observations.save_source_state(db, state)
    if reading is None:
        return Fetched(name, "failed" if state.error else "unchanged", error=state.error)
    newest = date.fromordinal(reading.newest_day).isoformat() if reading.newest_day else None
    return Fetched(name, "stored", len(reading.history.sound), newest, warnings=reading.warnings())


def failure_reason(name: str, error: Exception) -> str:
    """Describe a failed fetch in one printable line."""
    known = isinstance(error, FeedError)
    log.debug("source %s failed", name, exc_info=not known)
    reason = str(error) if known else f"it could not be read ({type(error).__name__})"
    return "".join(sign if sign.isprintable() else " " for sign in reason)


def _failed(before: SourceState, now: datetime, error: Exception) -> SourceState:
    pause = timedelta(seconds=getattr(error, "retry_after", 0))
    return replace(
        before,
        attempted_at=now,
        not_before=now + pause if pause else None,
        failures=before.failures + 1,
        error=failure_reason(before.name, error),
    )
