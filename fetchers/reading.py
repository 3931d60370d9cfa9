"""Hands a request to the reader of its kind of feed."""

from importlib import import_module

from fetchers.errors import Ambiguous, BadValue, FeedError
from fetchers.feeds import Feed
from fetchers.release import Release, Request, no_figures

_CHOICES = {"decimal": '"." or ","', "date_order": '"dmy" or "mdy"', "encoding": '"cp850"', "sheet": '"its name"'}


def read_release(feed: Feed, request: Request) -> Release:
    try:
        release: Release = import_module(feed.module).read(request)
    except Ambiguous as error:
        raise FeedError(f"{error}. Settle it with the setting {error.setting} = {_CHOICES[error.setting]}") from None
    except BadValue as error:
        raise FeedError(str(error)) from None
    if not any(len(series.days) for series in release.series.values()):
        raise no_figures(release.skipped, *release.notes)
    return release
