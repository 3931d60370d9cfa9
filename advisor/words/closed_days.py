"""Closed days in words, and warnings about those that were probably not meant."""

from dataclasses import dataclass
from datetime import date

from advisor.domain.closed_days import ClosedDays, Closure
from advisor.errors import InputError
from advisor.words.language import Language, language

_LONGEST_USUAL = 60  # days


def closed_days_in_words(closed_days: ClosedDays, speech: Language) -> str:
    return "; ".join(_in_words(closure, speech) for closure in closed_days)


def _in_words(closure: Closure, speech: Language) -> str:
    """Describe a span, as in "24 to 31 December, every year". The first day leaves out what the last day repeats."""
    _, (first, last) = speech.gettext, closure.dates
    text = speech.long_day(last, "MMMMd" if closure.is_yearly else "yMMMMd")
    if first != last:
        same_month = first < last and first.replace(day=1) == last.replace(day=1)
        parts = "d" if same_month else "MMMMd" if first.year == last.year else "yMMMMd"
        text = _("%(first)s to %(last)s") % {"first": speech.long_day(first, parts), "last": text}
    return _("%(days)s, every year") % {"days": text} if closure.is_yearly else text


@dataclass(frozen=True)
class _Quoted:
    """A span inside a warning, which is worded when the reader's language is known."""

    closure: Closure

    def in_language(self, speech: Language) -> str:
        return _in_words(self.closure, speech)

    def __str__(self) -> str:
        return self.in_language(language("en"))


def closed_day_warnings(closed_days: ClosedDays, today: date) -> list[InputError]:
    warnings = []
    for closure in closed_days:
        days, count = _Quoted(closure), closure.length
        if not closure.is_yearly and closure.dates[1] < today:
            warnings.append(InputError("has days in the past: %(days)s", "closed_days", days=days))
        if count > _LONGEST_USUAL:
            warnings.append(
                InputError("closes the site for %(count)s days: %(days)s", "closed_days", days=days, count=count)
            )
    return warnings
