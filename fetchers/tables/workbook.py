"""The rows of an xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fetchers.errors import BadValue
from fetchers.tables import limits
from fetchers.tables.delimited import Rows

_EXCEL_ROWS = 1_048_576


def sheets(data: bytes, max_rows: int | None) -> dict[str, Rows]:
    """The rows of each sheet, read when they are asked for."""
    import openpyxl

    with _reading():
        _check_size(data, max_rows)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        return {sheet.title: _rows(sheet) for sheet in book.worksheets}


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


def _check_size(data: bytes, max_rows: int | None) -> None:
    """Refuse before parsing. zipfile never unpacks more than the sizes that a file declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > limits.MAX_BYTES:
            raise limits.too_large()

        def count(member: zipfile.ZipInfo, tag: bytes) -> int:
            with archive.open(member) as stream:
                return sum(chunk.count(tag) for chunk in iter(lambda: stream.read(1 << 20), b""))

        if any(count(m, b"<si") > limits.MAX_PARSED_AT_ONCE for m in members if "sharedStrings" in m.filename):
            raise limits.too_many_values()
        if max_rows is not None:
            filled = [count(m, b"</c></row>") for m in members if m.filename.startswith("xl/worksheets/sheet")]
            if min(filter(None, filled), default=0) > max_rows + 1:  # the header is one
                raise limits.too_many_rows(max_rows)


def _rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # the declared ones are often wrong, and would pad or cut every row
    try:
        for line, cells in enumerate(sheet.iter_rows(values_only=True), 1):
            if line > _EXCEL_ROWS:
                raise limits.too_many_rows(_EXCEL_ROWS)
            yield line, list(cells)
    except BadValue:
        raise
    except Exception as error:
        raise _damaged() from error
