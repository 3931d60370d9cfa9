"""Applies flags to a registered site without storing them, for `plan --org` and `replay`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from advisor.cli.output import print_warnings, table
from advisor.domain.organization import Organization

if TYPE_CHECKING:
    from advisor.service import Service


def with_changes(service: "Service", stored: Organization, flags: Mapping[str, str]) -> Organization:
    """Return the site as `org edit` would store it with these flags."""
    from advisor.intake.fields import read_organization, stated_marks
    from advisor.intake.regions import RegionFinder

    finder = RegionFinder(service)
    changed = read_organization(flags, stated_marks(flags), finder, stored)
    print_warnings(finder.remarks)
    return changed


def show_changed_fields(old: Organization, new: Organization, heads: tuple[str, str]) -> None:
    """Print a table of the fields that differ. `heads` name the columns of the old and the new values."""
    from advisor.intake.fields import as_cells
    from advisor.spreadsheets import as_text

    before, after = as_cells(old), as_cells(new)
    rows = [(name, as_text(before[name]), as_text(cell)) for name, cell in after.items() if cell != before[name]]
    table(["Field", *heads], rows)
