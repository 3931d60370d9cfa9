"""The charts that the mail, the pages and the commands share."""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from advisor.charts.chart import Axis, Chart, Line
from advisor.domain.figure import TREND_WEEKS, Figure
from advisor.model.grid import Floats, Ints
from advisor.model.plan import Plan
from advisor.model.units import PER
from advisor.words.language import Language
from advisor.words.places import states_of_estimate

_SAMPLES = 41
_ROOM_FOR_A_LABEL = 29  # letters, beside the title


def front_chart(plan: Plan, speech: Language) -> Chart:
    """The paper's picture. Occupancies that are not on the front are drawn pale."""
    if plan.profile.model.counts_sick_days:
        return _days_chart(plan, speech)
    _, staff, chosen = speech.gettext, plan.profile.employees, plan.at(plan.announced_present)
    first, last = int(plan.front_present[0]), int(plan.front_present[-1])
    # Far beyond the front, infections can be so many that they would flatten all that matters.
    shown = min(
        staff,
        4 * math.ceil(Axis.covering("", 0, 1.1 * max(last, plan.background_present, chosen.present, 3), str).high / 4),
    )
    everywhere = _sample(0, shown, chosen.present)
    whole = plan.columns(everywhere)
    background = staff * plan.staff_incidence / PER

    lines = []
    present, front = everywhere, whole
    if (first, last) != (0, shown):
        present = _sample(first, last, plan.recommended_present)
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
    return Chart(alt, _people_axis(shown, speech), output, lines, infections, _marker(plan, speech))


def _days_chart(plan: Plan, speech: Language) -> Chart:
    """What is gained and what is lost, both in days a week."""
    _, profile = speech.gettext, plan.profile
    present = _sample(0, profile.employees, plan.announced_present)
    xs, sick = present.astype(np.float64), np.array([plan.sick_days(each) for each in present.tolist()])
    lost = np.maximum([plan.working_days_lost(each) for each in present.tolist()], 0)
    limit = (profile.sick_day_limit or 0) * profile.employees / 100
    lines = [Line(xs, sick, "red", _("Sick days"))]
    if 0 < limit < 3 * sick[-1]:
        lines.append(Line(xs[[0, -1]], np.full(2, limit), "green", _("Your limit"), style="dashed"))
    # An empty site loses so much work that it would flatten the sick days.
    top = max(*(float(line.ys.max()) for line in lines), float(np.interp(plan.announced_present, xs, lost)))
    days = Axis.covering(_("Days a week"), 0, 1.2 * top or 1, lambda value: speech.number(value, 6), steps=5)
    if lost.any() and (within := lost <= days.high).any():
        lines.append(Line(xs, np.where(within, lost, np.nan), "blue", _("Working days lost")))
    alt = _("Chart of sick days and lost working days in a week, by people on site.")
    return Chart(alt, _people_axis(profile.employees, speech), days, lines, marker=_marker(plan, speech))


def _marker(plan: Plan, speech: Language) -> tuple[int, str]:
    present = plan.announced_present
    return present, speech.gettext("Advice: %(present)s") % {"present": speech.number(present)}


def _sample(first: int, last: int, chosen: int) -> Ints:
    return np.array(sorted({chosen, *(first + (last - first) * at // (_SAMPLES - 1) for at in range(_SAMPLES))}))


def _people_axis(most: int, speech: Language) -> Axis:
    ticks = sorted({round(most * quarter / 4) for quarter in range(5)})
    return Axis(speech.gettext("People on site"), 0, most, [(tick, speech.number(tick)) for tick in ticks])


def trend_text(figure: Figure, speech: Language) -> str:
    return "; ".join("–" if value is None else speech.roughly(value) for value in figure.trend[-TREND_WEEKS:])


def trend_chart(figure: Figure, speech: Language) -> Chart:
    if figure.estimate:
        return year_chart(figure, speech)
    last = (figure.day or date.max).toordinal()
    days = [date.fromordinal(last - 7 * back) for back in reversed(range(len(figure.trend)))]
    values, title = np.array(figure.trend, dtype=np.float64), speech.gettext("Incidence in the last 12 weeks")
    x, xs = _date_axis(days, speech)
    left = _from_zero(title, values, speech, "soft", 2)
    return Chart(f"{title}: {trend_text(figure, speech)}", x, left, [Line(xs, values, "ink", style="both")], height=130)


def year_chart(figure: Figure, speech: Language, height: int = 150) -> Chart:
    """The last year's measured illness, and the range of the estimate for the advised week."""
    if not (figure.day and figure.estimate and (likely := figure.incidence_range)):
        raise ValueError("the figure is no estimate")
    _, last = speech.gettext, figure.day.toordinal()
    xs = last - 7.0 * np.arange(len(figure.trend))[::-1]
    ys = np.array(figure.trend, dtype=np.float64) * figure.multiplier / 1000
    ahead, (low, high), ill = (
        last + 7.0 * figure.estimate.weeks_ahead,
        (each / 1000 for each in likely),
        figure.incidence / 1000,
    )
    x = Axis("", xs[0], ahead + 4, _month_ticks(xs[0], ahead, speech))
    title, label = _("Newly ill in a week, of 100 adults"), _("Estimate")
    alt = _("Chart of the last year’s respiratory illness. The estimate is %(ill)s in 100, likely %(low)s to %(high)s.")
    said = dict(zip(("ill", "low", "high"), speech.alike(ill, low, high), strict=True))
    if states := states_of_estimate(figure, speech):
        title = _("Germany, ill of 100 adults")
        label = next(each for each in (f"{label}: {states}", states, label) if len(each) <= _ROOM_FOR_A_LABEL)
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


def last_year_chart(
    mondays: Sequence[date],
    incidences: Sequence[float | None],
    counts: Sequence[int],
    speech: Language,
    of_steps: bool,
    everyday: bool = True,
) -> Chart:
    """A year's illness, with a dot for each week that had steps or, without any, fewer people on site than usual."""
    _ = speech.gettext
    xs = np.array([day.toordinal() for day in mondays], dtype=np.float64)
    ill = np.array(incidences, dtype=np.float64) / (1000 if everyday else 1)
    dots = np.array([count or np.nan for count in counts])
    # Twice as high as the highest dot, so that the dots lie below the line of illness.
    per_tick = math.ceil(max(*counts, 1) / 2)
    ticks = [(per_tick * at, speech.number(per_tick * at)) for at in range(3)]
    return Chart(
        _("Chart of the last year’s illness, and of the number of steps in each week.")
        if of_steps
        else _("Chart of the last year’s illness, and of how many more people would have stayed home in each week."),
        Axis("", xs[0] - 3, xs[-1] + 3, _month_ticks(xs[0], xs[-1], speech)),
        _from_zero(_("Newly ill in a week, of 100 adults") if everyday else _("Incidence"), ill, speech, "soft", 4),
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
    """Between two ordinal days: each quarter, or each month if there are few."""
    months = [day for day in map(date.fromordinal, range(int(first), int(last) + 1)) if day.day == 1]
    return [(day.toordinal(), speech.month(day)) for day in months if len(months) < 6 or day.month % 3 == 1]
