"""What a workbook shows but does not hold, and the other way round."""

import openpyxl
import pytest

from advisor.store.tables import organizations

HEADER = ["name", "email", "region", "employees", "vaccinated"]


@pytest.fixture
def sheet():
    sheet = openpyxl.Workbook().active
    for row in (["Our sites"], HEADER, *([name, f"{name}@example.org", "Kiel", 10] for name in "abc")):
        sheet.append(row)
    sheet.merge_cells("A1:E1")
    return sheet


def imported(advisor, sheet, flags="", status=0):
    sheet.parent.save(advisor.folder / "sites.xlsx")
    said = advisor(f"org import sites.xlsx {flags}", status=status).stderr
    return said, {site["name"]: site["vaccinated"] for site in advisor.json("org list")}


def test_a_merged_cell_holds_for_each_of_its_rows(advisor, sheet):
    sheet["E3"] = 0.7
    sheet.merge_cells("E3:E4")
    assert imported(advisor, sheet) == ("", {"a": 0.7, "b": 0.7, "c": 0.5})


def test_a_formula_without_a_result_is_a_fault_of_its_cell(advisor, sheet):
    sheet["E4"] = "=7/10"
    said, stored = imported(advisor, sheet, "--skip-invalid", status=1)
    assert "the formula in E4 has no saved result" in said and list(stored) == ["a", "c"]


def test_hidden_rows_are_taken_and_named(advisor, sheet):
    for row in (3, 5):
        sheet.row_dimensions[row].hidden = True
    said, stored = imported(advisor, sheet)
    assert "hidden rows are taken too: 3, 5" in said and len(stored) == 3


@pytest.mark.parametrize("column", HEADER[:4])
def test_the_one_missing_column_is_named_once(advisor, sheet, column):
    sheet.unmerge_cells("A1:E1")
    sheet.delete_cols(HEADER.index(column) + 1)
    said, stored = imported(advisor, sheet, status=2)
    assert said.count(f'the column "{column}" is missing') == said.count("missing") == 1 and stored == {}


@pytest.mark.parametrize("sign", ["\ufffe", "\uffff"])
def test_a_non_character_is_refused_and_one_that_is_stored_breaks_no_workbook(advisor, sign):
    refused = advisor("org add --email a@example.org --region Dresden --employees 5", f"A{sign}", status=2)
    assert "U+FFFE or U+FFFF" in refused.stderr
    advisor.add("B")
    with advisor.service() as service, service.database.write() as db:
        db.execute(organizations.update().values(name=f"B{sign}"))
    advisor.figures()
    for command in ("org export", f"rota B{sign}#1 --now 2022-02-04T09:00 --output"):
        advisor(command, "out.xlsx")
        assert openpyxl.load_workbook("out.xlsx").active["A2"].value == "B\ufffd"
