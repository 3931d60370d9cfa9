"""Organizations from a spreadsheet: every row is checked before any is stored."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from advisor.errors import AmbiguousInput, InputError, ServiceError
from advisor.intake.exporting import unguarded
from advisor.intake.fields import Marks, read_organization
from advisor.intake.regions import RegionFinder
from advisor.model.profile import DOMAINS
from advisor.organization import LANGUAGES, Organization, name_key
from advisor.progress import Progress, no_progress
from advisor.service import Service
from advisor.store import organizations
from advisor.words.fields import FIELDS
from advisor.words.language import language
from fetchers.errors import Ambiguous, BadValue, closest
from fetchers.tables import limits
from fetchers.tables.numbers import decimal_mark, mark_of_whole_numbers
from fetchers.tables.reader import Table, read_table
from fetchers.tables.text import Cell, fold, spellings, text_of

MAX_ROWS = 100_000
_TOTALS = {"total", "totals", "sum", "summe", "gesamt", "insgesamt", "gesamtsumme", "grandtotal"}
_FOOTNOTE = re.compile(
    r"[*#¹†(]|(source|quelle|notes?|hinweis|anmerkung|stand|as of|exported|generated)\b", re.IGNORECASE
)
Row = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Fault:
    row: int
    column: str
    error: InputError

    def __str__(self) -> str:
        hint = ", or name the decimal mark with --decimal" if isinstance(self.error, AmbiguousInput) else ""
        return f"row {self.row}{f', column {self.column}' if self.column else ''}: {self.error.reason}{hint}"


@dataclass
class Import:
    """What a file would change."""

    added: list[Organization] = field(default_factory=list)
    changed: list[tuple[Organization, Organization]] = field(default_factory=list)
    unchanged: int = 0
    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)

    def differences(self) -> Iterator[tuple[str, dict[str, tuple[Any, Any]]]]:
        for old, new in self.changed:
            before, after = old.as_dict(), new.as_dict()
            yield (new.name, {name: (before[name], after[name]) for name in after if before[name] != after[name]})


def check_import(
    service: Service,
    data: bytes,
    *,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    ignored: tuple[str, ...] = (),
    progress: Progress = no_progress,
) -> Import:
    result = Import()
    try:
        table = read_table(
            data, lambda cell: fold(cell) in _headers(), sheet=sheet, encoding=encoding, max_rows=MAX_ROWS
        )
        places = _places(table, {fold(name) for name in ignored})
        rows = _rows(table, places, result)
    except BadValue as error:
        template = error.template + (f" (--{error.setting})" if isinstance(error, Ambiguous) else "")
        raise InputError(template, "", **error.values) from None

    marks: Marks = {
        name: decimal
        or (mark_of_whole_numbers if DOMAINS[name].whole else decimal_mark)({cells[at] for _, cells in rows})
        for at, name in enumerate(places)
        if name in DOMAINS
    } | {"region": decimal}
    with service.database.read() as db:
        stored = {name_key(each.name): each for each in organizations.search(db)}
        departed = organizations.departed(db)
    finder, seen = RegionFinder(service), dict[str, tuple[int, list[Cell]]]()
    advance = progress("Checking", len(rows))
    for line, cells in rows:
        advance(1)
        given = dict(zip(places, map(unguarded, cells), strict=True))
        key = name_key(text_of(given["name"]))
        if key and (first := seen.setdefault(key, (line, cells)))[0] != line:
            twice = InputError("repeats the name in row %(row)s", row=first[0])
            (result.notes if first[1] == cells else result.faults).append(Fault(line, "", twice))
            continue
        old = stored.get(key)
        try:
            new = read_organization(given, marks, finder, old)
        except InputError as error:
            headers = {name: text_of(table.header[place]) for name, place in places.items()}
            result.faults += [Fault(line, headers.get(each.field, each.field), each) for each in error.each]
            continue
        except ServiceError as error:
            result.faults.append(Fault(line, "source", InputError(str(error))))
            continue
        new = _without_departed(new, old, departed, line, result)
        if old is None:
            result.added.append(new)
        elif new != old:
            result.changed.append((old, new))
        else:
            result.unchanged += 1
    result.faults.sort(key=lambda fault: fault.row)
    return result


def store_import(service: Service, checked: Import) -> None:
    now = service.clock.now()
    with service.database.write() as db:
        organizations.add(db, checked.added, now)
        for old, new in checked.changed:
            organizations.save(db, old, new, now)


@cache
def _headers() -> dict[str, str]:
    return {
        spelling: name
        for name, words in FIELDS.items()
        for header in (name, *words.also.split(), *(language(code).gettext(words.label) for code in LANGUAGES))
        for spelling in spellings(header)
    }


def _places(table: Table, ignored: set[str]) -> dict[str, int]:
    places: dict[str, int] = {}
    unknown = []
    for place, cell in enumerate(table.header):
        if not text_of(cell) or fold(cell) in ignored:
            continue
        if (name := _headers().get(fold(cell))) is None:
            meant = closest(fold(cell), _headers())
            unknown.append(f'"{text_of(cell)[:60]}"' + (f" ({_headers()[meant]}?)" if meant else ""))
        elif places.setdefault(name, place) != place:
            raise BadValue('it has more than one column "%(name)s"', name=name)
    if unknown and places:
        raise BadValue(
            "unknown columns: %(names)s. Correct or remove them, or name them in --ignore-column",
            names=", ".join(unknown[:20]),
        )
    if "name" not in places:
        raise BadValue("it has no header with the columns name, email, region and employees")
    return places


def _rows(table: Table, places: dict[str, int], result: Import) -> list[Row]:
    """Each organization's cells in the order of `places`, without the totals and footnotes below them."""
    rows: list[Row] = []
    nameless = [place for place, cell in enumerate(table.header) if not text_of(cell)]
    for count, (line, cells) in enumerate(table.rows):
        if count > MAX_ROWS + 10:
            break
        if table.surplus(cells) or any(text_of(cells[place]) for place in nameless):
            result.faults.append(Fault(line, "", InputError("has a cell under no header; is a comma not quoted?")))
        else:
            rows.append((line, [cells[place] for place in places.values()]))
    filled = {line for line, _ in rows} | {fault.row for fault in result.faults}
    while len(rows) > 1 and _is_footer(rows[-1][1], list(places), apart=rows[-1][0] - 1 not in filled):
        result.notes.append(Fault(rows.pop()[0], "", InputError("was taken for a total or a footnote, and left out")))
    if len(rows) + len(result.faults) > MAX_ROWS:
        raise limits.too_many_rows(MAX_ROWS)
    return rows


def _is_footer(cells: list[Cell], names: list[str], apart: bool) -> bool:
    filled = [text for cell in cells if (text := text_of(cell))]
    if "email" in names and "@" in text_of(cells[names.index("email")]):
        return False
    if not filled or fold(filled[0]) in _TOTALS or _FOOTNOTE.match(filled[0]):
        return "email" in names or len(filled) <= 1 or fold(filled[0]) in _TOTALS
    return len(filled) == 1 and len(names) > 1 and (apart or len(filled[0].split()) > 4)


def _without_departed(
    new: Organization, old: Organization | None, departed: set[str], line: int, result: Import
) -> Organization:
    subscribed = {address.lower() for address in old.emails} if old else set()
    left = [address for address in new.emails if address.lower() in departed and address.lower() not in subscribed]
    for address in left:
        result.notes.append(Fault(line, "", InputError("%(address)s has unsubscribed, and stays so", address=address)))
    return replace(new, emails=tuple(each for each in new.emails if each not in left)) if left else new
