"""A week in which the site has no open day."""

from functools import cached_property

from advisor.words.kinds.no_figure import NoFigureWording


class ClosedWording(NoFigureWording):
    """Words a closed week. Like a week without a figure it has no number, so older templates can show it."""

    kind = "closed"
    next_step = last_figure = ""

    @cached_property
    def answer(self) -> str:
        return self.words.no_advice.closed()

    @cached_property
    def headline(self) -> str:
        return self.words.overview.closed()

    @cached_property
    def why(self) -> str:
        return self.words.no_advice.nothing_to_do()
