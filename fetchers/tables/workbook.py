"""The rows of an xlsx workbook."""

import io
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from fetchers.errors import BadValue
from fetchers.tables import limits, xlsx_parts, xlsx_size
from fetchers.tables.delimited import Rows
from fetchers.tables.text import Cell

_WIDEST_MERGE = 50  # columns


@dataclass(frozen=True)
class Sheet:
    rows: Rows
    xml: Callable[[], bytes]

    def hidden_rows(self) -> set[int]:
        return xlsx_parts.hidden_rows(self.xml())

    def uncomputed_cells(self) -> list[tuple[int, int]]:
        """Return the row and column of each formula that has no saved result."""
        from openpyxl.utils import coordinate_to_tuple

        return [(line, at - 1) for line, at in map(coordinate_to_tuple, xlsx_parts.uncomputed_cells(self.xml()))]


def sheets(data: bytes, max_rows: int | None) -> dict[str, Sheet]:
    """Return the workbook's sheets. Their rows are read lazily."""
    import openpyxl

    with _reading():
        archive = zipfile.ZipFile(io.BytesIO(data))
        plain = xlsx_parts.without_looks(archive, xlsx_size.checked_parts(archive, max_rows))
        book = openpyxl.load_workbook(plain, read_only=True, data_only=True, keep_links=False)
        return {sheet.title: _sheet(sheet, archive) for sheet in book.worksheets}


def _sheet(sheet: Any, archive: zipfile.ZipFile) -> Sheet:
    xml = partial(archive.read, sheet._worksheet_path)
    return Sheet(_unmerged(_rows(sheet), xml), xml)


def _unmerged(rows: Rows, xml: Callable[[], bytes]) -> Rows:
    """Repeat a merged cell in each row that it spans, and a merged number in each column too.

    Titles are not repeated.
    """
    from openpyxl.utils import range_boundaries

    starting: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for left, top, right, bottom in map(range_boundaries, xlsx_parts.merged_ranges(xml())):
        if left and top and right and bottom:
            starting[top].append((left - 1, min(right, left + _WIDEST_MERGE), bottom))
    running: dict[int, tuple[Cell, int]] = {}  # by place: the value, and its last line
    for line, cells in rows:
        for left, right, bottom in starting.get(line, ()):
            value = cells[left] if left < len(cells) else None
            running |= dict.fromkeys(
                range(left, right if isinstance(value, int | float) else left + 1), (value, bottom)
            )
        if running and any(cell is not None for cell in cells):
            running = {place: merged for place, merged in running.items() if merged[1] >= line}
            cells += [None] * (max(running, default=-1) + 1 - len(cells))
            for place, (value, _) in running.items():
                cells[place] = value
        yield line, cells


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            yield
    except BadValue:
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in zip, XML or openpyxl
        raise _damaged() from error


def _damaged() -> BadValue:
    return BadValue("it is damaged, cut short, or not an xlsx workbook; save it again as xlsx or CSV")


def _rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # the declared ones are often wrong, and would pad or cut every row
    try:
        for line, cells in enumerate(sheet.iter_rows(values_only=True), 1):
            if line > limits.MAX_EXCEL_ROWS:
                raise limits.too_many_rows(limits.MAX_EXCEL_ROWS)
            yield line, list(cells)
    except BadValue:
        raise
    except Exception as error:
        raise _damaged() from error
