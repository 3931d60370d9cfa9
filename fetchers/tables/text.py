"""Encodings, and the spellings that count as the same text."""

import codecs
import re
import unicodedata
from datetime import date, datetime, time

from fetchers.errors import AmbiguousEncoding, BadValue

Cell = str | float | int | bool | date | datetime | time | None

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")
# Unassigned in Windows-1252, or signs that no word has inside it: umlauts of DOS and old Macs land here.
# Four accented letters in a row are another script altogether.
_NOT_WINDOWS = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[a-z][\x80\x82-\x8a\x94\x99\x9f\xa7][a-z]|[\xb0-\xfe]{4}")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u00ad\u2060]")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_WHOLE = re.compile(r"([0-9]+)[.,]0{1,2}")


def encoding_of(data: bytes, stated: str | None = None) -> str:
    """Return the encoding of `data`: by its byte-order mark, else as stated, else UTF-8 or Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), stated)
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding is not None:
        if (at := _first_undecodable(data, encoding)) is not None:
            raise _unreadable(data, at, encoding)
        return encoding
    if (at := _first_undecodable(data, "utf-8")) is None:
        return "utf-8"
    if _UTF8_LETTER.search(data):
        raise _unreadable(data, at, "UTF-8")
    if strange := _NOT_WINDOWS.search(data):
        raise _unreadable(data, strange.start(), "UTF-8 / Windows-1252")
    return "cp1252"


def _first_undecodable(data: bytes, encoding: str) -> int | None:
    try:
        b"a".decode(encoding, "ignore")  # also refuses codecs that are not for text
        decoder = codecs.getincrementaldecoder(encoding)()
    except LookupError:
        raise BadValue('"%(value)s" is not a known encoding', value=encoding) from None
    step = 1 << 20
    for start in range(0, len(data), step):
        try:
            decoder.decode(data[start : start + step], final=start + step >= len(data))
        except UnicodeError as error:
            return start + getattr(error, "start", 0)
    return None


def _unreadable(data: bytes, at: int, encoding: str) -> AmbiguousEncoding:
    return AmbiguousEncoding(
        "line %(line)s is not %(encoding)s text; save the file as UTF-8, or name its encoding",
        line=data.count(b"\n", 0, at) + 1,
        encoding=encoding,
    )


def text_of(cell: Cell) -> str:
    """Return a cell as trimmed text in composed Unicode form."""
    if isinstance(cell, str):
        return (cell if cell.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))).strip()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell)


def key_of(cell: Cell) -> str:
    """Return a cell as text, without the ".0" that a spreadsheet adds to a key."""
    text = " ".join(text_of(cell).split())
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else text


def fold(cell: Cell) -> str:
    """Normalize a name by removing case, accents, spaces and punctuation, or a key by removing leading zeros."""
    text = key_of(cell)
    if text.isascii() and text.isdigit():
        return text.lstrip("0") or "0"
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_UMLAUTS))
    return _NOT_ALPHANUMERIC.sub("", letters) or text


def exact(cell: Cell) -> str:
    """Normalize a name like `fold`, but keep its accents."""
    text = key_of(cell)
    return fold(text) if text.isascii() else _NOT_ALPHANUMERIC.sub("", text.casefold()) or text


def spellings(name: str) -> set[str]:
    """Return a name's folded spellings, with ö as oe and with ö as o."""
    return {fold(name), fold(unicodedata.normalize("NFD", name).replace("\u0308", ""))}


def column_letters(place: int) -> str:
    """Return a column's name in a spreadsheet: A for 0, AA for 26."""
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)
