"""The chart of a past period's trade-off: total infections against the working days lost by staying away."""

from functools import partial

import numpy as np

from advisor.charts.chart import Axis, Chart, Line
from advisor.model.hindsight import Hindsight
from advisor.words.language import Language


def hindsight_chart(hindsight: Hindsight, speech: Language, width: int = 360) -> Chart:
    """Draw all limits as a line, the limit of the same cost as the marker, and the site's own rule as a point."""
    _, number = speech.gettext, partial(speech.number, decimals=6)
    days, infections = hindsight.working_days_lost, hindsight.infections
    by_cost = np.lexsort((-infections[:-1], days[:-1]))
    lines = [
        Line(days[by_cost], infections[by_cost], "blue", _("Other limits")),
        Line(days[-1:], infections[-1:], "red", _("Your rule"), style="point"),
    ]
    marker = None
    if same := hindsight.same_cost:
        label = _("Same cost: a limit of %(limit)s") % {"limit": speech.rounded(same.infection_limit)}
        marker = (same.total.working_days_lost, label)
    fewest_days = min(float(days.min()), 0)
    return Chart(
        _("Chart of total infections against working days lost, for each limit and for your own rule, in hindsight."),
        Axis.covering(_("Working days lost by staying away"), fewest_days, max(float(days.max()), 1), number),
        Axis.covering(_("Infections in all, in hindsight"), 0, float(infections.max()) or 1, number, steps=5),
        lines,
        marker=marker,
        width=width,
    )
