"""What a chart shows, apart from how it is drawn."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

from advisor.model.grid import Floats

COLOURS = {
    "ink": "#1b232c",
    "soft": "#556270",
    "grid": "#e3e8ed",
    "blue": "#1a66c9",
    "red": "#cc2f2f",
    "green": "#17803d",
    "orange": "#9a4a00",
    "pale blue": "#b5cff0",
    "pale red": "#f0bcbc",
}


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    colour: str = "soft"

    @classmethod
    def covering(
        cls,
        title: str,
        low: float,
        high: float,
        label: Callable[[float], str],
        colour: str = "soft",
        steps: int = 4,
    ) -> "Axis":
        """Return an axis from `low` to at least `high`, in that many round steps.

        Axes with equal steps share grid lines.
        """
        exponent = math.floor(math.log10(max((high - low) / steps, 1e-6)))
        for step in (digit * 10.0**power for power in count(exponent) for digit in (1, 2, 3, 4, 5, 6, 8)):
            start = math.floor(low / step + 1e-9) * step
            if start + steps * step >= high - 1e-12:
                break
        ticks = [start + step * place for place in range(steps + 1)]
        return cls(title, start, ticks[-1], [(tick, label(tick)) for tick in ticks], colour)


@dataclass(frozen=True)
class Line:
    xs: Floats  # ascending
    ys: Floats  # NaN leaves a gap
    colour: str
    label: str = ""
    right: bool = False  # on the right axis
    style: str = "solid"  # or dashed; dots; both; point; range, for a lowest, a likeliest and a highest value at one x


@dataclass(frozen=True)
class Chart:
    alt: str
    x: Axis
    left: Axis
    lines: Sequence[Line]
    right: Axis | None = None
    marker: tuple[float, str] | None = None  # a labelled vertical line, with a dot on each labelled solid one
    width: int = 360
    height: int = 250
    below: "Chart | None" = None  # a second chart of the same width, in the same picture

    @property
    def whole_height(self) -> int:
        return self.height + (self.below.whole_height if self.below else 0)
