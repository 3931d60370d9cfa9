"""A cache for one value in a running process."""

from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memo(Generic[T]):
    """Caches one value for as long as the stamp of its inputs stays the same."""

    def __init__(self) -> None:
        self._held: tuple[object, T] | None = None

    def get(self, stamp: object, make: Callable[[], T], usable: Callable[[T], bool] = lambda _: True) -> T:
        held = self._held
        if held is None or held[0] != stamp or not usable(held[1]):
            held = self._held = (stamp, make())
        return held[1]
