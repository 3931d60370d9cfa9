"""Exports organizations as a spreadsheet that imports to the same organizations."""

from collections.abc import Sequence

from advisor.domain.organization import Organization
from advisor.intake.fields import as_cells
from advisor.spreadsheets import as_csv, as_xlsx
from advisor.words.fields import FIELDS
from advisor.words.language import language
from fetchers.tables.text import Cell


def export(organizations: Sequence[Organization], xlsx: bool, code: str = "en") -> bytes:
    header: list[Cell] = [
        name if code == "en" else language(code).gettext(words.label) for name, words in FIELDS.items()
    ]
    rows = [header]
    for organization in organizations:
        name = organization.numbered if organization.namesake else organization.name
        own = as_cells(organization) | {"name": name, "department": None}
        parts = [part | {"name": name, "department": part["name"]} for part in organization.profile["departments"]]
        rows += [[cells.get(field) for field in FIELDS] for cells in (own, *parts)]
    widths = [32, 32, *(len(str(title)) + 6 for title in header[2:])]
    return as_xlsx(rows, "organizations", widths) if xlsx else as_csv(rows, code)
