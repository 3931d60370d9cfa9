"""Reads the numbers that a week's mail gave, without loading its advice."""

from typing import Any

from advisor.advice import Announced
from advisor.store.tables import advice

ANNOUNCED = (advice.c.details["announced"], advice.c.recommended_present, advice.c.profile["employees"].as_integer())


def announced_of(stored: list[Any] | None, recommended: int | None, employees: int) -> Announced | None:
    """From the columns in `ANNOUNCED`. Version 0.1 stored none, and always announced its recommendation."""
    if recommended is None:
        return None
    return Announced(*stored) if stored else Announced(recommended, employees)
