import pytest

from fetchers.tables.workbook import sheets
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


def test_an_undeclared_prefix_does_not_get_a_long_row_past_the_count():
    long_row = b"<sheetPr><x:y/></sheetPr><sheetData><row>" + b"<c/>" * MANY + b"</row>"
    assert "damaged" in File(workbook(ROWS, sheet1=(b"<sheetData>", long_row))).refusal()


def far_cells(content):
    rows = b"".join(b'<row r="%d"><c r="XFD%d" s="0"%b</row>' % (line, line, content) for line in range(3, 2003))
    return File(with_more("sheet1", b"</sheetData>", rows))


@pytest.mark.parametrize("content", [b"/>", b"></c>"])
def test_empty_cells_in_the_last_column_are_not_read(content):
    assert far_cells(content).newest() == (5, "2022-02-03")
    assert max(len(cells) for _, cells in next(iter(sheets(far_cells(content).content, None).values())).rows) == 2


def test_many_values_in_the_last_column_are_refused():
    assert "far to the right" in far_cells(b"><v>1</v></c>").refusal()
