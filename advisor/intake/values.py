"""Reads single values as people type them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from advisor.domain.organization import LANGUAGES, MAX_RECIPIENTS
from advisor.errors import AmbiguousInput, InputError, required
from advisor.model.allowed_values import INCIDENCE, AllowedList, AllowedValues
from advisor.model.everyday.diseases import DISEASES, checked_parts
from advisor.words import catalogues
from advisor.words.fields import SYNONYMS
from advisor.words.language import language, own_name
from fetchers.errors import Ambiguous, BadValue
from fetchers.tables.numbers import number
from fetchers.tables.text import Cell, fold, text_of

NOBODY = "none"  # in place of the addresses, once all recipients have left
_LONGEST_NAME = 120
_CLOCK = re.compile(r"(\d{1,2})(?:[:.h](\d\d)(?::00)?)? *(am|pm|uhr|h)?")
_BETWEEN_PARTS = re.compile(r";|(?<=\d)[,\s]+(?=[^\W\d])")
_REORDERS_TEXT = re.compile("[\u202a-\u202e\u2066-\u2069]")
_QUOTED_NAME = re.compile(r'"[^"]*"\s?(?=<)')
_REMARK = re.compile(r"\([^()]*\)")
_IN_BRACKETS = re.compile(r"<([^<>]*)>")
_AMERICAN_ZONES = {"E": "America/New_York", "C": "America/Chicago", "M": "America/Denver", "P": "America/Los_Angeles"}
_ABBREVIATIONS = {f"{letter}{half}T": zone for letter, zone in _AMERICAN_ZONES.items() for half in "SD"}


@contextmanager
def about(field: str) -> Iterator[None]:
    """Turn a table reader's error into an `InputError` about this field."""
    try:
        yield
    except BadValue as error:
        error_type = AmbiguousInput if isinstance(error, Ambiguous) else InputError
        raise error_type(error.template, field, **error.values) from None


def _meaning(cell: Cell, words: Iterable[str]) -> str | None:
    folded = fold(cell)
    return next((word for word in words if folded in _spellings(word)), None)


@cache
def _spellings(word: str) -> set[str]:
    return {fold(word), *SYNONYMS.get(word, "").split()}


def read_word(field: str, cell: Cell, words: tuple[str, ...]) -> str:
    if (word := _meaning(cell, words)) is None:
        raise AllowedValues(keywords=dict.fromkeys(words)).refusal(field, text_of(cell))
    return word


def read_yes_or_no(field: str, cell: Cell) -> bool:
    return read_word(field, cell, ("yes", "no")) == "yes"


def read_language(cell: Cell) -> str:
    """Read a language's code, or its name in English, in German or in itself."""
    code = text_of(cell).lower()
    if known := _meaning(cell, LANGUAGES) or (catalogues.offers(code, "staff") and code):
        return known
    offered = catalogues.offered("staff")
    for code in offered:
        if fold(cell) in map(fold, (own_name(code), *(language(reader).name_of(code) for reader in LANGUAGES))):
            return code
    raise AllowedValues(keywords=dict.fromkeys(offered)).refusal("language", text_of(cell))


def read_in(allowed: AllowedValues, field: str, cell: Cell, mark: str | None = None) -> Any:
    """Read a number or keyword that must be among the allowed values."""
    text = text_of(cell)
    if isinstance(allowed, AllowedList):
        return allowed.checked(field, _listed_words(text, allowed))
    if allowed.keywords and not text.startswith("-") and (word := _meaning(cell, allowed.keywords)):
        return allowed.keywords[word]
    try:
        if allowed.share or "%" not in text:
            with about(field):
                return allowed.checked(field, number(cell, mark, allowed.holds))
    except AmbiguousInput:
        raise
    except InputError:
        pass
    raise allowed.refusal(field, text)


def _listed_words(text: str, allowed: AllowedList) -> list[str]:
    """Split a list at commas, semicolons, lines or spaces. An unknown keyword stays as it was typed."""
    if _meaning(text, ("none", "no")):
        return []
    words: list[str] = []
    for part in filter(str.strip, re.split(r"[,;|>\n]", text[:500])):
        spaced = [_meaning(word, allowed.keywords) for word in part.split()]
        whole = _meaning(part, allowed.keywords)
        words += [whole] if whole else list(filter(None, spaced)) if all(spaced) else [part.strip()]
    return words


