"""Describes and checks the values that a profile field may have."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from numbers import Real
from typing import Any

from advisor.errors import InputError
from advisor.model.units import LONGEST_OUTBREAK, PER, WORKING_DAYS


@dataclass(frozen=True)
class AllowedValues:
    """The allowed values of a field: a number in a range, one of some keywords, or either."""

    bounds: tuple[float, float] | None = None
    keywords: Mapping[str, Any] = field(default_factory=dict)
    whole: bool = False
    share: bool = False

    def holds(self, number: float) -> bool:
        if self.bounds is None or not self.bounds[0] <= number <= self.bounds[1]:
            return False
        return not self.whole or number == int(number)

    def checked(self, name: str, value: Any) -> Any:
        if type(value) is float and not self.whole and self.holds(value):  # the usual case, and Real is slow to ask
            return value + 0.0
        if isinstance(value, str) and value in self.keywords:
            return self.keywords[value]
        if (value is None or value == math.inf) and None in self.keywords.values():
            return None
        number: Any = value
        if isinstance(value, Real) and not isinstance(value, bool) and self.holds(number):
            return int(number) if self.whole else float(number) + 0.0  # adding 0.0 turns -0.0 into 0.0
        raise self.refusal(name, value)

    def refusal(self, name: str, value: object) -> InputError:
        said: dict[str, Any] = {"value": str(value)[:60], "words": ", ".join(self.keywords)}
        if self.bounds is None:
            return InputError('must be one of %(words)s, not "%(value)s"', name, **said)
        low, high = self.bounds
        return self._out_of_range(name, high, said | {"low": f"{low:g}", "high": f"{high:g}"}).with_code("out_of_range")

    def _out_of_range(self, name: str, high: float, said: dict[str, Any]) -> InputError:
        if self.keywords:
            return InputError('must be %(words)s or a number from %(low)s to %(high)s, not "%(value)s"', name, **said)
        if self.whole:
            return InputError('must be a whole number from %(low)s to %(high)s, not "%(value)s"', name, **said)
        if self.share:
            said["percent"] = f"{100 * high:g}%"
            return InputError(
                'must be a share from %(low)s to %(high)s (up to %(percent)s), not "%(value)s"', name, **said
            )
        return InputError('must be a number from %(low)s to %(high)s, not "%(value)s"', name, **said)


@dataclass(frozen=True)
class AllowedList(AllowedValues):
    """Allows a list of keywords in any order, as a sequence or as in "hands,air". "none" is the empty list."""

    repeatable: tuple[str, ...] = ()
    longest: int = 10

    def checked(self, name: str, value: Any) -> tuple[str, ...]:
        if isinstance(value, str):
            value = [] if value.strip() in ("", "none") else [word.strip() for word in value.split(",", self.longest)]
        if not isinstance(value, list | tuple | None):
            raise self.refusal(name, value)
        if len(value := tuple(value or ())) > self.longest:
            raise InputError("there are more than the limit of %(limit)s", name, limit=self.longest)
        for at, word in enumerate(value):
            if not isinstance(word, str) or word not in self.keywords:
                raise self.refusal(name, word)
            if word in value[:at] and word not in self.repeatable:
                raise InputError('"%(word)s" is there twice', name, word=word)
        return tuple(value)


SHARE = AllowedValues((0, 1), share=True)
INCIDENCE = AllowedValues((0, PER))
EMPLOYEES = AllowedValues((1, 100_000), whole=True)
HOME_PRODUCTIVITY = AllowedValues((0, 2), share=True)
USUAL_DAYS = AllowedValues((0.5, WORKING_DAYS))
TEST_INTERVAL = AllowedValues((1, LONGEST_OUTBREAK))
CONTACTS = AllowedValues((0, 500), {"low": "low", "high": "high"})


def within(allowed: AllowedValues, default: Any = MISSING) -> Any:
    """Return a dataclass field that carries its allowed values."""
    return field(default=default, metadata={"allowed": allowed})


def allowed_values_of(record_type: type) -> dict[str, AllowedValues]:
    return {field.name: field.metadata["allowed"] for field in fields(record_type) if "allowed" in field.metadata}


def above(name: str, other: str, limit: float) -> InputError:
    error = InputError("must be from 0 to %(part)s, which is %(limit)s", name, part=other, limit=f"{limit:g}")
    return error.with_code("above_another_field")
