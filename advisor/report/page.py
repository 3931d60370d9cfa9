"""Writes a report as HTML: a file that stands alone, or a page of the service."""

import math
import shutil
import tempfile
from collections.abc import Mapping
from datetime import date
from typing import IO, Any

from advisor.report.season_report import SeasonReport, SiteSeason
from advisor.report.strip import sample, strip
from advisor.report.wording import ReportWording
from advisor.words.rendering import environment

_ROWS = "<!-- rows -->"
_MOST_LABELS = 12


def write_html(
    report: SeasonReport, target: IO[bytes], code: str, overrides: str, page: Mapping[str, Any] | None = None
) -> None:
    """Write the report. `page` has the links of the web page.

    The totals stand above the rows but are known only after them, so the rows wait in a temporary file.
    """
    templates, say, mondays = environment(code, overrides), ReportWording(report, code), report.period.mondays
    row, header, seasons, has_wave = templates.get_template("report/row.html"), say.header(), [], False
    before = report.season_before()
    with tempfile.TemporaryFile() as rows:

        def write_row(name: str, site: SiteSeason, days: list[date]) -> None:
            cells = zip(header, say.cells(site.summary), strict=True)
            rows.write(row.render(name=name, strip=strip(site.weeks, days), cells=cells).encode())

        for site in report.sites():
            has_wave |= any(week.incidence is not None for week in site.weeks)
            seasons += [(say.period(report.period), site.summary)] if report.name else []
            write_row(seasons[0][0] if seasons else site.summary.name, site, mondays)
        if before:
            period, site = before
            seasons.append((say.period(period), site.summary))
            write_row(say.period(period), site, period.mondays)
        html = templates.get_template("report/report.html").render(
            say=say,
            header=header,
            months=_months(mondays, say),
            sample=sample,
            has_wave=has_wave,
            has_weeks=bool(report.totals.advised_weeks or before),
            seasons=[name for name, _ in seasons],
            steps=say.steps(*(summary for _, summary in seasons)),
            page=page,
        )
        head, marker, tail = html.partition(_ROWS)
        target.write(head.encode())
        if marker:
            rows.seek(0)
            shutil.copyfileobj(rows, target)
        target.write(tail.encode())


def _months(mondays: list[date], say: ReportWording) -> list[tuple[float, str]]:
    """Return the labels above the picture, each with its distance from the left in percent."""
    firsts = [at for at, monday in enumerate(mondays) if monday.day <= 7 or (at == 0 and monday.day <= 21)]
    is_long = len(firsts) > _MOST_LABELS + 1
    labelled = firsts[:: math.ceil(2 * len(firsts) / _MOST_LABELS)] if is_long else firsts[:_MOST_LABELS]
    skeleton = "yM" if is_long else "MMM"
    return [(round(100 * at / len(mondays), 1), say.speech.long_day(mondays[at], skeleton)) for at in labelled]
