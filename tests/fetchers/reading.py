"""A feed's reader on bytes, with no service and no database."""

from datetime import date

import pytest

from advisor.settings.sources import SourceSettings
from fetchers.errors import FeedError
from fetchers.reading import read_release
from fetchers.regions import find_among
from fetchers.release import Request


class File:
    """With the settings of its source, which is an own table unless `kind` says otherwise."""

    def __init__(self, content, **settings):
        self.content = content.encode() if isinstance(content, str) else content
        self.settings = {"kind": "table", "url": "unused", **settings}

    def read(self, today="2022-02-04"):
        source = SourceSettings(**self.settings)
        days = date(2026, 12, 1), date.fromisoformat(today)
        request = Request(lambda _: self.content, *days, options=source.options, url=source.url)
        return read_release(source.feed, request)

    def newest(self, region="all", today="2022-02-04"):
        """The last figure before today, and its date."""
        by_key = self.read(today).series
        names = {key: series.name for key, series in by_key.items()}
        series = by_key[region if region in by_key else find_among(region, names)]
        last = series.days.searchsorted(date.fromisoformat(today).toordinal()) - 1
        assert last >= 0
        return series.values[last], str(date.fromordinal(series.days[last]))

    def refusal(self):
        with pytest.raises(FeedError) as raised:
            self.read()
        return str(raised.value)

    def warnings(self):
        release = self.read()
        return "\n".join([*release.notes, *release.skipped.reasons])
