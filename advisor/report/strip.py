"""Draws a site's weeks as one row of the report's picture. Shapes carry the meaning, so it needs no colour."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from markupsafe import Markup

from advisor.domain.season import ReportWeek

_WIDTH, _HEIGHT = 10, 28  # of a week. The page stretches them
_BARS = {"low": 4, "usual": 9, "high": 15, "very_high": 21}
# Paths from the lower left corner of a week. Each name is a class in report.css.
MARKS = {
    "gap": "m4-1h2",
    "no_data": "m1-1h8v-8h-8z",
    "closed": "m1-1l8-10m0 10l-8-10",
    "undelivered": "m5-1v-3m0-3v-12",
    "pause": "m1-2l2-3 4 3 2-3",
    "fewer": "m1-27h8l-4 5z",
}


def strip(weeks: Sequence[ReportWeek], mondays: Sequence[date]) -> Markup:
    """Return an SVG with a bar for each week's illness, dark where something was asked."""
    stored, paths = {week.monday: week for week in weeks}, defaultdict[str, list[str]](list)
    highest = max((week.incidence or 0 for week in weeks), default=0) or 1
    joins = False  # whether the week before has a part of the line
    for at, monday in enumerate(mondays):
        week, left = stored.get(monday), at * _WIDTH
        corner = f"M{left} {_HEIGHT}"
        if week is None or week.state != "advice":
            mark = week.state if week and week.state in MARKS else "gap"
            paths[mark].append(corner + MARKS[mark])
        elif week.is_undelivered:
            paths["undelivered"].append(corner + MARKS["undelivered"])
        elif week.level is None and week.incidence is None and not week.asks_something:
            paths["pause"].append(corner + MARKS["pause"])
        else:
            height = _BARS.get(week.level or "") or max(round(_BARS["very_high"] * (week.incidence or 0) / highest), 1)
            paths["asked" if week.asks_something else "quiet"].append(f"{corner}m1 0v-{height}h8v{height}z")
        if week and week.incidence is not None:
            top = _HEIGHT - 1 - round((_HEIGHT - 2) * (week.present or 0) / (week.employees or 1))
            paths["halo"].append(f"{'L' if joins else 'M'}{left} {top}h{_WIDTH}")
        elif week and week.is_restricted and not week.is_undelivered:
            paths["fewer"].append(corner + MARKS["fewer"])
        joins = bool(week and week.incidence is not None)
    line = paths.pop("halo", [])
    drawn = [*paths.items(), *([("halo", line), ("present", line)] if line else [])]
    return _svg(len(mondays), "".join(f'<path class="{name}" d="{"".join(parts)}"/>' for name, parts in drawn))


def sample(name: str) -> Markup:
    """Return one mark for the legend."""
    bar, line = "m1 0v-15h8v15z", "m0-20h5v8h5"
    path = MARKS.get(name) or (line if name == "present" else bar)
    bottom = _HEIGHT + 14 * (name == "fewer")  # that mark otherwise sits above the bar
    return _svg(1, f'<path class="{name}" d="M0 {bottom}{path}"/>')


def _svg(weeks: int, content: str) -> Markup:
    box = f"0 0 {max(weeks, 1) * _WIDTH} {_HEIGHT}"
    return Markup(f'<svg viewBox="{box}" preserveAspectRatio="none" aria-hidden="true">{content}</svg>')
