"""Lays out a chart as strokes, dots and labels, which any back end can draw directly."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from advisor.charts.chart import Axis, Chart, Line
from advisor.model.grid import Floats

FONT_SIZE = 12
_LETTER = 0.56 * FONT_SIZE  # mean width
_DASH, _GAP = 6, 4
_PROBES = np.linspace(0, 1, 49)  # where, across the frame, lines are looked for
# Where a name may go: nine places across the frame, just above its line, just below it, or a row further above.
_PLACES, _OFFSETS = np.tile(np.linspace(0, 1, 9), 3), np.repeat([-11, 11, -26], 9)
_NAMED_IN_PLACE = ("point", "range")
Box = tuple[float, float, float, float]  # left, top, right, bottom


class Stroke(NamedTuple):
    points: list[float]  # x, y, x, y, …
    colour: str
    width: float


class Dot(NamedTuple):
    x: float
    y: float
    colour: str
    radius: float


class Label(NamedTuple):
    x: float
    y: float  # of the text's middle
    text: str
    colour: str
    anchor: str = "start"  # or middle, or end
    bold: bool = False


@dataclass
class Drawing:
    frame: Box
    strokes: list[Stroke] = field(default_factory=list)
    dots: list[Dot] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def add(self, other: "Drawing", down: float) -> None:
        """Add another drawing, moved down by this much."""
        for stroke in other.strokes:
            points = np.reshape(stroke.points, (-1, 2)) + np.array([0, down])
            self.strokes.append(stroke._replace(points=points.ravel().tolist()))
        self.dots += [dot._replace(y=dot.y + down) for dot in other.dots]
        self.labels += [label._replace(y=label.y + down) for label in other.labels]


def lay_out(chart: Chart) -> Drawing:
    left, right = _margin(chart.left), chart.width - (_margin(chart.right) if chart.right else 22)
    top, bottom = 46 if chart.marker else 32, chart.height - (42 if chart.x.title else 26)
    drawing = Drawing((left, top, right, bottom))
    _axes(chart, drawing)

    placed = [
        (
            line,
            _scale(chart.x, line.xs, left, right),
            _scale((line.right and chart.right) or chart.left, line.ys, bottom, top),
        )
        for line in chart.lines
    ]
    taken: list[Box] = []
    if chart.marker:
        x, half = _scale(chart.x, chart.marker[0], left, right), _LETTER * len(chart.marker[1]) / 2
        drawing.strokes.append(Stroke([x, top - 6, x, bottom], "ink", 1))
        middle = min(max(x, left + half), right - half)
        drawing.labels.append(Label(middle, top - 14, chart.marker[1], "ink", "middle", bold=True))
        crossed = [(line, xs, ys) for line, xs, ys in placed if line.label and line.style == "solid"]
        heights = [(float(np.interp(x, xs, ys, right=np.nan)), line.colour) for line, xs, ys in crossed]
        drawing.dots += [Dot(x, y, colour, 4.5) for y, colour in heights if not np.isnan(y)]
        taken.append((x - 4, top, x + 4, bottom))
    for label in placed:
        _line(*label, drawing)
    taken += [_around_point(line, xs[0], ys[0]) for line, xs, ys in placed if line.style == "point"]
    _name_lines(placed, drawing, taken)
    if chart.below:
        drawing.add(lay_out(chart.below), down=chart.height)
    return drawing


def _around_point(line: Line, x: float, y: float) -> Box:
    """Return the space that a point and its name may take."""
    reach = 8 + _LETTER * len(line.label)
    return x - reach, y - 16, x + reach, y + 5


def _margin(axis: Axis) -> int:
    return round(14 + _LETTER * max(len(text) for _, text in axis.ticks))


def _scale(axis: Axis, value: Any, start: float, end: float) -> Any:
    return start + (value - axis.low) * ((end - start) / (axis.high - axis.low))


def _axes(chart: Chart, drawing: Drawing) -> None:
    left, top, right, bottom = drawing.frame
    for axis, edge, title_at, anchors in (
        (chart.left, left - 6, 8, ("end", "start")),
        (chart.right, right + 6, chart.width - 8, ("start", "end")),
    ):
        if axis:
            drawing.labels.append(Label(title_at, 13, axis.title, axis.colour, anchors[1]))
            for value, text in axis.ticks:
                y = _scale(axis, value, bottom, top)
                drawing.labels.append(Label(edge, y, text, axis.colour, anchors[0]))
                if axis is chart.left:
                    drawing.strokes.append(Stroke([left, y, right, y], "grid", 1))
    for value, text in chart.x.ticks:
        x = _scale(chart.x, value, left, right)
        drawing.strokes.append(Stroke([x, bottom, x, bottom + 4], "soft", 1))
        drawing.labels.append(Label(x, bottom + 14, text, "soft", "middle"))
    if chart.x.title:
        drawing.labels.append(Label((left + right) / 2, bottom + 31, chart.x.title, "soft", "middle"))


def _line(line: Line, xs: Floats, ys: Floats, drawing: Drawing) -> None:
    points = np.column_stack([xs, ys])
    if line.style == "range":
        x, (low, middle, high) = float(xs[0]), ys.tolist()
        bars = ([x, low, x, high], [x - 4, low, x + 4, low], [x - 4, high, x + 4, high])
        drawing.strokes += [Stroke(bar, line.colour, 2) for bar in bars]
        drawing.dots.append(Dot(x, middle, line.colour, 3))
        drawing.labels.append(Label(x + 16, 13, line.label, line.colour, "end", bold=True))
        return
    if line.style == "point":
        (x, y), right = points[0].tolist(), drawing.frame[2]
        fits_right = x + 8 + _LETTER * len(line.label) < right
        label_x, anchor = (x + 8, "start") if fits_right else (x - 8, "end")
        drawing.dots.append(Dot(x, y, line.colour, 4.5))
        drawing.labels.append(Label(label_x, y - 8, line.label, line.colour, anchor, bold=True))
        return
    if line.style == "dashed":
        starts = np.arange(xs[0], xs[-1], _DASH + _GAP)
        ends = np.minimum(starts + _DASH, xs[-1])
        dashes = np.column_stack([starts, np.interp(starts, xs, ys), ends, np.interp(ends, xs, ys)])
        drawing.strokes += [Stroke(dash, line.colour, 2) for dash in dashes.tolist()]
        return
    for gap, next_gap in pairwise([-1, *np.flatnonzero(np.isnan(ys)).tolist(), len(ys)]):
        run = points[gap + 1 : next_gap]
        if len(run) > 1 and line.style != "dots":
            drawing.strokes.append(Stroke(run.ravel().tolist(), line.colour, 2.5))
        if len(run) == 1 or line.style != "solid":
            drawing.dots += [Dot(x, y, line.colour, 3) for x, y in run.tolist()]


def _name_lines(placed: list[tuple[Line, Floats, Floats]], drawing: Drawing, taken: list[Box]) -> None:
    """Put each name above or below its line, where it covers least and the other lines are farthest."""
    left, top, right, bottom = drawing.frame
    across = left + (right - left) * _PROBES
    heights = np.array([np.interp(across, xs, ys, left=np.nan, right=np.nan) for _, xs, ys in placed])
    for line, xs, ys in (label for label in placed if label[0].label and label[0].style not in _NAMED_IN_PLACE):
        width = min(_LETTER * len(line.label), right - left - 8)
        starts = left + 4 + (right - left - 8 - width) * _PLACES
        under = np.abs(across - (starts + width / 2)[:, None]) <= width / 2 + 3
        own = np.where(under, np.interp(across, xs, ys), np.nan)
        highest, lowest = np.fmin.reduce(own, axis=1), np.fmax.reduce(own, axis=1)
        middles = np.where(_OFFSETS < 0, highest, lowest) + _OFFSETS

        distance = np.where(under, np.fmin.reduce(np.abs(heights[:, None, :] - middles[:, None])), np.inf)
        cost = (10 * (distance < 9) + 0.2 * (distance < 22)).sum(axis=1)
        cost += (lowest - highest) / 4  # beside a steep stretch, a name seems to belong to nothing
        cost += np.abs(_OFFSETS) - 11
        for box in taken:
            cost += 60 * (
                (starts < box[2]) & (starts > box[0] - width) & (middles > box[1] - 7) & (middles < box[3] + 7)
            )
        cost[~((middles > top - 8) & (middles < bottom - 6))] = np.inf
        if np.isfinite(cost[best := int(cost.argmin())]):
            x, y = float(starts[best]), float(middles[best])
            drawing.labels.append(Label(x + width / 2, y, line.label, line.colour, "middle", bold=True))
            taken.append((x - 4, y - 7, x + width + 4, y + 7))