def read_incidence(cell: Cell, mark: str | None = None) -> float | dict[str, float]:
    """Read an incidence: a number, or its parts, as in "influenza=2000; covid=200; other=6800"."""
    if "=" not in (text := text_of(cell)):
        return float(read_in(INCIDENCE, "incidence", cell, mark))
    parts: dict[str, float] = {}
    for part in filter(str.strip, _BETWEEN_PARTS.split(text[:500])):
        name, _, value = part.partition("=")
        if (disease := read_word("incidence", name, tuple(DISEASES))) in parts:
            raise InputError('"%(name)s" is there twice', "incidence", name=disease)
        parts[disease] = read_in(INCIDENCE, "incidence", value, mark)
    checked_parts(parts)
    return parts


def read_name(cell: Cell, field: str = "name") -> str:
    name = text_of(cell)
    if any(unicodedata.category(sign) in ("Cc", "Cs", "Zl", "Zp") for sign in name) or _REORDERS_TEXT.search(name):
        raise InputError("must not contain a line break or another control character", field)
    if "\ufffe" in name or "\uffff" in name:
        raise InputError("must not contain U+FFFE or U+FFFF, which are no characters", field)
    if len(name) > _LONGEST_NAME:
        raise InputError("must not be longer than %(limit)s characters", field, limit=_LONGEST_NAME)
    return name


def read_address(text: str, field: str = "email") -> str:
    from email_validator import EmailNotValidError, validate_email

    try:
        if len(text) > 254:
            raise EmailNotValidError
        checked = validate_email(text, check_deliverability=False, test_environment=True)
        if "=?" in text:  # a header parser would decode it into another address
            raise EmailNotValidError
    except EmailNotValidError:
        raise InputError('"%(value)s" is not a valid mail address', field, value=text[:80]) from None
    if not checked.ascii_email:
        raise InputError(
            '"%(value)s" has a letter such as ü before the @, which many mail servers cannot take. Use another address',
            field,
            value=text[:80],
        )
    return checked.ascii_email


def _address_texts(part: str) -> list[str]:
    """Split a text into addresses.

    Words before an address in angle brackets are its name, unless they are addresses.
    """
    *pieces, rest = _IN_BRACKETS.split(part)
    texts = []
    for name, address in zip(pieces[::2], pieces[1::2], strict=True):
        texts += [word.strip("'") for word in _words(_REMARK.sub(" ", name)) if "@" in word.strip("@")]
        texts.append(address.strip())
    return texts + _words(_REMARK.sub(" ", rest) if pieces else rest)


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def read_addresses(cell: Cell, field: str = "email") -> tuple[str, ...]:
    """Read addresses separated by semicolons, commas, spaces or lines. They may have names."""
    if fold(cell) in (NOBODY, "keine"):
        return ()
    parts = re.split(r"[;\r\n]", _QUOTED_NAME.sub(" ", text_of(cell)))
    texts = [text for part in parts for text in _address_texts(part)]
    distinct = {text.lower(): text for text in reversed(texts)}
    if len(distinct) > MAX_RECIPIENTS:
        raise InputError("has more than the limit of %(limit)s recipients", field, limit=MAX_RECIPIENTS)
    if not texts:
        raise required(field)
    addresses: dict[str, str] = {}
    for text in dict.fromkeys(texts):
        address = read_address(text.removeprefix("mailto:"), field)
        addresses.setdefault(address.lower(), address)
    return tuple(addresses.values())


def read_time(cell: Cell) -> str:
    if isinstance(cell, time | datetime):
        return f"{cell:%H:%M}"
    if isinstance(cell, float) and 0 < cell < 0.9996:  # a spreadsheet's fraction of a day
        return "{:02}:{:02}".format(*divmod(round(cell * 1440), 60))
    if match := _CLOCK.fullmatch(text_of(cell).lower()):
        hour, minute = int(match[1]), int(match[2] or 0)
        if match[3] in ("am", "pm"):
            hour = hour % 12 + 12 * (match[3] == "pm") if 1 <= hour <= 12 else 24
        if hour < 24 and minute < 60:
            return f"{hour:02}:{minute:02}"
    raise InputError('"%(value)s" is not a time of day like 08:00', "send_time", value=text_of(cell)[:60])


def read_timezone(cell: Cell) -> str:
    """Read a zone's IANA name, or the name that Windows has for it."""
    text = text_of(cell)
    if meant := _ABBREVIATIONS.get(text.upper()):
        raise InputError(
            '"%(value)s" does not follow summer time; use a zone such as %(meant)s', "timezone", value=text, meant=meant
        )
    if zone := _zones().get(text.lower().replace(" ", "_")) or _windows_zones().get(text.lower()):
        return zone
    raise InputError('"%(value)s" is not a time zone like Europe/Berlin', "timezone", value=text[:60])


@cache
def _windows_zones() -> dict[str, str]:
    from babel.core import get_global

    return {name.lower(): zone for name, zone in get_global("windows_zone_mapping").items() if zone.lower() in _zones()}


@cache
def _zones() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones() - {"localtime"}}
