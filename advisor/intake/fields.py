"""Reads a whole profile or organization from flags, a form or a row.

A field that is absent keeps its old value. A field that is empty goes back to its default.
"""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

from advisor.domain.organization import (
    NOTIFY,
    SETTING_DEFAULTS,
    Organization,
    Regions,
    profile_with,
    regions_text,
)
from advisor.domain.weeks import DAYS, Slot
from advisor.errors import InputError, InputErrors, collected, required
from advisor.incidence.lookup import NEEDS_STEPS
from advisor.intake import values
from advisor.intake.address import Address, country_and_state
from advisor.intake.closed_days import read_closed_days
from advisor.intake.departments import as_lines, read_departments
from advisor.intake.holiday_region import holiday_region_of, read_holiday_region
from advisor.intake.presets import chosen_preset, defaults_under, has_preset, preset_behind, switched
from advisor.intake.regions import Located, RegionFinder
from advisor.intake.working_week import read_working_week
from advisor.model.presets import Preset
from advisor.model.profile import DEFAULTS, PROFILE_FIELDS, nobody_can_work_from_home
from fetchers.places import country_of
from fetchers.tables.text import Cell, text_of

Given = Mapping[str, Cell]
Marks = Mapping[str, str | None]  # each field's decimal mark, where it is known

_READERS: dict[str, Callable[[Cell], Any]] = {
    "name": values.read_name,
    "email": values.read_addresses,
    "overview_email": partial(values.read_addresses, field="overview_email"),
    "send_day": partial(values.read_word, "send_day", words=DAYS),
    "send_time": values.read_time,
    "timezone": values.read_timezone,
    "language": values.read_language,
    "notify": partial(values.read_word, "notify", words=NOTIFY),
    "paused": partial(values.read_yes_or_no, "paused"),
    "working_week": read_working_week,
    "works_on_holidays": partial(values.read_yes_or_no, "works_on_holidays"),
    "closed_days": read_closed_days,
}


def stated_marks(given: Given) -> Marks:
    """Return each field's decimal mark in a command line or query, where `decimal` can state one for all fields."""
    mark = text_of(given.get("decimal"))
    if mark not in ("", ".", ","):
        raise InputError('must be one of %(words)s, not "%(value)s"', "decimal", words='"." ","', value=mark[:60])
    return dict.fromkeys(given, mark or None)


def read_profile(
    given: Given, marks: Marks, old: Mapping[str, Any] | None = None, preset: Preset | None = None
) -> dict[str, Any]:
    """Read a profile's fields, with the defaults from `preset`."""
    errors: list[InputError] = []
    kept, defaults = dict(old or {}), defaults_under(preset)
    departments = kept.get("departments", [])
    if "department" in given:
        with collected(errors):
            departments = read_departments(given["department"], marks.get("department"))
    if departments or errors:
        defaults["employees"] = None  # their sum
        if "department" in given:
            kept.pop("employees", None)
    readers = {
        name: partial(values.read_in, PROFILE_FIELDS[name], name, mark=marks.get(name))
        for name in PROFILE_FIELDS
        if name in given
    }
    profile = _read(given, readers, PROFILE_FIELDS, defaults, kept, errors) | {"departments": departments}
    _raise_any(errors)
    has_own_days = text_of(given["usual_days"]) if "usual_days" in given else nobody_can_work_from_home(kept)
    if nobody_can_work_from_home(profile) and profile["usual_days"] == defaults["usual_days"] and not has_own_days:
        profile["usual_days"] = DEFAULTS["usual_days"]
    return profile | {"employees": profile_with(profile, beta=0).employees}  # which refuses contradictions


def read_organization(
    given: Given, marks: Marks, finder: RegionFinder, old: Organization | None = None
) -> Organization:
    """Read an organization.

    A new one gets the setting `preset`. A stored one changes its preset only if `given` names another one.
    """
    errors = _damage_not_mended(old, given) if old else []
    if old and text_of(given.get("timezone")) == old.slot.timezone and "timezone" not in old.damaged:
        readers = _READERS | {"timezone": text_of}  # an earlier release may have stored one that is refused now
    else:
        readers = _READERS
    setting = finder.service.settings.preset
    preset = chosen_preset(given.get("preset"), "" if old else setting)
    kept = old.profile if old and "profile" not in old.damaged else None
    before = _values_of(old) if old else {}
    read = _read(given, readers, readers, SETTING_DEFAULTS | {"overview_email": (), "closed_days": ()}, before, errors)
    if old and kept and preset:
        has_its_figures = "steps" in preset.fields if old.has_steps else old.source == finder.source(None, preset)
        if not (has_its_figures and has_preset(kept, preset)):
            kept = switched(kept, preset)
        if not has_its_figures:
            given = {"source": "", **given}
    elif kept:
        preset = preset_behind(kept, setting)
    with collected(errors):
        located = _located(given, marks, finder, preset, old)
        source, regions = located.source, located.regions
        holiday_region = _holiday_region(given, located, finder, old)
    with collected(errors):
        channel = _channel(given, finder.service.settings.channels, old)
    with collected(errors):
        profile = read_profile(given, marks, kept, preset)
    _raise_any(errors)
    if source in (sources := finder.service.settings.sources):
        if not (profile["steps"] or sources[source].has_incidence):
            raise InputError(NEEDS_STEPS, "source", source=source).with_code("only_a_level")
        if _zone_follows_the_place(given, read["timezone"], (source, regions), finder, old):
            read["timezone"] = finder.timezone(source, regions)
        if not read["timezone"]:
            raise InputError("is required, because the source's country has several", "timezone")
    return Organization(
        name=read["name"],
        emails=read["email"],
        source=source,
        regions=regions,
        profile=profile,
        slot=Slot(read["send_day"], read["send_time"], read["timezone"]),
        language=read["language"],
        notify=read["notify"],
        paused=read["paused"],
        overview_emails=read["overview_email"],
        closed_days=read["closed_days"],
        holiday_region=holiday_region,
        working_week=read["working_week"],
        works_on_holidays=read["works_on_holidays"],
        channel=channel,
    )


