"""Converts between organizations and rows. An unreadable column gets a placeholder, and is listed in `damaged`."""

import json
from collections.abc import Callable
from datetime import time
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from advisor.domain.closed_days import ClosedDays, Closure, closed_days_text
from advisor.domain.organization import NOTIFY, PROFILE_DEFAULTS, SETTING_DEFAULTS, Organization, Regions
from advisor.domain.weeks import DAYS, Slot
from advisor.domain.working_week import MONDAY_TO_FRIDAY, weekdays_of
from advisor.model.department import DEPARTMENT_FIELDS
from advisor.model.profile import PROFILE_FIELDS
from advisor.store.database import AnyRow
from advisor.words import catalogues

_FAULTS = (ValueError, TypeError, LookupError, AttributeError, OSError)
_EMPTY_PROFILE: dict[str, Any] = dict.fromkeys(PROFILE_FIELDS) | {"steps": (), "departments": []}
# Each raises one of _FAULTS for a value that cannot be used.
_SETTING_CHECKS: dict[str, Callable[[str], object]] = {
    "send_day": DAYS.index,
    "send_time": time.fromisoformat,
    "timezone": ZoneInfo,
    "notify": NOTIFY.index,
    "working_week": weekdays_of,
}


def columns_of(organization: Organization) -> dict[str, Any]:
    return {
        "name": organization.name,
        "source": organization.source,
        "regions": json.dumps(organization.regions),
        "profile": dict(organization.profile),
        **vars(organization.slot),
        "language": organization.language,
        "notify": organization.notify,
        "paused": organization.paused,
        "closed_days": closed_days_text(organization.closed_days),
        "holiday_region": organization.holiday_region,
        "working_week": organization.working_week,
        "works_on_holidays": organization.works_on_holidays,
        "channel": organization.channel,
    }


def organization_of(row: AnyRow, emails: list[str], overview_emails: list[str]) -> Organization:
    profile, regions = _profile_of(row.profile), regions_of(row.regions)
    settings = {name: _usable(name, getattr(row, name)) for name in _SETTING_CHECKS}
    settings["language"] = row.language if catalogues.exists(row.language) else None
    closed_days = _closed_days_of(row.closed_days)
    read = {"profile": profile, "region": regions, **settings, "closed_days": closed_days is not None}
    read |= {"paused": row.paused is not None, "works_on_holidays": row.works_on_holidays is not None}
    return Organization(
        id=row.id,
        uid=row.uid,
        name=row.name,
        emails=tuple(emails),
        overview_emails=tuple(overview_emails),
        source=row.source,
        regions=regions,
        profile=profile or _EMPTY_PROFILE,
        slot=slot_of(row.send_day, row.send_time, row.timezone),
        language=settings["language"] or SETTING_DEFAULTS["language"],
        notify=settings["notify"] or SETTING_DEFAULTS["notify"],
        paused=row.paused is not False,
        closed_days=closed_days or (),
        holiday_region=row.holiday_region,
        working_week=settings["working_week"] or MONDAY_TO_FRIDAY,
        works_on_holidays=bool(row.works_on_holidays),
        channel=row.channel,
        signed_up=row.signed_up,
        link_version=row.link_version,
        resumed=row.resumed,
        namesake=row.unique_key != row.name_key,
        damaged=tuple(name for name, value in read.items() if not value),
    )


def slot_of(send_day: str = Slot.send_day, send_time: str = Slot.send_time, timezone: str = Slot.timezone) -> Slot:
    """Return the row's slot, with the default for any part that is damaged."""
    parts = {"send_day": send_day, "send_time": send_time, "timezone": timezone}
    return Slot(**{name: value for name, value in parts.items() if _usable(name, value)})


@lru_cache(maxsize=4096)
def regions_of(text: str) -> Regions:
    """Return the row's regions, or none if the column is damaged."""
    try:
        return tuple((str(key), weight + 0) for key, weight in json.loads(text))
    except _FAULTS:
        return ()


@lru_cache(maxsize=4096)
def _usable(name: str, value: str) -> str | None:
    try:
        _SETTING_CHECKS[name](value)
    except _FAULTS:
        return None
    return value


def _closed_days_of(text: str | None) -> ClosedDays | None:
    """Return the row's closed days, or None if the column is damaged."""
    try:
        return tuple(map(Closure.of, text.split("; "))) if text else ()
    except _FAULTS:
        return None


def _profile_of(stored: Any) -> dict[str, Any] | None:
    """Return the row's profile, with defaults for fields that were added later, or None if the column is damaged."""
    try:
        empty_department = dict.fromkeys(("name", *DEPARTMENT_FIELDS))
        lists = {
            "steps": tuple(stored.get("steps", ())),
            "departments": [empty_department | department for department in stored.get("departments", ())],
        }
        return {**PROFILE_DEFAULTS, **stored, **lists} if stored["employees"] > 0 else None
    except _FAULTS:
        return None
