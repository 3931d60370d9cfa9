"""The charts of illness and advice from week to week."""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from advisor.charts.chart import Axis, Chart, Line
from advisor.domain.figure import TREND_WEEKS, Figure
from advisor.model.grid import Floats
from advisor.words.language import Language
from advisor.words.places import states_of_estimate

_ROOM_FOR_A_LABEL = 29  # letters, beside the title


def trend_text(figure: Figure, speech: Language) -> str:
    return "; ".join("–" if value is None else speech.roughly(value) for value in figure.trend[-TREND_WEEKS:])


def trend_chart(figure: Figure, speech: Language) -> Chart:
    if figure.estimate or figure.indicator:
        return year_chart(figure, speech)
    last = (figure.day or date.max).toordinal()
    days = [date.fromordinal(last - 7 * back) for back in reversed(range(len(figure.trend)))]
    values, title = np.array(figure.trend, dtype=np.float64), speech.gettext("Incidence in the last 12 weeks")
    x, xs = _date_axis(days, speech)
    left = _from_zero(title, values, speech, "soft", 2)
    return Chart(f"{title}: {trend_text(figure, speech)}", x, left, [Line(xs, values, "ink", style="both")], height=130)


def year_chart(figure: Figure, speech: Language, height: int = 150) -> Chart:
    """Draw the last year's measured illness, and the range of the estimate for the advised week."""
    if figure.indicator:
        return _indicator_chart(figure, speech, height)
    if not (figure.day and figure.estimate and (likely := figure.incidence_range)):
        raise ValueError("the figure is no estimate")
    _, last = speech.gettext, figure.day.toordinal()
    xs = last - 7.0 * np.arange(len(figure.trend))[::-1]
    ys = np.array(figure.trend, dtype=np.float64) * figure.multiplier / 1000
    ahead, (low, high), ill = (
        last + 7.0 * figure.estimate.weeks_ahead,
        (bound / 1000 for bound in likely),
        figure.incidence / 1000,
    )
    x = Axis("", xs[0], ahead + 4, _month_ticks(xs[0], ahead, speech))
    title, label = _("Newly ill in a week, of 100 adults"), _("Estimate")
    alt = _("Chart of the last year’s respiratory illness. The estimate is %(ill)s in 100, likely %(low)s to %(high)s.")
    said = dict(zip(("ill", "low", "high"), speech.alike(ill, low, high), strict=True))
    if states := states_of_estimate(figure, speech):
        title = _("Germany, ill of 100 adults")
        label = next(text for text in (f"{label}: {states}", states, label) if len(text) <= _ROOM_FOR_A_LABEL)
        alt = _(
            "Chart of the last year’s respiratory illness in Germany’s survey. Adjusted for the school holidays in "
            "%(place)s, the estimate is %(ill)s in 100, likely %(low)s to %(high)s."
        )
    lines = [
        Line(np.array([last, ahead]), np.array([ys[-1], ill]), "pale red"),
        Line(xs, ys, "ink"),
        Line(np.full(3, ahead), np.array([low, ill, high]), "red", label, style="range"),
    ]
    return Chart(
        alt % (said | {"place": states}),
        x,
        _from_zero(title, np.append(ys, high), speech, "soft", 2),
        lines,
        height=height,
    )


def _indicator_chart(figure: Figure, speech: Language, height: int) -> Chart:
    """Draw the last year's figures in their own unit, the expected figure, and the line from which a week is high."""
    assert figure.day and figure.indicator
    _, indicator = speech.gettext, figure.indicator
    xs = figure.day.toordinal() - 7.0 * np.arange(len(figure.trend))[::-1]
    ys = np.array(figure.trend, dtype=np.float64)
    lines, end = [Line(xs, ys, "ink")], xs[-1]
    alt = _("Chart of the figure in each week of the last year.")
    if indicator.expected_day and not indicator.assumed:
        end = float(indicator.expected_day.toordinal())
        lines = [
            Line(
                np.array([xs[0], end]),
                np.full(2, indicator.high_from),
                "green",
                _("High above this line"),
                style="dashed",
            ),
            Line(np.array([xs[-1], end]), np.array([ys[-1], indicator.expected]), "pale red"),
            *lines,
            Line(np.full(3, end), np.full(3, indicator.expected), "red", _("Expected"), style="range"),
        ]
        alt = _("Chart of the last year’s weekly figures, the expected one, and the line from which a week is high.")
    x = Axis("", xs[0], end + 4, _month_ticks(xs[0], end, speech))
    y = _from_zero(indicator_title(figure, speech), np.concatenate([line.ys for line in lines]), speech, "soft", 2)
    return Chart(alt, x, y, lines, height=height)


