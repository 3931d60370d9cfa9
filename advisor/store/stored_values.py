"""Checks stored values before the model gets them.

Bad data raises `Unreadable`. Any other exception is an error in our code, and must not be taken for damage.
"""

from dataclasses import fields
from functools import cache
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError, create_model

from advisor.model.department import Department
from advisor.model.profile import Profile, stored_profile


class Unreadable(ValueError):
    """A stored value is not what was written. The message says which one."""


def validated(expected_type: Any, value: Any) -> Any:
    try:
        return _adapter(expected_type).validate_python(value)
    except ValidationError as error:
        raise Unreadable(first_fault(error)) from None


def profile_of(values: Any) -> Profile:
    """Build a stored profile. Its values must have the right types, but need not lie in today's ranges."""
    validated(_profile_types(), values)
    return stored_profile(values)


def check_curves(curves: bytes, employees: int, rows: int) -> None:
    found, rest = divmod(len(curves), 8 * (max(employees, 0) + 1))
    if rest or found < rows:
        raise Unreadable("its curves are missing or cut short")


def first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    return ": ".join(filter(None, [".".join(map(str, fault["loc"])), fault["msg"]]))


@cache
def _adapter(expected_type: Any) -> TypeAdapter[Any]:
    """Adapters are built on first use, so an idle cycle builds none."""
    return TypeAdapter(expected_type)


@cache
def _profile_types() -> Any:
    def types_of(record: Any, **overrides: Any) -> Any:
        types: dict[str, Any] = {field.name: (field.type, None) for field in fields(record)}
        types |= {"employees": (int, ...), **overrides}
        return create_model(record.__name__, __config__=ConfigDict(strict=True), **types)

    departments: Any = types_of(Department)
    return types_of(Profile, departments=(list[departments], None), steps=(list[str], None))