def _channel(given: Given, known: Collection[str], old: Organization | None) -> str | None:
    before = old.channel if old else None
    if (name := text_of(given.get("channel", before)).lower()) in ("", "none"):
        return None
    if name not in known and name != before:  # the error does not quote it, as it may be a secret URL
        raise InputError(
            "must be the name of one of the settings’ channels: %(known)s", "channel", known=", ".join(known) or "–"
        )
    return name


def _located(
    given: Given, marks: Marks, finder: RegionFinder, preset: Preset | None, old: Organization | None
) -> Located:
    """Return the source and regions, from the fields `region`, `state` and `country`.

    When a site moves to another country, its old source no longer counts as chosen.
    """
    finder.remarks = []
    if old and not {"source", "region", "state", "country"} & given.keys():
        return Located(old.source, old.regions)
    source = finder.source(given.get("source", old.source if old else None), preset)
    address = Address(*(text_of(given.get(part)) for part in ("region", "state", "country", "postcode")))
    if old and not {"region", "state"} & given.keys() and not _leaves_its_country(old, address):
        address = Address(regions_text(old.regions))
    found = finder.located(source, address, marks.get("region"), preset)
    if (
        old
        and old.regions
        and old.source == source
        and country_of(old.regions[0][0]) != country_of(found.regions[0][0])
    ):
        return finder.located(source, address, marks.get("region"), preset, is_chosen=False)
    return found


def _leaves_its_country(old: Organization, address: Address) -> bool:
    if not (address.country and old.regions):
        return False
    return country_and_state(address)[0] != country_of(old.regions[0][0])


def _holiday_region(given: Given, located: Located, finder: RegionFinder, old: Organization | None) -> str | None:
    """Return the holiday region that is given, else that of the address, else the old one if the site has not moved."""
    settings = finder.service.settings.sources.get(located.source)
    if text_of(given.get("holiday_region")):
        is_official = settings and located.regions and not finder.is_own(located.source)
        country = country_of(located.regions[0][0]) if is_official else settings.country[:2] if settings else ""
        return read_holiday_region(given["holiday_region"], country)
    names_a_region = located.state and located.state.region == located.state.country
    if old and "holiday_region" not in given and located.regions == old.regions and not names_a_region:
        return old.holiday_region
    return holiday_region_of(located.state)


def _zone_follows_the_place(
    given: Given, zone: str | None, place: tuple[str, Regions], finder: RegionFinder, old: Organization | None
) -> bool:
    """Return whether to use the place's time zone: if none is given, or if a site that used it moves."""
    if old is None or ("timezone" in given and not text_of(given["timezone"])):
        return not text_of(given.get("timezone"))
    moves = old.regions and old.source in finder.service.settings.sources and place != (old.source, old.regions)
    return bool(moves and zone == old.slot.timezone == finder.timezone(old.source, old.regions))


def _values_of(organization: Organization) -> dict[str, Any]:
    """Return an organization's values by field name, as the field readers would return them."""
    return organization.as_dict() | {
        "email": organization.emails,
        "overview_email": organization.overview_emails,
        "closed_days": organization.closed_days,
    }


def _damage_not_mended(old: Organization, given: Given) -> list[InputError]:
    """Return an error for each damaged field that is not given again, so that no default silently replaces it."""
    errors = [
        InputError("was damaged in the database, and must be given anew", name)
        for name in old.damaged
        if name != "profile" and name not in given
    ]
    if "profile" in old.damaged and not any(text_of(given.get(name)) for name in ("preset", "method")):
        errors.append(InputError("is required, because the stored profile is damaged and must be given anew", "preset"))
    return errors


def as_cells(organization: Organization) -> dict[str, Cell]:
    """Return the fields in a form that `read_organization` reads back to the same organization, under any preset."""
    cells = organization.as_dict()
    cells["email"] = "; ".join(cells.pop("emails")) or values.NOBODY
    cells |= {name: "yes" if cells[name] else "no" for name in ("paused", "works_on_holidays")}
    cells["department"] = as_lines(cells.pop("departments"))
    may_be_empty = ("overview_email", "closed_days", "holiday_region", "channel")
    return spelt_out(cells) | {name: cells[name] for name in may_be_empty}


def spelt_out(cells: Mapping[str, Any]) -> dict[str, Cell]:
    """Return the values with "none" written out, since an empty cell would mean the default. An empty `beta` stays."""
    spelt = {name: "none" if value is None and name != "beta" else value for name, value in cells.items()}
    return spelt | {"steps": ",".join(cells["steps"]) or "none"}


def _read(
    given: Given,
    readers: Mapping[str, Callable[[Cell], Any]],
    names: Mapping[str, object],
    defaults: Mapping[str, Any],
    old: Mapping[str, Any],
    errors: list[InputError],
) -> dict[str, Any]:
    read = {}
    for name in names:
        if name not in given and name in old:
            read[name] = old[name]
        elif text_of(given.get(name)):
            with collected(errors):
                read[name] = readers[name](given[name])
        elif name in defaults:
            read[name] = defaults[name]
        else:
            errors.append(required(name))
    return read


def _raise_any(errors: list[InputError]) -> None:
    if errors:
        raise errors[0] if len(errors) == 1 else InputErrors(errors)
