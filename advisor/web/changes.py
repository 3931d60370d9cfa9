"""Computes the difference between two versions of an organization, to store or to show it."""

from collections.abc import Mapping
from dataclasses import replace

from advisor.domain.organization import Organization
from advisor.intake.fields import as_cells, read_organization
from advisor.intake.presets import nearest_preset_name
from advisor.intake.regions import RegionFinder
from advisor.intake.understood import place_in_full
from advisor.model.department import DEPARTMENT_FIELDS
from advisor.model.profile import PROFILE_FIELDS
from advisor.web.pages import service, speech
from advisor.words.catalogues import offers
from advisor.words.choices import CHOICES, KIND_NAMES
from advisor.words.closed_days import closed_days_in_words
from advisor.words.places import place
from advisor.words.working_week import working_week_in_words
from fetchers.tables.text import Cell


def changed_cells(old: Organization, new: Organization) -> dict[str, Cell]:
    before, after = as_cells(old), as_cells(new)
    return {name: cell for name, cell in after.items() if cell != before[name]}


def edited(old: Organization, changes: Mapping[str, Cell]) -> Organization:
    """Return the organization with a recipient's requested changes applied."""
    finder = RegionFinder(service(), public_only=changes.get("source", old.source) != old.source)
    return replace(read_organization(changes, {}, finder, old), id=old.id)


def changes_in_words(old: Organization, new: Organization) -> list[tuple[str, str, str]]:
    """Return each changed field's label, old value and new value."""
    return [(speech().label(name), said(old, name), said(new, name)) for name in changed_cells(old, new)]


def site_in_words(organization: Organization) -> str:
    """Name a site's place, size and kind of work. The sentence contains no text that a visitor has typed."""
    say = speech()
    return say.sentence(
        "Place: %(place)s. People: %(count)s. Kind of advice: %(kind)s.",
        place=place_in_full(service(), organization, say),
        count=say.number(organization.profile["employees"]),
        kind=say.gettext(KIND_NAMES[nearest_preset_name(organization.profile)]),
    )


def said(organization: Organization, name: str) -> str:
    say, source = speech(), service().settings.sources.get(organization.source)
    if name == "region":
        return place(organization.regions, bool(source and source.feed.regions != "own"), say, organization.source)
    if name == "department":
        return "; ".join(map(_department, organization.profile["departments"])) or "–"
    if name == "steps":
        return ", ".join(map(say.step, organization.profile["steps"])) or "–"
    if name == "language":
        return language_label(organization.language)
    if name == "working_week":
        return working_week_in_words(organization.working_week, say)
    if name == "closed_days":
        return closed_days_in_words(organization.closed_days, say) or "–"
    cell = as_cells(organization)[name]
    return (
        str(cell or "–")
        if name in ("name", "email", "timezone", "overview_email", "holiday_region", "channel")
        else _value(name, cell)
    )


def language_label(code: str) -> str:
    name = speech().name_of(code)
    return name if offers(code, "messages") else speech().sentence("%(language)s (notice and rota only)", language=name)


def _department(department: dict[str, Cell]) -> str:
    values = [
        f"{speech().label(name)} {_value(name, cell)}"
        for name in DEPARTMENT_FIELDS
        if (cell := department[name]) is not None
    ]
    return f"{department['name']} ({', '.join(values)})"


def _value(name: str, cell: Cell) -> str:
    say = speech()
    if not isinstance(cell, int | float):
        return "–" if cell is None else say.word(str(cell))
    if name == "test_interval" and (said := CHOICES[name].get(f"{cell:g}")):
        return say.gettext(said)
    return say.percent(cell, 2) if PROFILE_FIELDS[name].share else say.number(cell, 3)
