"""Merges the rows of a spreadsheet that describe one site and its departments."""

from contextlib import suppress

from advisor.domain.organization import name_key
from advisor.errors import InputError
from advisor.intake.departments import as_lines, read_department
from advisor.intake.fields import Marks
from advisor.intake.presets import chosen_preset, defaults_under
from advisor.intake.sheet import OrganizationSheet, Row, RowRemark
from advisor.model.department import DEPARTMENT_FIELDS
from fetchers.tables.text import Cell, text_of


def joined(rows: list[Row], file: OrganizationSheet, marks: Marks, preset: str | None) -> dict[str, Cell] | None:
    """Merge the rows of one organization. Return None if a department's row is wrong.

    In a department's row, the fields that a department can have are its own. All other fields belong to the site.
    """
    own = [row for row in rows if not text_of(row[1].get("department"))]
    for line, row in own[1:]:
        twice = InputError("repeats the name in row %(row)s", row=own[0][0])
        (file.notes if row == own[0][1] else file.faults).append(RowRemark(line, "", twice))
    site, departments, faults = dict(own[0][1]) if own else {}, [], len(file.faults)
    parts = [row for row in rows if text_of(row[1].get("department"))]
    if "preset" in file.headers and parts:
        site["preset"] = text_of(site.get("preset")) or _site_preset([row for _, row in parts], bool(own), preset)
    for line, row in parts:
        try:
            departments.append(read_department(row["department"], _with_kind_of_work(row, site), marks))
        except InputError as error:
            file.faults.append(file.fault(line, error))
        for name in (cell for cell in row if cell not in (*DEPARTMENT_FIELDS, "department", "preset")):
            if not text_of(site.get(name)):
                site[name] = row[name]
            elif text_of(row[name]) and name_key(text_of(row[name])) != name_key(text_of(site[name])):
                differs = InputError(
                    "is the whole site's, but another of its rows has %(value)s", name, value=text_of(site[name])[:60]
                )
                file.faults.append(file.fault(line, differs))
    if departments:
        site["department"] = as_lines(departments)
    return site if len(file.faults) == faults else None


def _site_preset(departments: list[dict[str, Cell]], has_own_row: bool, default: str | None) -> str:
    """Return the preset of a site whose own row names none, from its departments' rows or the import's default."""
    names = []
    for row in departments:
        with suppress(InputError):  # reading the department reports it
            names.append(preset.name if (preset := chosen_preset(row["preset"])) else "")
    named = set(names) - {""}
    if len(named) == 1 and names[0] and not has_own_row:
        return names[0]
    if default or not named:
        return default or ""
    if len(set(names)) == 1:
        return names[0]
    return "hybrid" if "hybrid" in named else "office"  # either has a home day among its steps


def _with_kind_of_work(row: dict[str, Cell], site: dict[str, Cell]) -> dict[str, Cell]:
    """Fill a department's days and home productivity from its own kind of work, if that is not the site's."""
    preset = chosen_preset(row.get("preset"))
    if preset is None or preset is chosen_preset(site["preset"]):
        return row
    if "steps" not in preset.fields:
        raise InputError("must be office, hybrid or onsite for a department", "preset")
    defaults = defaults_under(preset)
    return row | {name: defaults[name] for name in ("usual_days", "home_productivity") if not text_of(row.get(name))}
