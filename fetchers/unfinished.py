"""Leaves out a publisher's last day or week if the release was made before it had ended."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from fetchers.feeds import Feed
from fetchers.release import Release, Request

_WATCHED_WITHIN = 7  # days; after a longer absence nothing tells when a release appeared


def leave_out_unfinished(
    release: Release, feed: Feed, request: Request, checksum: int, before: Mapping[str, Any]
) -> dict[str, Any]:
    """Drop an unfinished last period, and return the state for the next release.

    An unchanged file keeps its verdict.
    """
    today = min(request.as_of, request.today).toordinal()
    if before.get("checksum") == checksum:
        unfinished = before.get("unfinished", False)
    else:
        watched = abs(today - before.get("looked", 0)) <= _WATCHED_WITHIN
        last, length = release.last_day, 7 if release.weekly else 1
        # A last period that has not even begun is a full history, run under an earlier date.
        running = last - length < today <= last or request.today.toordinal() <= last
        unfinished = running or (not watched and 0 < today - last < feed.unfinished_days)
    if unfinished:
        release.series = {key: series.until(release.last_day) for key, series in release.series.items()}
        if release.weekly:
            release.notes.append(f"the week to {date.fromordinal(release.last_day)} may be unfinished, and is left out")
    return {"unfinished": unfinished, "looked": today}
