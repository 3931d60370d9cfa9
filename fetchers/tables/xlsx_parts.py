"""Inspects a workbook's XML for what openpyxl's streaming reader omits or fails on."""

import io
import re
import zipfile
from collections.abc import Iterator

# Styles that no reader needs can still be invalid. Only a cell's number format matters: it tells a date.
_LOOKS = re.compile(
    rb"<((?:\w+:)?(?:rPr|sheetPr|conditionalFormatting|sheetViews))\b[^<>]*?(?:/>|>.*?(?:</\1>|\Z))", re.DOTALL
)
_FAR_EMPTY_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["'][A-Za-z]{2,3}\d+["'][^<>]*?(?:/>|>\s*</(?:\w+:)?c>)""")
_FORMATS = re.compile(rb"<(?:\w+:)?numFmts\b.*?(?:numFmts>|\Z)", re.DOTALL)
_FORMAT = re.compile(rb"<(?:\w+:)?(numFmt\s[^<>]*?)/?>")
_CELL_STYLES = re.compile(rb"<(?:\w+:)?cellXfs\b.*?(?:cellXfs>|\Z)", re.DOTALL)
_CELL_STYLE = re.compile(rb"<(?:\w+:)?xf\b([^<>]*)>")
_FORMAT_ID = re.compile(rb"""numFmtId=["'](\d+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?row\s(?=[^<>]*\bhidden=["'](?:1|true))[^<>]*?\br=["'](\d+)""")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^<>]*?ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})""")
_UNCOMPUTED = re.compile(
    rb"<(?:\w+:)?c\s([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*(?:/>|(?<!/)>[^<]*</[\w:]+>)\s*"
    rb"(<(?:\w+:)?v\s*(?:/>|></[\w:]+>)\s*)?</(?:\w+:)?c>"
)
_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3}\d{1,7})""")


def is_rewritten(part: str) -> bool:
    return part.endswith("/styles.xml") or "worksheets/" in part or "sharedStrings" in part


def without_looks(archive: zipfile.ZipFile, parts: list[zipfile.ZipInfo]) -> io.BytesIO:
    plain = io.BytesIO()
    with zipfile.ZipFile(plain, "w") as copy:
        for member in parts:
            data = archive.read(member)
            if member.filename.endswith("/styles.xml"):
                data = _only_formats(data)
            elif is_rewritten(member.filename):
                data = _FAR_EMPTY_CELL.sub(b"", _LOOKS.sub(b"", data))
            copy.writestr(member.filename, data)
    return plain


def _only_formats(styles: bytes) -> bytes:
    formats = _FORMAT.findall(found[0]) if (found := _FORMATS.search(styles)) else []
    cells = _CELL_STYLE.findall(found[0]) if (found := _CELL_STYLES.search(styles)) else []
    ids = [found[1] if (found := _FORMAT_ID.search(cell)) else b"0" for cell in cells] or [b"0"]
    return (
        b'<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><numFmts>%b</numFmts>'
        b"<fonts><font/></fonts><fills><fill><patternFill/></fill></fills><borders><border/></borders>"
        b"<cellXfs>%b</cellXfs></styleSheet>"
    ) % (
        b"".join(b"<%b/>" % number_format for number_format in formats),
        b"".join(b'<xf numFmtId="%b"/>' % format_id for format_id in ids),
    )


def hidden_rows(sheet: bytes) -> set[int]:
    return {int(line) for line in _HIDDEN.findall(sheet)} if b"hidden=" in sheet else set()


def merged_ranges(sheet: bytes) -> list[str]:
    return [reference.decode() for reference in _MERGED.findall(sheet, max(sheet.rfind(b"sheetData>"), 0))]


def uncomputed_cells(sheet: bytes) -> Iterator[str]:
    """Return the formulas without a saved result, as in a file that a program wrote. An empty text is a result."""
    for attributes, empty_value in _UNCOMPUTED.findall(sheet):
        if (place := _PLACE.search(attributes)) and not (empty_value and re.search(rb"""\bt=["']str""", attributes)):
            yield place[1].decode()
