"""Organizations and their recipients."""

import json
import secrets
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    bindparam,
    delete,
    exists,
    func,
    insert,
    or_,
    select,
    update,
)
from sqlalchemy.exc import IntegrityError

from advisor.errors import InputError
from advisor.organization import PROFILE_DEFAULTS, Organization, Regions, name_key
from advisor.store import outbox
from advisor.store.database import AnyRow, AnySelect, chunks, upsert
from advisor.store.tables import advice, curves, departures, recipients
from advisor.store.tables import organizations as table
from advisor.weeks import Slot
from fetchers.errors import closest

_ACTIVE = ~table.c.paused


def add(db: Connection, new: Sequence[Organization], now: datetime) -> None:
    for some in chunks(new):
        rows = [_columns(each) | {"uid": secrets.token_urlsafe(12), "due_at": now} for each in some]
        try:
            ids = {row.uid: row.id for row in db.execute(insert(table).returning(table.c.uid, table.c.id), rows)}
        except IntegrityError:
            raise _taken(some[0].name if len(some) == 1 else "one of the names") from None
        _add_recipients(db, {ids[row["uid"]]: each.emails for row, each in zip(rows, some, strict=True)})


def save(db: Connection, old: Organization | None, new: Organization, now: datetime) -> None:
    if old is None:
        add(db, [new], now)
    else:
        _change(db, old, new, now)


def _change(db: Connection, old: Organization, new: Organization, now: datetime) -> None:
    """Write what differs, so that a change made meanwhile to something else stays."""
    before = _columns(old)
    values = {name: value for name, value in _columns(new).items() if value != before[name]}
    if new.slot != old.slot or new.paused != old.paused:
        values |= {"settled_at": None, "due_at": now}
    try:
        if values:
            db.execute(update(table).where(table.c.id == old.id).values(values))
    except IntegrityError:
        raise _taken(new.name) from None
    if new.emails != old.emails:
        db.execute(delete(recipients).where(recipients.c.organization_id == old.id))
        _add_recipients(db, {old.id: new.emails})
        outbox.expire_for(
            db, old.id, {each.lower() for each in old.emails} - {each.lower() for each in new.emails}, now
        )


def remove(db: Connection, organization: Organization) -> None:
    """With its advice, its mail, and the risk curves that nobody else has."""
    used = list(db.scalars(select(advice.c.curve).where(advice.c.organization_id == organization.id).distinct()))
    db.execute(delete(table).where(table.c.id == organization.id))
    db.execute(delete(curves).where(curves.c.digest.in_(used), ~exists().where(advice.c.curve == curves.c.digest)))


def unsubscribe(db: Connection, address: str, left: Sequence[Organization], now: datetime) -> None:
    key = address.lower()
    upsert(db, departures, [{"address_key": key}])
    for each in left:
        db.execute(delete(recipients).where(recipients.c.organization_id == each.id, recipients.c.address_key == key))
        outbox.expire_for(db, each.id, {key}, now)


def departed(db: Connection) -> set[str]:
    return set(db.scalars(select(departures.c.address_key)))


def find(db: Connection, name: str) -> Organization | None:
    return next(iter(_load(db, select(table).where(table.c.name_key == name_key(name)))), None)


def named(db: Connection, name: str) -> Organization:
    if found := find(db, name):
        return found
    meant = closest(name, db.scalars(select(table.c.name).limit(2000)))
    hint = f'did you mean "{meant}"?' if meant else "`advisor org list` shows them all"
    raise InputError(f'there is no organization "{name}"; {hint}')


def by_uid(db: Connection, uid: str) -> Organization | None:
    return next(iter(_load(db, select(table).where(table.c.uid == uid))), None)


def by_ids(db: Connection, ids: Sequence[int]) -> dict[int, Organization]:
    return {each.id: each for each in _load(db, select(table).where(table.c.id.in_(ids)))}


def of_address(db: Connection, address: str) -> list[Organization]:
    subscribed = select(recipients.c.organization_id).where(recipients.c.address_key == address.lower())
    return _load(db, select(table).where(table.c.id.in_(subscribed)).order_by(table.c.name_key))


def search(db: Connection, text: str = "", offset: int = 0, limit: int | None = None) -> list[Organization]:
    return _load(db, select(table).where(*_matching(text)).order_by(table.c.name_key).offset(offset).limit(limit))


