"""The errors that users see."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, Self

Code = Literal[
    "required", "out_of_range", "above_another_field", "not_the_departments_sum", "ambiguous_region", "not_covered",
    "no_incidence_abroad", "only_a_level", "steps_in_a_wave", "steps_without_parts",
]  # fmt: skip


class InputError(ValueError):
    """Bad input: exit status 2, HTTP 400. Template and values stay apart so that pages can translate.

    An error that other code has to recognize has a `code`, which does not change with its wording.
    """

    def __init__(self, template: str, field: str = "", **values: object) -> None:
        self.code: Code | None = None
        self.template = template
        self.field = field
        self.values: Mapping[str, object] = values
        plain = {name: value.reason if isinstance(value, InputError) else value for name, value in values.items()}
        self.reason: str = template % plain if values else template
        super().__init__(f"{field}: {self.reason}" if field else self.reason)

    @property
    def each(self) -> Sequence["InputError"]:
        return [self]

    def with_code(self, code: Code) -> Self:
        self.code = code
        return self


def required(field: str) -> InputError:
    return InputError("is required", field).with_code("required")


class AmbiguousInput(InputError):
    """A number is ambiguous until the user names the decimal mark."""


class InputErrors(InputError):
    """Several faults in one form, row or command line."""

    def __init__(self, errors: Sequence[InputError]) -> None:
        super().__init__("; ".join(map(str, errors)))
        self._errors = errors

    @property
    def each(self) -> Sequence[InputError]:
        return self._errors


class ServiceError(RuntimeError):
    """A failure that the input did not cause: exit status 1."""


@dataclass(frozen=True)
class MailFailure:
    """Why a mail has not gone out."""

    text: str  # in English
    server_reply: str | None = None  # the part of it that a page in another language can quote

    def __str__(self) -> str:
        return self.text


@contextmanager
def collected(errors: list[InputError]) -> Iterator[None]:
    """Collect an input error and continue, so that all errors can be shown at once."""
    try:
        yield
    except InputError as error:
        errors += error.each
