"""Reads a working week as people write it in English and German."""

import re

from advisor.domain.weeks import DAYS
from advisor.domain.working_week import DAILY, MONDAY_TO_FRIDAY, span, working_week_of
from advisor.errors import InputError
from advisor.words.fields import SYNONYMS
from fetchers.tables.text import Cell, fold, text_of

_LONGEST = 200  # characters
_WEEKDAYS = {word: index for index, day in enumerate(DAYS) for word in (day, *SYNONYMS[day].split())}
# "Werktags" is left out: by law it includes Saturday, and in everyday speech it does not.
_PHRASES = {
    DAILY: r"daily|taeglich|every ?day|jeden tag|alle tage|24 ?[/x] ?7|7/7"
    r"|(?:7|seven|sieben)(?:[ -](?:days?|tage)(?: a week| per week| pro woche| die woche|-woche)?)?",
    MONDAY_TO_FRIDAY: r"weekdays|wochentags|m ?- ?f",
    "sat-sun": r"weekends?|wochenende",
}
_UNTIL = re.compile(r"\s*(?:[-‐‑‒–—−]|\.\.+|\b(?:to|through|thru|till|until|bis)\b)\s*")
_BETWEEN_ENTRIES = re.compile(r"[\s,;/&+]+")
_FILLERS = ("", "and", "und", "from", "von")


def read_working_week(cell: Cell) -> str:
    text = text_of(cell)
    if len(text) > _LONGEST:
        raise InputError("is longer than the limit of %(limit)s characters", "working_week", limit=_LONGEST)
    plain = _UNTIL.sub("-", text.lower().replace("ä", "ae"))
    if meant := next((week for week, phrases in _PHRASES.items() if re.fullmatch(phrases, plain)), None):
        return meant
    entries = [_days_of(entry) for entry in _BETWEEN_ENTRIES.split(plain) if entry not in _FILLERS]
    if not (entries and all(entries)):
        raise InputError(
            '"%(value)s" cannot be read as days of the week; write them like Mon-Sat, or Mon, Wed, Fri, or daily',
            "working_week",
            value=text[:60],
        )
    return working_week_of({day for days in entries for day in days})


def _days_of(entry: str) -> list[int]:
    """Return the days of one weekday or span, or none if the entry is neither."""
    match [_weekday(word) for word in entry.split("-")]:
        case [int(day)]:
            return [day]
        case [int(first), int(last)] if first != last:
            return span(first, last)
    return []


def _weekday(word: str) -> int | None:
    name = fold(word) if word.removesuffix(".").isalpha() else ""
    return _WEEKDAYS.get(name, _WEEKDAYS.get(name.removesuffix("s")))  # as in "Mondays" and "montags"
