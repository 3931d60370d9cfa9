"""The paper's figures, drawn from this model."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from advisor.charts.chart import Axis, Chart, Line
from advisor.charts.of_front import front_chart
from advisor.model.case import Case
from advisor.model.deciding import decide
from advisor.model.plan import Plan
from advisor.validation import appendix, scenarios
from advisor.words.language import language

_COLOURS = ("blue", "green", "red")
Curve = tuple[str, Sequence[float]]


def paper_charts(plans: dict[str, Plan], results: dict[str, Any]) -> Iterator[tuple[str, Chart]]:
    for name, plan in plans.items():
        (decision,) = decide([Case(plan.profile, plan.incidence)])
        yield f"scenario-{name}", front_chart(decision.front, decision.outcome().attendance, language("en"))
    outbreaks = {days: scenarios.single_outbreak(days) for days in scenarios.FIGURE_3_PEAKS}
    for column, title in (
        ("infections", "Infections in one outbreak (Fig. 3)"),
        ("productivity", "Productivity in one outbreak (Fig. 3)"),
    ):
        curves = [(f"tests every {days} days", columns[column].tolist()) for days, columns in outbreaks.items()]
        yield f"trade-off-{column}", _chart(title, "People on site (one of 96 readings that were tried)", curves)
    for key, title in (
        ("infected", "Infected, scenario a (Eq. 7)"),
        ("cumulative", "Cumulative infections, scenario a (Eq. 8)"),
    ):
        yield (
            key,
            _chart(title, "Days", [(f"{row['present']} on site", row[key]) for row in results["growth"]]),
        )
    for number, setting in enumerate(appendix.SETTINGS, 1):
        rows = [row for row in results["appendix"] if (row["contacts"], row["present"], row["vaccinated"]) == setting]
        yield (
            f"appendix-{number}",
            _chart(
                "Infected of 150: {} contacts, {} on site, {} vaccinated".format(*setting),
                "Days (lines: Eq. 7, dots: simulated agents)",
                [(f"β {row['beta']}", row["formula"]) for row in rows],
                [row["simulated"] for row in rows],
            ),
        )


def _chart(title: str, across: str, curves: Sequence[Curve], dots: Sequence[Sequence[float]] = ()) -> Chart:
    xs = np.arange(len(curves[0][1]), dtype=np.float64)
    lines = [Line(xs, np.array(ys), colour, label) for (label, ys), colour in zip(curves, _COLOURS, strict=False)]
    lines += [Line(xs, np.array(ys), colour, style="dots") for ys, colour in zip(dots, _COLOURS, strict=False)]
    low, high = min(float(line.ys.min()) for line in lines), max(float(line.ys.max()) for line in lines)
    x, y = (
        Axis.covering(across, 0, xs[-1], "{:g}".format, steps=5),
        Axis.covering(title, low, high, "{:g}".format, steps=5),
    )
    return Chart(title, x, y, lines, width=440, height=300)
