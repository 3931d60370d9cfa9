"""The charts that the mail, the pages and the commands share."""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from advisor.advice import Figure
from advisor.charts.chart import Axis, Chart, Line
from advisor.model.grid import Floats, Ints
from advisor.model.planning import Plan
from advisor.model.profile import PER
from advisor.words.language import Language

_SAMPLES = 41


def front_chart(plan: Plan, speech: Language) -> Chart:
    """The paper's picture. Occupancies that are not on the front are drawn pale."""
    _, staff, chosen = speech.gettext, plan.profile.employees, plan.recommended
    first, last = int(plan.front_present[0]), int(plan.front_present[-1])
    # Far beyond the front, infections can be so many that they would flatten all that matters.
    shown = min(staff, 4 * math.ceil(Axis.covering("", 0, 1.1 * max(last, plan.background_present, 3), str).high / 4))
    everywhere = _sample(0, shown, chosen.present)
    whole = plan.columns(everywhere)
    background = staff * plan.staff_incidence / PER

    lines = []
    present, front = everywhere, whole
    if (first, last) != (0, shown):
        present = _sample(first, last, chosen.present)
        front = plan.columns(present)
        lines += [
            Line(everywhere.astype(np.float64), whole["productivity"], "pale blue"),
            Line(everywhere.astype(np.float64), whole["infections"], "pale red", right=True),
        ]
    lines += [
        Line(
            np.array([0.0, shown]),
            np.full(2, background),
            "green",
            _("Everyday risk"),
            right=True,
            style="dashed",
        ),
        Line(present.astype(np.float64), front["productivity"], "blue", _("Work done")),
        Line(present.astype(np.float64), front["infections"], "red", _("Infections"), right=True),
    ]
    best, worst = (
        max(float(whole["productivity"].max()), 1),
        max(float(whole["infections"].max()), background) or 1,
    )
    # From zero, so that the blue line runs high and leaves the red one the space below.
    step = math.ceil(best * 20 - 1e-9) / 100
    output = Axis(_("Work done"), 0, 5 * step, [(step * at, speech.percent(step * at)) for at in range(6)], "blue")
    infections = Axis.covering(_("Infections a week"), 0, 1.3 * worst, lambda value: speech.number(value, 6), "red", 5)
    alt = _(
        "Chart of work done and infections by people on site. At the advised %(present)s: %(productivity)s of the "
        "work and %(infections)s infections a week, against %(background)s in everyday life."
    ) % {
        "present": speech.number(chosen.present),
        "productivity": speech.percent(chosen.productivity),
        "infections": speech.roughly(chosen.infections),
        "background": speech.roughly(background),
    }
    marker = (chosen.present, _("Advice: %(present)s") % {"present": speech.number(chosen.present)})
    return Chart(alt, _people_axis(shown, speech), output, lines, infections, marker)


def _sample(first: int, last: int, chosen: int) -> Ints:
    return np.array(sorted({chosen, *(first + (last - first) * at // (_SAMPLES - 1) for at in range(_SAMPLES))}))


def _people_axis(most: int, speech: Language) -> Axis:
    ticks = sorted({round(most * quarter / 4) for quarter in range(5)})
    return Axis(speech.gettext("People on site"), 0, most, [(tick, speech.number(tick)) for tick in ticks])


def trend_text(figure: Figure, speech: Language) -> str:
    return "; ".join("–" if value is None else speech.roughly(value) for value in figure.trend)


def trend_chart(figure: Figure, speech: Language) -> Chart:
    last = (figure.day or date.max).toordinal()
    days = [date.fromordinal(last - 7 * back) for back in reversed(range(len(figure.trend)))]
    values, title = np.array(figure.trend, dtype=np.float64), speech.gettext("Incidence in the last 12 weeks")
    x, xs = _date_axis(days, speech)
    left = _from_zero(title, values, speech, "soft", 2)
    return Chart(f"{title}: {trend_text(figure, speech)}", x, left, [Line(xs, values, "ink", style="both")], height=130)


def weeks_chart(
    days: Sequence[date],
    incidences: Sequence[float | None],
    present: Sequence[int | None],
    speech: Language,
    width: int = 360,
) -> Chart:
    """Advice and incidence, week by week: an organization's history, or a replay."""
    _ = speech.gettext
    x, xs = _date_axis(days, speech)
    people, cases = np.array(present, dtype=np.float64), np.array(incidences, dtype=np.float64)
    style = "both" if len(days) <= 30 else "solid"
    return Chart(
        _("Chart of the advice and the incidence, week by week."),
        x,
        _from_zero(_("People on site"), people, speech, "blue", 5),
        [
            Line(xs, cases, "red", _("Incidence"), right=True, style=style),
            Line(xs, people, "blue", _("Advice"), style=style),
        ],
        _from_zero(_("Incidence"), cases, speech, "red", 5),
        width=width,
    )


def _from_zero(title: str, values: Floats, speech: Language, colour: str, steps: int) -> Axis:
    return Axis.covering(
        title, 0, float(np.nan_to_num(values).max()) or 1, lambda tick: speech.number(tick, 6), colour, steps
    )


def _date_axis(days: Sequence[date], speech: Language) -> tuple[Axis, Floats]:
    xs = np.array([day.toordinal() for day in days], dtype=np.float64)
    years = xs[-1] - xs[0] > 300
    shown = [days[at] for at in sorted({round((len(days) - 1) * part / 3) for part in range(4)})]
    margin = max((xs[-1] - xs[0]) * (0.06 if years else 0.02), 1)
    return Axis("", xs[0] - margin, xs[-1] + margin, [(day.toordinal(), speech.day(day, years)) for day in shown]), xs
