"""The rows of a CSV or TSV file."""

import csv
import io
import re
from collections.abc import Iterator

from fetchers.errors import BadValue
from fetchers.tables.limits import MAX_LINE
from fetchers.tables.text import Cell

Rows = Iterator[tuple[int, list[Cell]]]  # each with its number, as a spreadsheet or an editor shows it
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n?', re.IGNORECASE)


def readings(data: bytes, encoding: str) -> list[Rows]:
    """Return the rows under each separator that the file may have."""
    declared = _DECLARED.fullmatch(next(_lines(data, encoding), ""))
    return [_rows(data, encoding, separator, bool(declared)) for separator in (declared[1] if declared else ",;\t|")]


def _lines(data: bytes, encoding: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding=encoding)
    while line := stream.readline(MAX_LINE):
        if len(line) == MAX_LINE:
            raise BadValue("a line is longer than the limit of %(limit)s characters", limit=MAX_LINE)
        yield line


def _rows(data: bytes, encoding: str, separator: str, skip_first: bool) -> Rows:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from _lines(data, encoding)
        ended = True

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=separator != "\t")
    line = 1
    try:
        for cells in reader:
            if ended:  # the reader ran out of lines inside a quotation
                raise csv.Error
            if not (skip_first and line == 1):
                yield line, list(cells)
            line = reader.line_num + 1
    except csv.Error:
        raise BadValue("row %(row)s has a quotation mark that is never closed, or a huge cell", row=line) from None
