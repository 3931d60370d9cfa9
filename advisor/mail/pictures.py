"""The charts of the weekly mail. Many mails share one, so each is drawn once."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from advisor.charts import png
from advisor.charts.of_front import front_chart
from advisor.charts.of_weeks import trend_chart, trend_text, year_chart
from advisor.domain.advice import Advice
from advisor.domain.figure import Figure
from advisor.model.front import Front
from advisor.model.outcome import Attendance
from advisor.words.language import language


class Picture:
    """A chart that is drawn only if a template shows it."""

    def __init__(self, name: str, draw: Callable[..., tuple[str, bytes]], *what: Any) -> None:
        self.cid, self._draw = f"{name}@advisor", partial(draw, *what)

    @property
    def alt(self) -> str:
        return self._draw()[0]

    @property
    def png(self) -> bytes:
        return self._draw()[1]


def charts_of(advice: Advice, code: str, low_trend: bool) -> tuple[dict[str, Picture], str]:
    """Return the mail's pictures by name, and a description of the trend for its text."""
    charted = _without_influenza(advice.figure)
    pictures = {
        "front": Picture("front", _front, advice, code),
        "trend": Picture("trend", _trend, charted, code, low_trend),
    }
    return pictures, _trend_text(charted, code)


def _front(advice: Advice, code: str) -> tuple[str, bytes]:
    assert advice.outcome
    return _front_of(advice.front_of_open_days, advice.outcome.attendance, code, advice.week_size.in_shifts)


@lru_cache(maxsize=32)  # an organization's recipients follow each other in the outbox
def _front_of(front: Front, advised: Attendance, code: str, in_shifts: bool) -> tuple[str, bytes]:
    chart = front_chart(front, advised, language(code), in_shifts=in_shifts)
    return chart.alt, png.draw(chart)


def _without_influenza(figure: Figure) -> Figure:
    """Leave out what the chart does not show, so that all of a state's organizations share one cached chart."""
    return replace(figure, estimate=replace(figure.estimate, state_influenza=None)) if figure.estimate else figure


@lru_cache(maxsize=1024)
def _trend_text(figure: Figure, code: str) -> str:
    return trend_text(figure, language(code))


@lru_cache(maxsize=1024)  # one region's trend serves all its organizations
def _trend(figure: Figure, code: str, low: bool) -> tuple[str, bytes]:
    chart = (
        year_chart(figure, language(code), height=140 if figure.indicator else 108)
        if low and (figure.estimate or figure.indicator)
        else trend_chart(figure, language(code))
    )
    return chart.alt, png.draw(chart)
