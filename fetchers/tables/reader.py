"""From bytes in any supported format to a header and its rows."""

import gzip
import io
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain, islice

from fetchers.errors import AmbiguousSheet, BadValue
from fetchers.tables import delimited, limits, records, workbook
from fetchers.tables.dates import is_date
from fetchers.tables.delimited import Rows
from fetchers.tables.numbers import is_number
from fetchers.tables.text import Cell, encoding_of, fold, text_of

_HEADER_WITHIN = 30  # filled rows
Known = Callable[[Cell], bool]
_Score = Callable[[list[list[Cell]]], list[int]]
_MOST_HEADERS_WITH_DATES = 2  # such as the first and the last day of each week


@dataclass
class Table:
    header: list[Cell]
    rows: Rows  # the filled ones below the header, each at least as long as it
    title: str  # the sheet's name and whatever stands above the header
    form: str
    sample: list[list[Cell]] = field(default_factory=list)  # the first of the rows
    width: int = 0  # of the header's line, with its empty cells
    line: int = 0  # of the header
    sheet: workbook.Sheet | None = None
    longest_row: int = 0  # among the rows that have been read, with its empty cells

    def fits(self, cells: list[Cell]) -> bool:
        """Return whether a row's cells are certainly in their columns. In a workbook they always are."""
        return self.sheet is not None or not any(map(text_of, cells[self.width :]))

    def surplus(self, cells: list[Cell]) -> bool:
        """Return whether a row is longer than the header, as after an unquoted decimal comma."""
        return len(cells) > len(self.header) and any(map(text_of, cells[len(self.header) :]))


def read_table(
    data: bytes,
    known: Known,
    *,
    sheet: str | None = None,
    path: str | None = None,
    encoding: str | None = None,
    max_rows: int | None = None,
    dated: bool = False,
    has_date_column: bool = False,
) -> Table:
    """Open a table. Its header is the early row with the most cells that are `known` as column names.

    With `dated`, a row of several dates can be the header too, unless the table has its dates in columns.
    """

    def score(rows: list[list[Cell]]) -> list[int]:
        days = [sum(map(is_date, cells)) if dated and not has_date_column else 0 for cells in rows]
        if sum(count > 1 for count in days) > _MOST_HEADERS_WITH_DATES:  # they are data, such as From and To
            days = [0] * len(rows)
        return list(map(score_of_row, rows, days))

    def score_of_row(cells: list[Cell], days: int) -> int:
        names, numbers = sum(map(known, cells)), sum(map(is_number, cells))
        if days > max(1, numbers):
            return names + days
        return 0 if dated and numbers >= names else names  # a row of figures is data, even if a cell says "week"

    data = unpacked(data)
    if data.startswith(b"PK"):
        return _sheet(workbook.sheets(data, max_rows), sheet, score)
    encoding = text_encoding(data, encoding)
    if _opening(data, encoding).startswith(("{", "[{", "[[", "[]")):
        return _headed(records.rows(records.document(data, encoding), path), score, "JSON")[1]
    tables, failure = [], None
    for rows in delimited.readings(data, encoding):
        try:
            tables.append(_headed(rows, score, f"text in {encoding}"))
        except BadValue as error:  # quotes can look unbalanced under the wrong separator
            failure = failure or error
    best, table = max(tables, key=lambda scored: (scored[0], len(scored[1].header)), default=(0, None))
    if table is None or (failure and best < 2):
        raise failure or BadValue("it is empty")
    return table


def unpacked(data: bytes) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        try:
            with gzip.open(io.BytesIO(data)) as stream:
                data = stream.read(limits.MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise BadValue("it is a damaged or cut-off gzip file") from None
    if len(data) > limits.MAX_BYTES:
        raise limits.too_large()
    return data


def text_encoding(data: bytes, stated: str | None = None) -> str:
    """Return the encoding of a text file. Refuse error pages that servers send in place of the file."""
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise BadValue("it is an old or password-protected Excel file, or a PDF; save it as xlsx or CSV")
    encoding = encoding_of(data, stated)
    opening = _opening(data, encoding)
    if not opening and len(data) < 4000:
        raise BadValue("it is empty")
    if opening.startswith(("<!", "<?xml", "<html", "<head", "<body", "<h1", "<div", "<error", "<title", "<p>")):
        raise BadValue("it is an HTML or XML page, not a table; perhaps an error or login page")
    if opening.startswith("versionhttps://git-lfs"):
        raise BadValue("it is a Git LFS pointer, not the file itself; use the address of the file's content")
    return encoding


def _opening(data: bytes, encoding: str) -> str:
    return "".join(data[:4000].decode(encoding, "ignore").split()).lower()


def _sheet(sheets: dict[str, workbook.Sheet], wanted: str | None, score: _Score) -> Table:
    names = ", ".join(f'"{name}"' for name in sheets)
    if wanted is not None:
        sheets = {name: sheet for name, sheet in sheets.items() if fold(name) == fold(wanted)}
        if not sheets:
            raise BadValue('it has no sheet "%(sheet)s", only %(names)s', sheet=wanted, names=names)
    scored = [_headed(sheet.rows, score, f'xlsx, sheet "{name}"', name) for name, sheet in sheets.items()]
    for (_, table), sheet in zip(scored, sheets.values(), strict=True):
        table.sheet = sheet
    if sum(points >= 2 for points, _ in scored) > 1:
        raise AmbiguousSheet("more than one of its sheets could be meant: %(names)s", names=names)
    if not any(table.header for _, table in scored):
        raise BadValue("it is empty")
    return max(scored, key=lambda scored: (scored[0], len(scored[1].header)))[1]


def _headed(rows: Rows, score: _Score, form: str, title: str = "") -> tuple[int, Table]:
    filled = ((line, cells) for line, cells in rows if any(map(text_of, cells)))
    early = list(islice(filled, _HEADER_WITHIN))
    if not early:
        return 0, Table([], iter(()), title, form)
    if max(len(cells) for _, cells in early) > limits.MAX_COLUMNS:
        raise BadValue("it has more than the limit of %(limit)s columns", limit=limits.MAX_COLUMNS)
    scores = score([cells for _, cells in early])
    # Where no name is known, the first row that is wider than a title.
    at = (
        scores.index(max(scores))
        if any(scores)
        else next((at for at, (_, cells) in enumerate(early) if sum(map(bool, map(text_of, cells))) > 1), 0)
    )
    header, full_width = early[at][1], len(early[at][1])
    while not text_of(header[-1]):
        header.pop()
    above = [text_of(cell) for _, cells in early[:at] for cell in cells]
    width = len(header)
    sample = [[*cells, *[None] * (width - len(cells))] for _, cells in early[at + 1 :]]
    table = Table(header, iter(()), " ".join(filter(None, [title, *above])), form, sample, full_width, early[at][0])

    def body() -> Rows:
        for line, cells in chain(early[at + 1 :], filled):
            if cells[:width] != header:
                table.longest_row = max(table.longest_row, len(cells))
                yield line, cells if len(cells) >= width else [*cells, *[None] * (width - len(cells))]

    table.rows = body()
    return scores[at], table
