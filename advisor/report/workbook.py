"""Writes a report as a workbook: a sheet with the sites, and one with a row for each site and week."""

from typing import IO, Any

from advisor.domain.season import ReportWeek
from advisor.report.season_report import SeasonReport
from advisor.report.wording import ReportWording
from advisor.spreadsheets import add_sheet, append_row
from fetchers.tables.limits import MAX_EXCEL_ROWS
from fetchers.tables.text import Cell


def write_workbook(report: SeasonReport, target: IO[bytes], code: str) -> None:
    from openpyxl import Workbook

    say, book = ReportWording(report, code), Workbook(write_only=True)
    _ = say.speech.gettext
    sites = add_sheet(book, _("Sites"), [32, *[24] * len(say.header())], frozen=None)
    weeks, written = _sheet_of_weeks(book, say), 1
    summaries: list[list[Cell]] = []
    for summary, stored in report.sites():
        amounts = map(_rounded, (summary.sick_days_saved, summary.infections_spared, summary.working_days_lost))
        peak = summary.peak.monday if summary.peak else None
        summaries.append([summary.name, summary.weeks, summary.weeks_asked, summary.fewest_present, peak, *amounts])
        if written + len(stored) > MAX_EXCEL_ROWS:
            weeks, written = _sheet_of_weeks(book, say), 1
        for week in stored:
            append_row(weeks, [summary.name, *_cells(week, say)])
        written += len(stored)
    lines: list[list[Cell]] = [[line] for line in (say.title, *say.answer(), *say.notes())]
    header: list[Cell] = [_("Site"), *say.header()]
    for row in [*lines, [], header, *summaries]:
        append_row(sites, row)
    book.save(target)


def _sheet_of_weeks(book: Any, say: ReportWording) -> Any:
    _ = say.speech.gettext
    header: list[Cell] = [
        _("Site"), _("Week"), _("Illness"), _("Incidence"), _("Employees"), _("On site"), _("On site in a usual week"),
        _("Steps"), _("Expected sick days"), _("Sick days saved"), _("Infections spared"), _("Working days lost"),
        _("Delivery"),
    ]  # fmt: skip
    sheet = add_sheet(book, _("Weeks"), [32, 12, 16, 12, 12, 12, 24, 50, 24, 24, 24, 24, 16])
    append_row(sheet, header)
    return sheet


def _cells(week: ReportWeek, say: ReportWording) -> list[Cell]:
    _ = say.speech.gettext
    states = {"no_data": _("no figure"), "closed": _("closed"), "damaged": _("damaged")}
    return [
        week.monday,
        states.get(week.state) or say.level(week.level) or None,
        None if week.incidence is None else round(week.incidence, 1),
        week.employees,
        week.present,
        week.usual_present,
        "; ".join(map(say.speech.step, week.steps or ())) or None,
        *map(_rounded, (week.expected_sick_days, week.sick_days_saved, week.infections_spared, week.working_days_lost)),
        _("not delivered") if week.is_undelivered else None,
    ]


def _rounded(value: float | None) -> float | None:
    """Round an estimate to two decimals, so that the weeks still add up to their site's sum."""
    return None if value is None else round(value, 2)
