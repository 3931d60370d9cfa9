"""Writes tables for spreadsheet programs, so that no cell runs as a formula."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from advisor.numerals import unambiguous
from advisor.words.language import language
from fetchers.tables.text import Cell, text_of

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMULA = re.compile(r"'*\s*[-=+@＝＋－＠]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def unguarded(cell: Cell) -> Cell:
    """Remove the apostrophe that `as_csv` puts before a text that looks like a formula."""
    return cell[1:] if isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell) else cell


def _guarded(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def as_text(cell: Cell, mark: str = ".") -> str:
    return unambiguous(cell, mark) if isinstance(cell, float) else text_of(cell)


def as_csv(rows: Iterable[Sequence[Cell]], code: str = "en") -> bytes:
    """Return UTF-8 CSV with the byte-order mark, separator and decimal mark that Excel expects in that language."""
    mark, stream = language(code).decimal_mark, io.StringIO()
    separator = ";" if mark == "," else ","
    for row in rows:
        cells = [_quoted(_guarded(cell)) if isinstance(cell, str) else as_text(cell, mark) for cell in row]
        stream.write(separator.join(cells) + "\r\n")
    return stream.getvalue().encode("utf-8-sig")


def _quoted(text: str) -> str:
    """Quote a cell, also if it contains another language's separator, which the csv module would leave unquoted."""
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


def xml_safe(text: str) -> str:
    """Replace characters that XML forbids. A single one would make a whole workbook unreadable."""
    return _NOT_IN_XML.sub("\ufffd", text)


def as_xlsx(rows: Sequence[Sequence[Cell]], title: str, widths: Sequence[int]) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = add_sheet(book, title, widths)
    for row in rows:
        append_row(sheet, row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def add_sheet(book: Any, title: str, widths: Sequence[int], frozen: str | None = "B2") -> Any:
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    sheet.freeze_panes = frozen
    for place, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    return sheet


def append_row(sheet: Any, row: Sequence[Cell]) -> None:
    sheet.append([_as_text_cell(sheet, xml_safe(value)) if isinstance(value, str) else value for value in row])


def _as_text_cell(sheet: Any, text: str) -> object:
    if not text.startswith(("=", "#", "'")):
        return text
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _guarded(text) if text.startswith("'") else text)
    cell.data_type = "s"  # openpyxl would store it as a formula or an error
    return cell
