"""Decides whether a source has ended.

A source that has had no current figure for four weeks is silent. While its fallback works it is also dormant: it is
tried once a day, and raises no warning.
"""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from advisor.store.observations import SourceState

DORMANT_RETRY = timedelta(days=1)
_SILENT_DAYS = 28


def is_silent(state: SourceState | None, today: date) -> bool:
    since = silent_since(state)
    return since is not None and (today - since).days >= _SILENT_DAYS


def silent_since(state: SourceState | None) -> date | None:
    """Return the first day on which the source is known to have had no current figure."""
    day = state.summary.get("silent_since") if state else None
    return date.fromordinal(day) if day else None


def with_silence_noted(state: SourceState, before: Mapping[str, Any], max_age: int, today: date) -> SourceState:
    """Record in the state of an attempt since when the source has had no current figure.

    A readable file shows that day by its newest figure. A failed attempt shows only today, because the source may
    have worked while the service was not running.
    """
    summary = {key: value for key, value in state.summary.items() if key != "silent_since"}
    too_old_from = summary.get("newest_day", summary.get("last_day", 0)) + max_age + 1
    if too_old_from <= today.toordinal():
        since = today.toordinal() if state.error else too_old_from
        summary["silent_since"] = min(since, before.get("silent_since", since))
    return replace(state, summary=summary)