def indicator_title(figure: Figure, speech: Language) -> str:
    title, unit = speech.gettext("Weekly figure"), figure.indicator and figure.indicator.unit
    return f"{title} ({speech.gettext(unit)})" if unit else title


def weeks_chart(
    days: Sequence[date],
    incidences: Sequence[float | None],
    present: Sequence[int | None],
    speech: Language,
    width: int = 360,
    title: str = "",
) -> Chart:
    """Draw advice and incidence by week, for a history or a replay. `title` names a figure that is no incidence."""
    _ = speech.gettext
    title = title or _("Incidence")
    x, xs = _date_axis(days, speech)
    people, cases = np.array(present, dtype=np.float64), np.array(incidences, dtype=np.float64)
    style = "both" if len(days) <= 30 else "solid"
    return Chart(
        _("Chart of the advice and the incidence, week by week."),
        x,
        _from_zero(_("People on site"), people, speech, "blue", 5),
        [
            Line(xs, cases, "red", title, right=True, style=style),
            Line(xs, people, "blue", _("Advice"), style=style),
        ],
        _from_zero(title, cases, speech, "red", 5),
        width=width,
    )


def last_year_chart(
    mondays: Sequence[date],
    incidences: Sequence[float | None],
    counts: Sequence[int],
    speech: Language,
    of_steps: bool,
    title: str = "",
) -> Chart:
    """Draw a year's illness, with a dot for each week that had steps, or fewer people on site than usual.

    With a `title`, the figures are not of all respiratory illness, and are drawn as they are.
    """
    _ = speech.gettext
    xs = np.array([day.toordinal() for day in mondays], dtype=np.float64)
    ill = np.array(incidences, dtype=np.float64) / (1 if title else 1000)
    dots = np.array([count or np.nan for count in counts])
    # Twice as high as the highest dot, so that the dots lie below the line of illness.
    per_tick = math.ceil(max(*counts, 1) / 2)
    ticks = [(per_tick * at, speech.number(per_tick * at)) for at in range(3)]
    return Chart(
        _("Chart of the last year’s illness, and of the number of steps in each week.")
        if of_steps
        else _("Chart of the last year’s illness, and of how many more people would have stayed home in each week."),
        Axis("", xs[0] - 3, xs[-1] + 3, _month_ticks(xs[0], xs[-1], speech)),
        _from_zero(title or _("Newly ill in a week, of 100 adults"), ill, speech, "soft", 4),
        [Line(xs, ill, "ink"), Line(xs, dots, "blue", right=True, style="dots")],
        Axis(_("Steps") if of_steps else _("Sent home"), 0, 4 * per_tick, ticks, "blue"),
        height=190,
    )


def _from_zero(title: str, values: Floats, speech: Language, colour: str, steps: int) -> Axis:
    return Axis.covering(
        title, 0, float(np.nan_to_num(values).max()) or 1, lambda tick: speech.number(tick, 6), colour, steps
    )


def _date_axis(days: Sequence[date], speech: Language) -> tuple[Axis, Floats]:
    xs = np.array([day.toordinal() for day in days], dtype=np.float64)
    years = xs[-1] - xs[0] > 300
    steps = 2 if years else 3  # a date with its year is wide
    shown = [days[at] for at in sorted({round((len(days) - 1) * part / steps) for part in range(steps + 1)})]
    margin = max((xs[-1] - xs[0]) * (0.06 if years else 0.02), 1)
    return Axis("", xs[0] - margin, xs[-1] + margin, [(day.toordinal(), speech.day(day, years)) for day in shown]), xs


def _month_ticks(first: float, last: float, speech: Language) -> list[tuple[float, str]]:
    """Return the ticks between two ordinal days: one for each quarter, or for each month in a short period."""
    months = [day for day in map(date.fromordinal, range(int(first), int(last) + 1)) if day.day == 1]
    return [(day.toordinal(), speech.month(day)) for day in months if len(months) < 6 or day.month % 3 == 1]
