"""What version 0.1.0 answered, stored and shipped. The files here were made by it, and are never edited."""

from pathlib import Path

import pytest

FOLDER = Path(__file__).parent


def keeps(now, then):
    """Later versions may add keys."""
    if isinstance(then, dict):
        return isinstance(now, dict) and all(key in now and keeps(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return isinstance(now, list) and len(now) == len(then) and all(map(keeps, now, then))
    return now == (pytest.approx(then, rel=1e-9) if isinstance(then, float) else then)
