"""Imports organizations from a spreadsheet. Every row is checked before any is stored."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from advisor.domain.organization import Organization, name_key
from advisor.errors import InputError, ServiceError
from advisor.intake.department_rows import joined
from advisor.intake.fields import read_organization
from advisor.intake.presets import chosen_preset
from advisor.intake.regions import RegionFinder
from advisor.intake.sheet import MissingColumn, Row, RowRemark, read_sheet
from advisor.progress import Progress, no_progress
from advisor.service import Service
from advisor.store import addresses, organizations
from advisor.words.places import name_of
from fetchers.regions import official_key
from fetchers.tables.text import Cell, text_of

_NAMED = 10  # in a remark on many rows


@dataclass
class Import:
    """The changes that importing a file would make."""

    added: list[Organization] = field(default_factory=list)
    changed: list[tuple[Organization, Organization]] = field(default_factory=list)
    unchanged: int = 0
    faults: list[RowRemark] = field(default_factory=list)
    notes: list[RowRemark] = field(default_factory=list)
    warnings: list[RowRemark] = field(default_factory=list)  # about the profiles that are new or changed

    @property
    def rows_skipped(self) -> int:
        return len({fault.row for fault in self.faults})

    def differences(self) -> Iterator[tuple[str, dict[str, tuple[Any, Any]]]]:
        for old, new in self.changed:
            before, after = old.as_dict(), new.as_dict()
            yield (old.handle, {name: (before[name], after[name]) for name in after if before[name] != after[name]})

    def faults_to_show(self) -> list[RowRemark]:
        """Return the errors to show. A missing column is reported once, at the first row that needs it."""
        first: dict[object, RowRemark] = {}
        for fault in self.faults:
            first.setdefault(fault.error.reason if isinstance(fault.error, MissingColumn) else id(fault), fault)
        return list(first.values())


def check_import(
    service: Service,
    data: bytes,
    *,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    ignored: tuple[str, ...] = (),
    preset: str | None = None,
    progress: Progress = no_progress,
) -> Import:
    chosen_preset(preset)
    file = read_sheet(data, sheet, encoding, ignored)
    result, marks = Import(faults=file.faults, notes=file.notes), file.marks(decimal)
    with service.database.read() as db:
        stored, departed = _by_name(organizations.search(db)), addresses.departed(db)
    by_name: dict[str | int, list[Row]] = defaultdict(list)
    for line, row in file.rows:
        by_name[name_key(text_of(row["name"])) or line].append((line, row))

    guessed: list[tuple[int, str, Organization]] = []  # new places that no state's column has confirmed
    finder, advance = RegionFinder(service), progress("Checking", len(file.rows))
    for key, rows in by_name.items():
        advance(len(rows))
        line, old, given = rows[0][0], stored.get(str(key)), joined(rows, file, marks, preset)
        if given is None or (key in file.incomplete and "department" in given):
            continue
        if old and key != name_key(old.name):
            given["name"] = old.name  # the row has its handle
        typed_place = text_of(given.get("region"))
        is_confirmed = bool(text_of(given.get("state")) or (text_of(given.get("country")) and not typed_place))
        try:
            new = read_organization(given | {"preset": text_of(given.get("preset")) or preset}, marks, finder, old)
        except InputError as error:
            result.faults += [file.fault(line, fault) for fault in error.each]
            continue
        except ServiceError as error:
            result.faults.append(RowRemark(line, "source", InputError(str(error))))
            continue
        result.notes += [file.fault(line, remark) for remark in finder.remarks]
        new = _without_departed(new, old, departed, line, result)
        if new == old:
            result.unchanged += 1
            continue
        result.warnings += [file.fault(line, warning) for warning in service.warnings_about(new, old)]
        if (old is None or new.regions != old.regions) and not (is_confirmed or _has_own_table(service, given, old)):
            guessed.append((line, typed_place, new))
        if old is None:
            result.added.append(new)
        else:
            result.changed.append((old, new))
    result.notes += _doubts_about_places(guessed)
    result.faults.sort(key=lambda fault: fault.row)
    return result


def _has_own_table(service: Service, given: dict[str, Cell], old: Organization | None) -> bool:
    source = service.settings.sources.get(text_of(given.get("source")).lower() or (old.source if old else ""))
    return bool(source and source.feed.regions == "own")


def _doubts_about_places(placed: list[tuple[int, str, Organization]]) -> list[RowRemark]:
    """Return one remark on all keys that could be postcodes, and one on all rows without a place."""
    remarks = []
    if keys := [(line, typed, site) for line, typed, site in placed if _is_read_as_key(typed, site)]:
        read = (f"{typed} = {name_of(site.regions[0][0], 'de')}" for _, typed, site in keys[:_NAMED])
        names = ", ".join(dict.fromkeys(read)) + ", …" * (len(keys) > _NAMED)
        note = InputError("numbers are read as official keys, never as postcodes: %(names)s", names=names)
        remarks.append(RowRemark(keys[0][0], "", note))
    if empty := [line for line, typed, _ in placed if not typed]:
        rows = ", ".join(map(str, empty[:_NAMED])) + ", …" * (len(empty) > _NAMED)
        remarks.append(
            RowRemark(empty[0], "", InputError("rows without a place get all of Germany: %(rows)s", rows=rows))
        )
    return remarks


def _is_read_as_key(typed: str, site: Organization) -> bool:
    return bool(re.fullmatch(r"\d{4,5}", typed)) and site.regions[0][0] == official_key(typed)


def _by_name(stored: list[Organization]) -> dict[str, Organization]:
    """Index organizations by name and by handle, such as Office#12. A shared name means the one that had it first."""
    by_handle = {name_key(site.numbered): site for site in stored}
    return by_handle | {name_key(site.name): site for site in stored if not site.namesake}


def _without_departed(
    new: Organization, old: Organization | None, departed: Callable[[str], bool], line: int, result: Import
) -> Organization:
    def staying(addresses: tuple[str, ...], had: tuple[str, ...]) -> tuple[str, ...]:
        left = [address for address in addresses if departed(address) and address.lower() not in map(str.lower, had)]
        for address in left:
            note = InputError("%(address)s has unsubscribed, and stays so", address=address)
            result.notes.append(RowRemark(line, "", note))
        return tuple(address for address in addresses if address not in left)

    return replace(
        new,
        emails=staying(new.emails, old.emails if old else ()),
        overview_emails=staying(new.overview_emails, old.overview_emails if old else ()),
    )
