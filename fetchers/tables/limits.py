"""How much input is read before it is refused."""

from fetchers.errors import BadValue

MAX_BYTES = 200_000_000  # a download, also after unpacking
MAX_JSON_DEPTH = 50
MAX_PARSED_AT_ONCE = 6_000_000  # values of a JSON document, or texts of a workbook: both are held whole
MAX_COLUMNS = 16_384  # as in Excel
MAX_EXCEL_ROWS = 1_048_576
MAX_XML_ELEMENTS = 300_000  # of a workbook, in memory at once: its styles, links and names, and one row
MAX_LINE = 1_000_000  # characters
MAX_FIGURES = 10_000_000  # regions times days


def too_large() -> BadValue:
    return BadValue("it is larger than the limit of %(limit)s MB", limit=MAX_BYTES // 1_000_000)


def too_many_rows(limit: int) -> BadValue:
    return BadValue("it has more than the limit of %(limit)s rows", limit=limit)


def too_many_values() -> BadValue:
    return BadValue("it holds more than the limit of %(limit)s values; save it as CSV", limit=MAX_PARSED_AT_ONCE)


def too_many_elements() -> BadValue:
    return BadValue(
        "it has more than the limit of %(limit)s cells in a row, styles or other elements; save it as CSV",
        limit=MAX_XML_ELEMENTS,
    )
