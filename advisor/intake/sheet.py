"""Reads a spreadsheet of organizations: it maps columns to fields, and skips rows that are not data."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cache

from advisor.domain.organization import LANGUAGES, name_key
from advisor.errors import AmbiguousInput, InputError
from advisor.intake.address_columns import (
    ADDRESS_PARTS,
    EITHER,
    folded_headers,
    is_address_header,
    settle_land_column,
    stand_in_headers,
)
from advisor.intake.fields import Marks
from advisor.intake.values import read_in
from advisor.model.profile import PROFILE_FIELDS
from advisor.spreadsheets import unguarded
from advisor.words.fields import FIELDS, PRESET
from advisor.words.language import language
from fetchers.errors import Ambiguous, BadValue, closest
from fetchers.tables import limits
from fetchers.tables.numbers import decimal_mark, is_number, mark_of_whole_numbers
from fetchers.tables.reader import Table, read_table
from fetchers.tables.text import Cell, column_letters, fold, spellings, text_of
from fetchers.tables.workbook import Sheet as Worksheet

MAX_ROWS = 100_000
_TOTALS = {"total", "totals", "sum", "summe", "gesamt", "insgesamt", "gesamtsumme", "grandtotal"}
_FOOTNOTE = re.compile(
    r"[*#¹†(]|(source|quelle|notes?|hinweis|anmerkung|stand|as of|exported|generated)\b", re.IGNORECASE
)

Row = tuple[int, dict[str, Cell]]


class MissingColumn(InputError):
    """A required column is absent. It is reported once for the file, not for each row."""


@dataclass(frozen=True)
class RowRemark:
    """An error, a note or a warning, with its place in the file."""

    row: int
    column: str
    error: InputError

    def __str__(self) -> str:
        hint = ", or name the decimal mark with --decimal" if isinstance(self.error, AmbiguousInput) else ""
        return f"row {self.row}{f', column {self.column}' if self.column else ''}: {self.error.reason}{hint}"


@dataclass
class OrganizationSheet:
    headers: dict[str, str]  # by field, as the file spells them
    rows: list[Row] = field(default_factory=list)
    faults: list[RowRemark] = field(default_factory=list)
    notes: list[RowRemark] = field(default_factory=list)
    incomplete: set[str] = field(default_factory=set)  # the names that have a row which could not be read

    def marks(self, decimal: str | None) -> Marks:
        """Return each column's decimal mark: the stated one, or else the one that its cells reveal."""
        return {
            name: decimal
            or (mark_of_whole_numbers if PROFILE_FIELDS[name].whole else decimal_mark)(
                {row[name] for _, row in self.rows}
            )
            for name in self.headers
            if name in PROFILE_FIELDS
        } | {"region": decimal}

    def fault(self, line: int, error: InputError) -> RowRemark:
        name = "department" if error.field == "departments" else error.field
        if name in ADDRESS_PARTS and name not in self.headers:
            name = next((part for part in ADDRESS_PARTS if part in self.headers), name)
        if name not in self.headers and error.code == "required":
            return RowRemark(
                line, "", MissingColumn('the column "%(part)s" is missing, and a new organization needs it', part=name)
            )
        return RowRemark(line, self.headers.get(name, name), error)


def read_sheet(data: bytes, sheet: str | None, encoding: str | None, ignored: tuple[str, ...]) -> OrganizationSheet:
    try:
        table = read_table(
            data, lambda cell: fold(cell) in _headers(), sheet=sheet, encoding=encoding, max_rows=MAX_ROWS
        )
        places, left_out = _places(table, {fold(name) for name in ignored})
        found = _rows(table, places)
        if EITHER in found.headers:
            settle_land_column(found.headers, [row for _, row in found.rows])
        if left_out:
            note = InputError(
                "these columns are no fields, and were left out: %(names)s", names=", ".join(left_out[:20])
            )
            found.notes.insert(0, RowRemark(table.line, "", note))
        return found
    except BadValue as error:
        setting = f"--{error.setting}" if isinstance(error, Ambiguous) else ""  # the flag that settles it
        raise InputError(error.template, setting, **error.values) from None


@cache
def _headers() -> dict[str, str]:
    return {
        spelling: name
        for name, words in (FIELDS | {"preset": PRESET}).items()
        for header in (name, *words.also.split(), *(language(code).gettext(words.label) for code in LANGUAGES))
        for spelling in spellings(header)
    }


def _spelt(folded: str) -> str:
    """Return the field's name or label that is nearest to a header, so that a suggestion is in the file's language."""
    name = _headers()[folded]
    forms = [name, *(language(code).label(name) for code in LANGUAGES)]
    return max(forms, key=lambda form: SequenceMatcher(None, fold(form), folded).ratio())


