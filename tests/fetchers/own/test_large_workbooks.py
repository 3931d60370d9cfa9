import pytest

from tests.fetchers.own.test_ordinary_tables import workbook
from tests.fetchers.reading import File

ROWS = [("date", "incidence"), ("2022-02-03", 5)]
MANY = 300_001


def with_more(part, before, added):
    return workbook(ROWS, **{part: (before, added + before)})


@pytest.mark.parametrize(
    ("part", "before", "opening", "element", "closing"),
    [
        ("sheet1", b"</sheetData>", b"<row>", b"<c/>", b"</row>"),
        ("sheet1", b"</sheetData>", b"<row><c>", b"<!--</row>--><x/>", b"</c></row>"),
        ("sheet1", b"</worksheet>", b"<mergeCells>", b'<mergeCell ref="F9:G9"/>', b"</mergeCells>"),
        ("styles", b"</cellXfs>", b"", b'<xf numFmtId="0"/>', b""),
        ("workbook", b"</workbook>", b"<definedNames>", b'<definedName name="a"/>', b"</definedNames>"),
    ],
)
def test_too_many_elements_are_refused_by_their_limit(part, before, opening, element, closing):
    assert (
        "limit of 300000 cells in a row, styles"
        in File(with_more(part, before, opening + element * MANY + closing)).refusal()
    )


def test_rows_that_repeat_their_number_count_too():
    assert "limit of 1048576 rows" in File(with_more("sheet1", b"</sheetData>", b'<row r="1"/>' * 1_048_576)).refusal()


def test_the_cells_of_many_rows_and_parts_that_are_not_read_do_not_add_up():
    rows = (b"<row>" + b"<c/>" * 1000 + b"</row>") * 301
    assert File(with_more("sheet1", b"</sheetData>", rows)).newest() == (5, "2022-02-03")
    assert File(with_more("theme1", b"</a:theme>", b"<x/>" * MANY)).newest() == (5, "2022-02-03")


def test_a_sheet_that_is_no_xml_is_called_damaged_and_not_left_out():
    assert "damaged" in File(with_more("sheet1", b"<worksheet", b"\0")).refusal()
