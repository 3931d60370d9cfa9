"""Formats numbers so that they read back exactly."""

import re
from decimal import Decimal

_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def unambiguous(value: float, mark: str = ".") -> str:
    """Format a number so that both decimal marks read it alike: 1.157 becomes 1.1570, which cannot mean 1157."""
    text = str(int(value)) if value == int(value) else f"{Decimal(repr(value)):f}"
    return (text + "0" if _LIKE_THOUSANDS.fullmatch(text) else text).replace(".", mark)
