"""The interface by which long tasks report their progress."""

from collections.abc import Callable
from typing import Protocol


class Progress(Protocol):
    def __call__(self, task: str, total: int, /) -> Callable[[int], None]:
        """Begin a task, and return the function that advances it."""


def no_progress(_task: str, _total: int) -> Callable[[int], None]:
    return lambda _steps: None
