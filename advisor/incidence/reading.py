"""Downloads a source's release and checks it against the stored figures. It stores nothing."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from advisor.incidence.context import FetchContext
from advisor.store import observations
from fetchers.download import Download
from fetchers.history import JoinedFigures, join
from fetchers.reading import read_release
from fetchers.release import Release, Request, Series
from fetchers.unfinished import leave_out_unfinished

_WARNINGS_KEPT = 10


@dataclass(frozen=True)
class Reading:
    release: Release
    history: JoinedFigures
    stored: Mapping[str, Series]
    replaces: bool  # whether it replaces all stored figures of the source
    validators: dict[str, str]
    ending: dict[str, Any]

    def summary(self) -> dict[str, Any]:
        """Return the summary that is stored for `status`, and for checking the next release."""
        own = {"warnings": self.warnings(), "newest_day": self.newest_day}
        return self.release.summary() | self.history.summary() | self.ending | own

    @property
    def newest_day(self) -> int:
        """Return the ordinal of the newest valid figure, or 0 if there is none."""
        return max((int(series.days[-1]) for series in self.history.sound.values() if len(series.days)), default=0)

    def warnings(self, most: int = _WARNINGS_KEPT) -> list[str]:
        skipped = self.release.skipped
        listed = [f"skipped {reason}" for reason in skipped.reasons[:most]]
        more = skipped.count - len(listed)
        return [*self.history.notes, *self.release.notes[:most], *listed, *([f"skipped {more} more"] if more else [])]


def read(
    context: FetchContext,
    name: str,
    before: Mapping[str, Any],
    force: bool,
    validators: Mapping[str, str] | None = None,
    since: date = date.max,
) -> Reading:
    """Download and check a source's release.

    `before` is the last reading's summary. With `validators` the request is conditional. `since` is the earliest day
    for which advice is wanted.
    """
    source, clock = context.settings.sources[name], context.clock
    download = Download(source.url, source.timeout_seconds, validators, context.stopping)
    request = Request(
        get=download.get,
        query=download.query,
        url=source.url,
        options=source.options,
        today=clock.real_today(),
        as_of=clock.today(),
        since=since,
        before=before,
        force=force,
    )
    release, feed = read_release(source.feed, request), source.feed
    if not force:
        release.check_against(before)
    ending = {"checksum": download.checksum}
    if not feed.ends_whole:
        ending |= leave_out_unfinished(release, feed, request, download.checksum, before)

    # A case log's earlier zeros only meant that it had no rows. They must not replace a bad row.
    read_anew = before.get("layout") != release.layout or source.missing_days == "zero"
    replaces = release.rescaled or (feed.regions == "own" and read_anew)
    stored: dict[str, Series] = {}
    if before and not replaces:
        with context.database.read() as db:
            stored = observations.all_series(db, name)
    history = join(release, stored, before, feed.leap, force)
    return Reading(release, history, stored, replaces, download.validators, ending)
