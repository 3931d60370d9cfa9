"""Hands a request to the reader of its kind of feed."""

from importlib import import_module

from fetchers.errors import Ambiguous, BadValue, FeedError
from fetchers.feeds import Feed
from fetchers.release import Release, Request, no_figures

_CHOICES = {"decimal": '"." or ","', "date_order": '"dmy" or "mdy"', "encoding": '"cp850"', "sheet": '"its name"'}
_FOOTNOTES = 4  # so many rows may be notes below a small table


def read_release(feed: Feed, request: Request) -> Release:
    try:
        release: Release = import_module(feed.module).read(request)
    except Ambiguous as error:
        raise FeedError(f"{error}. Settle it with the setting {error.setting} = {_CHOICES[error.setting]}") from None
    except BadValue as error:
        raise FeedError(str(error)) from None
    if not (figures := sum(len(series.days) for series in release.series.values())):
        raise no_figures(release.skipped, *release.notes)
    skipped, read = release.skipped, release.rows_read or figures
    if (unusable := skipped.count - skipped.missing) > max(read, _FOOTNOTES) and not request.force:
        raise FeedError(
            "; ".join([f"most of its rows cannot be used ({unusable:,} against {read:,})", *skipped.reasons[:3]])
        )
    return release
