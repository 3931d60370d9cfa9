"""The chart of a front: work done against infections in a wave, and otherwise sick days against working days."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from advisor.charts.chart import Axis, Chart, Line
from advisor.domain.working_week import head_count
from advisor.model.front import Front
from advisor.model.grid import Ints
from advisor.model.outcome import Attendance
from advisor.model.units import PER
from advisor.words.language import Language

_SAMPLES = 41


@dataclass(frozen=True)
class _People:
    """Labels the numbers of people on site. A site with shifts gets shares."""

    speech: Language
    employees: int
    in_shifts: bool

    def count(self, present: int) -> str:
        return self.speech.number(head_count(present, self.employees, self.in_shifts))

    def marker(self, present: int) -> tuple[int, str]:
        return present, self.speech.gettext("Advice: %(present)s") % {"present": self.count(present)}

    def axis(self, most: int) -> Axis:
        _, ticks = self.speech.gettext, sorted({round(most * quarter / 4) for quarter in range(5)})
        title = _("On site, of those on duty") if self.in_shifts else _("People on site")
        return Axis(title, 0, most, [(tick, self.count(tick)) for tick in ticks])


def front_chart(
    front: Front, advised: Attendance, speech: Language, level_only: bool = False, in_shifts: bool = False
) -> Chart:
    draw = _work_and_infections if front.profile.kind == "wave" or level_only else _sick_days_and_working_days
    return draw(front, advised, speech, _People(speech, front.profile.employees, in_shifts))


def _work_and_infections(front: Front, advised: Attendance, speech: Language, people: _People) -> Chart:
    """Draw the paper's chart of work done and infections. Occupancies that are not on the front are pale."""
    _, staff, chosen = speech.gettext, front.profile.employees, front.at(advised.announced_present)
    first, last = int(front.present[0]), int(front.present[-1])
    # Far beyond the front, infections can be so many that they would flatten all that matters.
    shown = min(
        staff,
        4 * math.ceil(Axis.covering("", 0, 1.1 * max(last, front.background_present, chosen.present, 3), str).high / 4),
    )
    everywhere = _sample(0, shown, chosen.present)
    whole = front.columns(everywhere)
    background = front.open_share * staff * front.illness.staff_incidence / PER

    lines = []
    present, on_front = everywhere, whole
    if (first, last) != (0, shown):
        present = _sample(first, last, advised.recommended_present)
        on_front = front.columns(present)
        lines += [
            Line(everywhere.astype(np.float64), whole["productivity"], "pale blue"),
            Line(everywhere.astype(np.float64), whole["infections"], "pale red", right=True),
        ]
    levels = [(background, "green", _("Everyday risk"))]
    if (limit := front.profile.bearable_infections) is not None:
        levels.append((front.open_share * limit, "orange", _("Your limit")))
    lines += [
        Line(np.array([0.0, shown]), np.full(2, level), colour, label, right=True, style="dashed")
        for level, colour, label in levels
    ]
    lines += [
        Line(present.astype(np.float64), on_front["productivity"], "blue", _("Work done")),
        Line(present.astype(np.float64), on_front["infections"], "red", _("Infections"), right=True),
    ]
    best, worst = (
        max(float(whole["productivity"].max()), 1),
        max(float(whole["infections"].max()), *(level for level, _colour, _label in levels)) or 1,
    )
    # From zero, so that the blue line runs high and leaves the red one the space below.
    step = math.ceil(best * 20 - 1e-9) / 100
    output = Axis(_("Work done"), 0, 5 * step, [(step * at, speech.percent(step * at)) for at in range(6)], "blue")
    infections = Axis.covering(_("Infections a week"), 0, 1.3 * worst, lambda value: speech.number(value, 6), "red", 5)
    alt = _(
        "Chart of work done and infections by people on site. At the advised %(present)s: %(productivity)s of the "
        "work and %(infections)s infections a week, against %(background)s in everyday life."
    ) % {
        "present": people.count(chosen.present),
        "productivity": speech.percent(chosen.productivity),
        "infections": speech.roughly(chosen.infections),
        "background": speech.roughly(background),
    }
    return Chart(alt, people.axis(shown), output, lines, infections, people.marker(advised.announced_present))


def _sick_days_and_working_days(front: Front, advised: Attendance, speech: Language, people: _People) -> Chart:
    """Draw the sick days saved and the working days lost, both in days a week."""
    _, profile = speech.gettext, front.profile
    present = _sample(0, profile.employees, advised.announced_present)
    xs, sick = present.astype(np.float64), np.array([front.sick_days(count) for count in present.tolist()])
    lost = np.maximum([front.working_days_lost(count, advised.compared_with) for count in present.tolist()], 0)
    limit = front.open_share * profile.bearable_sick_days
    lines = [Line(xs, sick, "red", _("Sick days"))]
    if 0 < limit < 3 * sick[-1]:
        lines.append(Line(xs[[0, -1]], np.full(2, limit), "green", _("Your limit"), style="dashed"))
    top = max(float(line.ys.max()) for line in lines)
    # An empty site can lose so much work that it would flatten the sick days. That line then has an axis of its own.
    apart = bool(lost.max() > 3 * top)
    title, highest = (_("Sick days"), top) if apart else (_("Days a week"), max(top, float(lost.max())))
    number = partial(speech.number, decimals=6)
    days = Axis.covering(title, 0, 1.2 * highest or 1, number, "red" if apart else "soft", 5)
    right = Axis.covering(_("Working days lost"), 0, 1.2 * float(lost.max()), number, "blue", 5) if apart else None
    if lost.any():
        lines.append(Line(xs, lost, "blue", _("Working days lost"), right=apart))
    alt = _("Chart of sick days and lost working days in a week, by people on site.")
    return Chart(alt, people.axis(profile.employees), days, lines, right, people.marker(advised.announced_present))


def _sample(first: int, last: int, chosen: int) -> Ints:
    return np.array(sorted({chosen, *(first + (last - first) * at // (_SAMPLES - 1) for at in range(_SAMPLES))}))
