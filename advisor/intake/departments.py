"""Departments as text, a line for each: "Production; employees=30; min_occupancy=100%"."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from advisor.errors import InputError, InputErrors, required
from advisor.intake.values import read_in, read_name
from advisor.model.department import (
    DEPARTMENT_FIELDS,
    MOST_DEPARTMENTS,
    Department,
    in_department,
    too_many_departments,
)
from advisor.numerals import unambiguous
from fetchers.tables.text import Cell, fold, text_of

_NAME = re.compile(r'\s*"((?:[^"]|"")*)"\s*(?:;|$)|([^;]*);?')
_FIELDS = {fold(name): name for name in DEPARTMENT_FIELDS}


def read_departments(cell: Cell, mark: str | None = None) -> list[dict[str, Any]]:
    lines = [line for line in str(cell or "").splitlines() if line.strip()]
    if len(lines) > MOST_DEPARTMENTS:
        raise too_many_departments()
    departments, errors = [], []
    for line in lines:
        name, cells = split_line(line)
        try:
            if unknown := next((key for key in cells if key not in DEPARTMENT_FIELDS), None):
                raise InputError(
                    "%(name)s: write each value once, as in employees=30. It may have %(words)s, not %(value)s",
                    "departments",
                    name=name[:60],
                    words=", ".join(DEPARTMENT_FIELDS),
                    value=unknown,
                )
            departments.append(read_department(name, cells, dict.fromkeys(cells, mark)))
        except InputError as error:
            errors += [fault if fault.field == "departments" else in_department(name, fault) for fault in error.each]
    if errors:
        raise InputErrors(errors)
    return departments


def read_department(name: Cell, cells: Mapping[str, Cell], marks: Mapping[str, str | None]) -> dict[str, Any]:
    """Read a department from its cells. An error names the field that is wrong."""
    values = {
        field: read_in(allowed, field, cells[field], marks.get(field))
        for field, allowed in DEPARTMENT_FIELDS.items()
        if text_of(cells.get(field))
    }
    if "employees" not in values:
        raise required("employees")
    return Department(name=read_name(name, "departments"), **values).as_dict()


def split_line(line: str) -> tuple[str, dict[str, str]]:
    """Split a line into the name and the values by field. An unknown or repeated field gets its own key, in quotes."""
    head = _NAME.match(line)
    assert head  # the pattern's second half matches any text
    name, cells = head[1].replace('""', '"') if head[1] is not None else head[2].strip(), dict[str, str]()
    for part in filter(str.strip, line[head.end() :].split(";")):
        key, sign, value = part.partition("=")
        field = _FIELDS.get(fold(key)) if sign else None
        cells[field if field and field not in cells else f'"{part.strip()[:60]}"'] = value.strip()
    return name, cells


def as_lines(departments: Iterable[Mapping[str, Any]], mark: str = ".") -> str:
    def text(value: Any) -> str:
        return unambiguous(value, mark) if isinstance(value, float) else "" if value is None else str(value)

    return "\n".join(
        line_of(department["name"], {field: text(department.get(field)) for field in DEPARTMENT_FIELDS})
        for department in departments
    )


def line_of(name: str, cells: Mapping[str, str]) -> str:
    quoted = '"' + name.replace('"', '""') + '"' if re.search(r'^\s*"|;', name) else name
    return "; ".join([quoted, *(f"{field}={text}" for field, text in cells.items() if text)])
