"""A part of the staff with values of its own, such as contacts, home productivity and bounds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from advisor.errors import InputError
from advisor.model.allowed_values import (
    CONTACTS,
    EMPLOYEES,
    HOME_PRODUCTIVITY,
    SHARE,
    TEST_INTERVAL,
    USUAL_DAYS,
    above,
    allowed_values_of,
    within,
)
from advisor.model.units import fewest_of, most_of

MOST_DEPARTMENTS = 30


@dataclass(frozen=True, kw_only=True, slots=True)
class Department:
    """A department of a site.

    Its bounds apply to its own number on site. Any other field that is None has the site's value.
    """

    name: str
    employees: int = within(EMPLOYEES)
    contacts: float | str | None = within(CONTACTS, None)
    home_productivity: float | None = within(HOME_PRODUCTIVITY, None)
    min_occupancy: float | None = within(SHARE, None)
    max_occupancy: float | None = within(SHARE, None)
    usual_days: float | None = within(USUAL_DAYS, None)
    vaccinated: float | None = within(SHARE, None)
    test_interval: float | None = within(TEST_INTERVAL, None)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError("each one needs a name", "departments")
        try:
            for name, allowed in DEPARTMENT_FIELDS.items():
                if (value := getattr(self, name)) is not None or name == "employees":
                    object.__setattr__(self, name, allowed.checked(name, value))
            if self.max_occupancy is not None and (self.min_occupancy or 0) > self.max_occupancy:
                raise above("min_occupancy", "max_occupancy", self.max_occupancy)
            if self.fewest_present > self.most_present:
                raise no_whole_number(self.employees)
        except InputError as error:
            raise in_department(self.name, error) from None

    @property
    def fewest_present(self) -> int:
        return fewest_of(self.employees, self.min_occupancy or 0)

    @property
    def most_present(self) -> int:
        return most_of(self.employees, 1 if self.max_occupancy is None else self.max_occupancy)

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("name", *DEPARTMENT_FIELDS)}


DEPARTMENT_FIELDS = allowed_values_of(Department)


def checked_departments(given: Iterable[Department | Mapping[str, Any]] | None) -> tuple[Department, ...]:
    try:
        departments = tuple(
            department if isinstance(department, Department) else Department(**department) for department in given or ()
        )
    except TypeError:
        raise InputError(
            "each one needs a name and employees, and may have %(words)s",
            "departments",
            words=", ".join(list(DEPARTMENT_FIELDS)[1:]),
        ) from None
    if len(departments) > MOST_DEPARTMENTS:
        raise too_many_departments()
    seen = set()
    for department in departments:
        if (key := " ".join(department.name.casefold().split())) in seen:
            raise InputError('"%(name)s" is there twice', "departments", name=department.name)
        seen.add(key)
    return departments


def too_many_departments() -> InputError:
    return InputError("there are more than the limit of %(limit)s", "departments", limit=MOST_DEPARTMENTS)


def in_department(name: str, error: InputError) -> InputError:
    return InputError("%(name)s, %(part)s: %(reason)s", "departments", name=name[:60], part=error.field, reason=error)


def no_whole_number(employees: int) -> InputError:
    return InputError(
        "no whole number of the %(employees)s employees lies between min_occupancy and max_occupancy",
        "min_occupancy",
        employees=employees,
    )
