"""What can go wrong between a feed's bytes and its observations."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from difflib import get_close_matches


class FeedError(Exception):
    """The release could not be downloaded or read."""

    def __init__(self, message: str, retry_after: float = 0) -> None:
        super().__init__(message)
        self.retry_after = retry_after  # seconds for which the server asked to be left alone


class Implausible(FeedError):
    """The release can be read, but its figures are implausible. An operator may overrule this."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"release refused: {reason}. If it is right after all, use `advisor fetch --force`")


class Unchanged(Exception):
    """The server says that the release is the one we have."""


class Stopped(Exception):
    """The caller is shutting down. This does not count as a failure of the source."""


class BadValue(ValueError):
    """A cell, name or file that cannot be understood. Template and values stay apart for translation."""

    def __init__(self, template: str, **values: object) -> None:
        super().__init__(template % values if values else template)
        self.template = template
        self.values: Mapping[str, object] = values


class Missing(BadValue):
    """A cell has no value, or none yet. That is a gap in a table, and no sign that it is misread."""


class Ambiguous(BadValue):
    """A value can be read in two ways.

    `setting` names what decides it, and the caller tells the user where to set that.
    """

    setting = ""


class AmbiguousNumber(Ambiguous):
    setting = "decimal"


class AmbiguousDate(Ambiguous):
    setting = "date_order"


class AmbiguousEncoding(Ambiguous):
    setting = "encoding"


class AmbiguousSheet(Ambiguous):
    setting = "sheet"


def closest(word: str, known: Iterable[str], alike: float = 0.7) -> str | None:
    """Return the known word that was probably meant."""
    return next(iter(get_close_matches(word[:100], list(known), n=1, cutoff=alike)), None)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def doubt_in_words(region: str, held: Sequence[tuple[int, float]]) -> str:
    day, value = held[-1]
    return f"{value:,.{int(value < 100)}f} for {region} on {date.fromordinal(day)}"
