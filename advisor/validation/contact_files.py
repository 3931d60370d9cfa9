"""Measured face-to-face contacts, in the files that SocioPatterns publishes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from advisor.errors import InputError
from fetchers.download import read_file
from fetchers.errors import BadValue, FeedError
from fetchers.tables.reader import text_encoding, unpacked
from fetchers.tables.text import key_of

_MOST_CONTACTS = 2_000_000  # pairs, on all days together
_SECONDS = re.compile(r"\d{1,12}")


@dataclass(frozen=True)
class Measured:
    departments: dict[str, str]  # of each person who met anybody
    contacts: set[tuple[int, str, str]]  # a day, and two who met on it, in both orders


def read_measured(contacts_file: Path, departments_file: Path) -> Measured:
    """Read a file of contacts (seconds and two people in each row) and a file of people with their departments."""
    departments = {cells[0]: cells[1].upper() for _, cells in _rows(departments_file, most=2) if len(cells) == 2}
    contacts: set[tuple[int, str, str]] = set()
    for line, cells in _rows(contacts_file, most=4):
        if len(cells) < 3 or not _SECONDS.fullmatch(cells[0]):
            if contacts:
                raise InputError(f"row {line} is not a time in seconds and two people", str(contacts_file))
            continue  # a title or a header
        if unknown := next((person for person in cells[1:3] if person not in departments), None):
            raise InputError(f'row {line}: "{unknown[:40]}" is not in {departments_file}', str(contacts_file))
        if cells[1] != cells[2]:
            day = int(cells[0]) // 86_400
            contacts |= {(day, cells[1], cells[2]), (day, cells[2], cells[1])}
        if len(contacts) > 2 * _MOST_CONTACTS:
            raise InputError(f"it has more than the limit of {_MOST_CONTACTS:,} daily contacts", str(contacts_file))
    if not contacts:
        raise InputError("it has no row with a time in seconds and two people", str(contacts_file))
    return Measured({person: departments[person] for _, person, _ in sorted(contacts)}, contacts)


def _rows(file: Path, most: int) -> Iterator[tuple[int, list[str]]]:
    try:
        data = unpacked(read_file(file))
        text = data.decode(text_encoding(data))
    except (BadValue, FeedError) as error:
        raise InputError(str(error), str(file)) from None
    for line, row in enumerate(re.finditer(r"([^\r\n]*)(?:\r\n?|\n|$)", text), 1):
        if cells := [
            key_of(cell) for cell in re.split(r'[\s,;|"]+', row[1].strip(' \t,;|"'), maxsplit=most - 1) if cell
        ]:
            yield line, cells
