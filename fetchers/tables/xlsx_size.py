"""Refuses a workbook that is too large to parse. A small file can unpack to millions of XML elements."""

import zipfile
from xml.parsers import expat

from fetchers.errors import BadValue
from fetchers.tables import limits, xlsx_parts

# The root element of each part that openpyxl parses for us, and the element in it that is read one at a time.
_STREAMED = {"worksheet": "row", "sst": "si", "styleSheet": "", "workbook": "", "Types": "", "Relationships": ""}

# openpyxl fills the gaps in a row with empty cells, so a value far to the right costs time for each of them.
_WIDE_GAP, _MOST_GAPS = 100, 3_000_000  # cells


class _NotNeeded(Exception):
    """Marks a part that is not needed to read cells, such as a theme, a chart or a pivot table's cache."""


def checked_parts(archive: zipfile.ZipFile, max_rows: int | None) -> list[zipfile.ZipInfo]:
    """Return the parts that are needed to read the cells, checked for size. zipfile enforces the declared sizes."""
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
    counter = _ElementCounter()
    return [member for member in members if counter.is_needed(archive, member)]


class _ElementCounter:
    """Counts the elements that would be in memory at once: all but those of the rows and texts that have been read."""

    def __init__(self) -> None:
        self._held = self._held_before_item = self._items = self._gaps = 0
        self._cell = self._last_value = ""  # references such as B7
        self._item: str | None = None  # the streamed element of the part in hand, once its root is known

    def is_needed(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
        self._item, self._items = None, 0
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        try:
            with archive.open(member) as stream:
                parser.ParseFile(stream)
        except _NotNeeded:
            return False
        except expat.ExpatError:
            # The rest of the part was not counted, and removing its styles could make it readable.
            if self._item or xlsx_parts.is_rewritten(member.filename):
                raise
            return "/media/" not in member.filename
        return True

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._item is None:
            namespace, _, root = name.rpartition(" ")
            if root not in _STREAMED:
                raise _NotNeeded
            self._item = f"{namespace} {_STREAMED[root]}"
        elif name == self._item:
            self._held_before_item = self._held
        elif name.endswith(" c"):
            self._cell = attributes.get("r", "")
        else:
            self._last_value = self._cell
        self._held += 1
        if self._held > limits.MAX_XML_ELEMENTS:
            raise limits.too_many_elements()

    def _end(self, name: str) -> None:
        if name == self._item:
            self._count_gaps(elements=self._held - self._held_before_item)
            self._held = self._held_before_item
            self._items += 1
            if self._items > limits.MAX_EXCEL_ROWS and name.endswith("row"):
                raise limits.too_many_rows(limits.MAX_EXCEL_ROWS)

    def _count_gaps(self, elements: int) -> None:
        width = 0
        for letter in self._last_value.rstrip("0123456789")[:3].upper():
            width = 26 * width + ord(letter) - ord("A") + 1
        self._cell = self._last_value = ""
        if width - elements > _WIDE_GAP:
            self._gaps += width - elements
        if self._gaps > _MOST_GAPS:
            raise BadValue("many of its rows have a value far to the right of the table; delete those columns")