def _places(table: Table, ignored: set[str]) -> tuple[dict[str, int], list[str]]:
    """Return each field's column, and the headers that resemble no field. A misspelt field name is an error."""
    places: dict[str, int] = {}
    misspelt, left_out = [], []
    folded = folded_headers([None if fold(cell) in ignored else cell for cell in table.header])
    known, taken = _headers(), set(folded)
    known = stand_in_headers(taken, {known[header] for header in taken if header in known}) | known
    for place, cell in enumerate(table.header):
        if not text_of(cell) or fold(cell) in ignored:
            continue
        if (name := known.get(folded[place])) is None:
            if (meant := _resembled(folded[place])) and _could_hold(_headers()[meant], table, place):
                misspelt.append(f'"{text_of(cell)[:60]}" ({_spelt(meant)}?)')
            else:
                left_out.append(f'"{text_of(cell)[:60]}"')
        elif places.setdefault(name, place) != place:
            raise BadValue('it has more than one column "%(part)s"', part=name)
    if misspelt and places:
        raise InputError(
            "unknown columns: %(names)s. Correct or remove them, or have them ignored",
            "--ignore-column",
            names=", ".join(misspelt[:20]),
        )
    if "name" not in places and len(places) > 1:
        raise BadValue('the column "name" is missing')
    if "name" not in places:
        raise BadValue("it has no header with the columns name, email, region and employees")
    return places, left_out


def _could_hold(name: str, table: Table, place: int) -> bool:
    """Return whether a column's cells suit a field. A column "Contact" with people's names is no number of contacts."""
    cells = [cells[place] for cells in table.sample if text_of(cells[place])]
    if name not in PROFILE_FIELDS or not cells:
        return True
    for cell in cells:
        with suppress(InputError):
            read_in(PROFILE_FIELDS[name], name, cell)
            return True
    return any(is_number(text_of(cell).rstrip(" %")) for cell in cells)


def _resembled(folded: str) -> str | None:
    """Return the known header that this one nearly matches, or that it begins with, as in "vaccinated staff"."""
    if is_address_header(folded):
        return None
    begun = (fold(name) for name in PROFILE_FIELDS if folded.startswith(fold(name)) and len(name) > 5)
    same_initial = (header for header in _headers() if header[:1] == folded[:1])  # "Branche" is no misspelt "Sprache"
    return closest(folded, _headers(), 0.8) or closest(folded, same_initial) or next(begun, None)


def _rows(table: Table, places: dict[str, int]) -> OrganizationSheet:
    """Return the data rows, without the totals and footnotes below them."""
    sheet = OrganizationSheet({name: text_of(table.header[place]) for name, place in places.items()})
    rows, faults = sheet.rows, sheet.faults
    nameless = [place for place, cell in enumerate(table.header) if not text_of(cell)]
    for count, (line, cells) in enumerate(table.rows):
        if count > MAX_ROWS + 10:
            break
        if table.surplus(cells) or any(text_of(cells[place]) for place in nameless):
            faults.append(RowRemark(line, "", InputError("has a cell under no header; is a comma not quoted?")))
            sheet.incomplete.add(name_key(text_of(cells[places["name"]])))
        else:
            rows.append((line, {name: unguarded(cells[place]) for name, place in places.items()}))
    filled = {line for line, _ in rows} | {fault.row for fault in faults}
    while len(rows) > 1 and _is_footer(rows[-1][1], rows[-2][1], apart=rows[-1][0] - 1 not in filled):
        sheet.notes.append(
            RowRemark(rows.pop()[0], "", InputError("was taken for a total or a footnote, and left out"))
        )
    if len(rows) + len(faults) > MAX_ROWS:
        raise limits.too_many_rows(MAX_ROWS)
    if table.sheet:
        _note_the_unseen(sheet, table, table.sheet, places)
    return sheet


def _note_the_unseen(sheet: OrganizationSheet, table: Table, workbook: Worksheet, places: dict[str, int]) -> None:
    """Warn of hidden rows, and of formulas that have no saved result."""
    footers, used = {note.row for note in sheet.notes}, set(places.values())
    uncomputed = {(line, at) for line, at in workbook.uncomputed_cells() if line > table.line and at in used}
    for line, at in sorted(place for place in uncomputed if place[0] not in footers):
        error = InputError(
            "the formula in %(cell)s has no saved result; open the file in a spreadsheet program and save it",
            cell=f"{column_letters(at)}{line}",
        )
        sheet.faults.append(RowRemark(line, text_of(table.header[at]), error))
    wrong = {line for line, _ in uncomputed}
    sheet.incomplete |= {name_key(text_of(row["name"])) for line, row in sheet.rows if line in wrong}
    sheet.rows = [row for row in sheet.rows if row[0] not in wrong]
    if hidden := sorted(workbook.hidden_rows() & {line for line, _ in sheet.rows}):
        rows = ", ".join(map(str, hidden[:20])) + ", …" * (len(hidden) > 20)
        sheet.notes.append(RowRemark(hidden[0], "", InputError("hidden rows are taken too: %(rows)s", rows=rows)))


def _is_footer(row: dict[str, Cell], above: dict[str, Cell], apart: bool) -> bool:
    filled = [text for cell in row.values() if (text := text_of(cell))]
    if "@" in text_of(row.get("email")) or (
        text_of(row.get("department")) and text_of(row["name"]) and row["name"] == above["name"]
    ):
        return False
    if (
        any(text_of(row.get(part)) for part in (*ADDRESS_PARTS, EITHER))
        and is_number(row.get("employees"))
        and fold(filled[0]) not in _TOTALS
    ):
        return False
    if not filled or fold(filled[0]) in _TOTALS or _FOOTNOTE.match(filled[0]):
        return "email" in row or len(filled) <= 1 or fold(filled[0]) in _TOTALS
    return len(filled) == 1 and len(row) > 1 and (apart or len(filled[0].split()) > 4)
