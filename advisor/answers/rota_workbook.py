"""A rota to print and hand out. Only those who take turns have a row of their own."""

import io
from collections.abc import Iterator
from typing import Any

from advisor.answers.turns import Rota
from advisor.spreadsheets import xml_safe
from fetchers.places import LETTER_PAPER
from fetchers.tables.text import Cell

_WIDTHS = (20, 5, 22)  # before those of the days
_DAY_WIDTH, _HOLIDAY_WIDTH = 13, 17  # the least; a language with longer words gets wider columns
_LETTER, _A4 = 1, 9  # as a workbook numbers them
_LINE = 15  # points. A program that opens the file need not make a row higher for its wrapped lines


def workbook(rota: Rota) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font

    book = Workbook(write_only=True)
    # Translators: The name of a sheet that shows who is on site on which day.
    sheet: Any = book.create_sheet(rota.speech.gettext("Rota"))
    _lay_out(sheet, rota)

    def cell(value: Cell, bold: bool = False) -> Any:
        made = WriteOnlyCell(sheet, xml_safe(value) if isinstance(value, str) else value)  # type: ignore[arg-type]
        if isinstance(value, str):
            made.data_type = "s"  # never a formula
        if bold:
            made.font = Font(name="Calibri", size=11, bold=True)
            made.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
        return made

    header = rota.header(between="\n")
    for at, day in enumerate(rota.days, len(header) - len(rota.days)):
        header[at] += f"\n{rota.holidays[day]}" if rota.holidays.get(day) else ""
    sheet.append([cell(title, bold=True) for title in header])
    for department, *rest in _rows(rota):
        sheet.append([cell(department), *rest])
    totals = (rota.speech.gettext("On site in all"), None, None, *rota.totals())
    sheet.append([cell(value, bold=True) for value in totals])
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _rows(rota: Rota) -> Iterator[list[Cell]]:
    """Return the rows, beginning with one row for each group that takes no turns."""
    # Translators: One row for a whole department. The count is its number of people.
    everybody = rota.speech.gettext("Everybody (%(count)s)")
    for team in rota.teams:
        if not team.takes_turns:
            yield [team.name, None, everybody % {"count": rota.speech.number(team.people)}, *next(rota.marks(team))]
    for team in rota.teams:
        if team.takes_turns:
            yield from rota.rows(team)


def _lay_out(sheet: Any, rota: Rota) -> None:
    from openpyxl.formatting.rule import Rule
    from openpyxl.styles import Font, PatternFill
    from openpyxl.styles.differential import DifferentialStyle
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.properties import PageSetupProperties

    _ = rota.speech.gettext
    day_width = max(_DAY_WIDTH, *(len(word) + 1 for word in (_("on site"), _("at home"), _("not on site"))))
    holiday_width = max(_HOLIDAY_WIDTH, len(_("public holiday")) + 1)
    days = [holiday_width if day in rota.holidays else day_width for day in rota.days]
    for place, width in enumerate([*_WIDTHS, *days], 1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.row_dimensions[1].height = _LINE * (5 if rota.holidays else 2) + 2
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.paperSize = _LETTER if rota.country in LETTER_PAPER else _A4
    sheet.page_setup.fitToWidth = 1
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins.left = sheet.page_margins.right = 0.4  # inches
    sheet.print_options.gridLines = True
    sheet.oddHeader.left.text = xml_safe(rota.name).replace("&", "&&")  # a single & would begin a format code
    sheet.oddHeader.right.text = "&P / &N"
    away = DifferentialStyle(fill=PatternFill(bgColor="DDE3E9"))
    closed = DifferentialStyle(font=Font(italic=True, color="556270"))
    styles = {_("at home"): away, _("not on site"): away, _("public holiday"): closed, _("closed"): closed}
    for word, style in styles.items():
        sheet.conditional_formatting.add(
            "D2:H100001", Rule("cellIs", operator="equal", formula=[f'"{word}"'], dxf=style)
        )