def count(db: Connection, text: str = "") -> int:
    return db.scalar(select(func.count()).select_from(table).where(*_matching(text))) or 0


def _matching(text: str) -> list[ColumnElement[bool]]:
    if not (key := name_key(text)):
        return []
    by_address = select(recipients.c.organization_id).where(recipients.c.address_key.contains(key, autoescape=True))
    return [table.c.name_key.contains(key, autoescape=True) | table.c.id.in_(by_address)]


def needs(db: Connection, due_by: datetime | None = None) -> list[tuple[str, Regions, str]]:
    """Each source, regions and time zone of the active organizations, or of those whose slot has come."""
    which = _ACTIVE if due_by is None else _ACTIVE & (table.c.due_at <= due_by)
    rows = db.execute(select(table.c.source, table.c.regions, table.c.timezone).where(which).distinct())
    return [(row.source, regions_of(json.loads(row.regions)), row.timezone) for row in rows]


def _due(now: datetime) -> ColumnElement[bool]:
    return _ACTIVE & or_(table.c.settled_at.is_(None), table.c.settled_at > now, table.c.due_at <= now)


def due_sizes(db: Connection, now: datetime) -> list[tuple[int, int]]:
    """The id and the number of employees of each organization that may need advice."""
    employees = table.c.profile["employees"].as_integer()
    return [
        (row[0], row[1] or 1) for row in db.execute(select(table.c.id, employees).where(_due(now)).order_by(table.c.id))
    ]


def claim_due(db: Connection, ids: Sequence[int], now: datetime, wait: bool) -> list[Organization]:
    """Those of `ids` that are still due, held until the transaction ends. Without `wait`, only the free ones."""
    wanted = select(table).where(table.c.id.in_(ids), _due(now)).order_by(table.c.id)
    return _load(db, wanted.with_for_update(skip_locked=not wait, key_share=True))


def settle(db: Connection, done: Sequence[tuple[Organization, bool]], now: datetime) -> None:
    """Note each one's next slot. One that awaits a figure stays unsettled, so each cycle looks at it."""
    rows = [
        {"which": each.id, "settled_at": None if waiting else now, "due_at": each.slot.next_after(now)}
        for each, waiting in done
    ]
    if rows:
        db.execute(update(table).where(table.c.id == bindparam("which")), rows)


def overdue(db: Connection, since: datetime) -> list[str]:
    return list(db.scalars(select(table.c.name).where(_ACTIVE, table.c.due_at < since).order_by(table.c.id)))


def regions_of(stored: list[list[Any]]) -> Regions:
    return tuple((key, weight) for key, weight in stored)


def _taken(name: str) -> InputError:
    return InputError('"%(value)s" is already taken', "name", value=name)


def _columns(organization: Organization) -> dict[str, Any]:
    return {
        "name": organization.name,
        "name_key": name_key(organization.name),
        "source": organization.source,
        "regions": json.dumps(organization.regions),
        "profile": dict(organization.profile),
        **vars(organization.slot),
        "language": organization.language,
        "notify": organization.notify,
        "paused": organization.paused,
    }


def _add_recipients(db: Connection, addresses: dict[int, tuple[str, ...]]) -> None:
    rows = [
        {"organization_id": owner, "address_key": address.lower(), "address": address, "position": position}
        for owner, emails in addresses.items()
        for position, address in enumerate(emails)
    ]
    if rows:
        db.execute(insert(recipients), rows)


def _load(db: Connection, query: AnySelect) -> list[Organization]:
    rows = db.execute(query).all()
    emails = defaultdict(list)
    for ids in chunks([row.id for row in rows]):
        found = select(recipients).where(recipients.c.organization_id.in_(ids)).order_by(recipients.c.position)
        for recipient in db.execute(found):
            emails[recipient.organization_id].append(recipient.address)
    return [_organization(row, emails[row.id]) for row in rows]


def _organization(row: AnyRow, emails: list[str]) -> Organization:
    return Organization(
        id=row.id,
        uid=row.uid,
        name=row.name,
        emails=tuple(emails),
        source=row.source,
        regions=regions_of(json.loads(row.regions)),
        profile={**PROFILE_DEFAULTS, "departments": [], **row.profile},  # it may be older than some fields
        slot=Slot(row.send_day, row.send_time, row.timezone),
        language=row.language,
        notify=row.notify,
        paused=row.paused,
    )
