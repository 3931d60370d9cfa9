"""Stores and finds organizations and their recipients."""

import re
import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta
from itertools import chain

from sqlalchemy import (
    ColumnElement,
    Connection,
    Table,
    bindparam,
    delete,
    exists,
    false,
    func,
    insert,
    select,
    true,
    union,
    union_all,
    update,
)
from sqlalchemy.exc import IntegrityError

from advisor.domain.advice import Urgency
from advisor.domain.organization import Organization, column_of, name_key
from advisor.errors import InputError
from advisor.store import addresses, deliveries, outbox, overviews, signups
from advisor.store.damaged_cells import is_damaged
from advisor.store.database import AnySelect, chunks
from advisor.store.organization_format import columns_of, organization_of
from advisor.store.site_search import EVERYBODY, Search, matching_text
from advisor.store.tables import advice, consents, curves, overview_recipients, recipients
from advisor.store.tables import organizations as table
from fetchers.errors import closest

SLOT_GRACE = timedelta(hours=2)  # after which a slot counts as missed
ACTIVE = outbox.ACTIVE
_HAS_RECIPIENTS = exists().where(recipients.c.organization_id == table.c.id)
_BY_NAME = (table.c.name_key, table.c.id)
_ADDRESSES = union_all(
    *(
        select(addresses.c.organization_id, for_overview, addresses.c.address, addresses.c.position).where(
            addresses.c.organization_id.in_(bindparam("ids", expanding=True))
        )
        for addresses, for_overview in ((recipients, false()), (overview_recipients, true()))
    )
).order_by("position")
_NUMBERED = re.compile(r"(.*)#(\d{1,9})")


def add(db: Connection, new: Sequence[Organization], now: datetime) -> list[int]:
    """Insert new organizations, and return their ids."""
    added: list[int] = []
    for some in chunks(new):
        rows = []
        for site in some:
            uid = secrets.token_urlsafe(12)
            own = {"uid": uid, "due_at": now, "signed_up": site.signed_up}
            rows.append(columns_of(site) | _keys(db, site.name, uid, may_share=site.signed_up) | own)
        try:
            ids = {row.uid: row.id for row in db.execute(insert(table).returning(table.c.uid, table.c.id), rows)}
        except IntegrityError:
            raise _taken(some[0].name if len(some) == 1 else "one of the names") from None
        by_id = {ids[row["uid"]]: site for row, site in zip(rows, some, strict=True)}
        _add_addresses(db, recipients, {which: site.emails for which, site in by_id.items()})
        _add_addresses(db, overview_recipients, {which: site.overview_emails for which, site in by_id.items()})
        added += by_id
    overviews.look_again(db, (address for site in new for address in site.overview_emails))
    return added


def _keys(db: Connection, name: str, uid: str, may_share: bool) -> dict[str, str]:
    key = name_key(name)
    is_namesake = may_share and db.scalar(select(1).where(table.c.unique_key == key))
    return {"name_key": key, "unique_key": uid if is_namesake else key}


def save(db: Connection, old: Organization | None, new: Organization, now: datetime, by_recipient: bool = False) -> int:
    """Store an organization, and return its id. A recipient may choose a name that is taken, and is not told so."""
    if old is None:
        return add(db, [new], now)[0]
    _change(db, old, new, now, by_recipient)
    return old.id


def save_all(
    db: Connection, added: Sequence[Organization], changed: Sequence[tuple[Organization, Organization]], now: datetime
) -> None:
    """Store new and changed organizations. `changed` has the old and the new state of each."""
    hold_all(db, (old for old, _ in changed))
    # This locks the overview rows, in the same order as a cycle does.
    overviews.look_again(db, (address for site in chain(added, *changed) for address in site.overview_emails))
    add(db, added, now)
    for old, new in changed:
        _change(db, old, new, now, by_recipient=False)


def _change(db: Connection, old: Organization, new: Organization, now: datetime, by_recipient: bool) -> None:
    """Write only the columns that differ, so that a concurrent change to another column is kept."""
    before, mended = columns_of(old), {column_of(name) for name in old.damaged if name not in new.damaged}
    values = {name: value for name, value in columns_of(new).items() if value != before[name] or name in mended}
    if values.keys() - {"paused"}:
        values["trouble"] = None  # the next cycle checks it again
    if name_key(new.name) != name_key(old.name):
        values |= _keys(db, new.name, old.uid, may_share=by_recipient)
    if bool(new.emails) != bool(old.emails):
        values |= {"deserted_at": None if new.emails else now, "deserted_by": None}
    if new.slot != old.slot or "paused" in values:
        values |= {"settled_at": None, "due_at": now, "resumed": old.paused or old.resumed}
    if new.paused:
        values |= {"urgency": int(Urgency.NONE)}
    try:
        if values:
            db.execute(update(table).where(table.c.id == old.id).values(values))
    except IntegrityError:
        raise _taken(new.name) from None
    if new.emails != old.emails:
        db.execute(delete(recipients).where(recipients.c.organization_id == old.id))
        _add_addresses(db, recipients, {old.id: new.emails})
        taken_off = {email.lower() for email in old.emails} - {email.lower() for email in new.emails}
        _drop_recipients(db, old.id, taken_off, now)
        if taken_off:  # somebody who unsubscribes is different: their invitation of a successor stays valid
            signups.cancel_those_of(db, old.uid, taken_off)
    if new.overview_emails != old.overview_emails:
        db.execute(delete(overview_recipients).where(overview_recipients.c.organization_id == old.id))
        _add_addresses(db, overview_recipients, {old.id: new.overview_emails})
    if new.overview_emails != old.overview_emails or "due_at" in values:
        _review_overviews(db, {*old.overview_emails, *new.overview_emails}, now)


def _review_overviews(db: Connection, changed: Collection[str], now: datetime) -> None:
    overviews.look_again(db, changed)
    overviews.forget_unnamed(db, changed, now)


def remove(db: Connection, organization: Organization, now: datetime) -> None:
    """Delete an organization with its advice, its mail, and the risk curves that no other organization uses."""
    used = list(db.scalars(select(advice.c.curve).where(advice.c.organization_id == organization.id).distinct()))
    db.execute(delete(table).where(table.c.id == organization.id))
    db.execute(delete(curves).where(curves.c.digest.in_(used), ~exists().where(advice.c.curve == curves.c.digest)))
    _review_overviews(db, organization.overview_emails, now)


def unsubscribe(db: Connection, address: str, left: Sequence[Organization], now: datetime) -> None:
    hold_all(db, left)
    addresses.note_departure(db, address)
    for site in left:
        _drop_recipients(db, site.id, {address.lower()}, now)
        deserted = update(table).where(table.c.id == site.id, ~_HAS_RECIPIENTS)
        db.execute(deserted.values(deserted_at=now, deserted_by=addresses.digest(db, address)))


def leave_overview(db: Connection, address: str, now: datetime, only: Organization | None = None) -> bool:
    """Take an address off the overview of all sites, or of one. Returns whether it was on any."""
    own = delete(overview_recipients).where(overview_recipients.c.address_key == address.lower())
    if not db.execute(own.where(overview_recipients.c.organization_id == only.id) if only else own).rowcount:
        return False
    addresses.note_departure(db, address)
    _review_overviews(db, [address], now)
    return True


def _drop_recipients(db: Connection, owner: int, keys: set[str], now: datetime) -> None:
    for owned in (recipients, consents):
        db.execute(delete(owned).where(owned.c.organization_id == owner, owned.c.address_key.in_(keys)))
    outbox.expire_for(db, owner, keys, now)


def deserted_by(db: Connection, uid: str, address: str) -> Organization | None:
    """Return the organization if this address was the last recipient to leave it."""
    query = select(table).where(table.c.uid == uid, table.c.deserted_by == addresses.digest(db, address))
    return next(iter(load(db, query)), None)


def deserted_before(db: Connection, moment: datetime) -> list[Organization]:
    """Return the organizations that visitors signed up, and whose last recipient left before the given time."""
    deserted = select(table).where(table.c.signed_up, table.c.deserted_at < moment, ~_HAS_RECIPIENTS)
    return load(db, deserted.where(~is_damaged(table.c.id)).order_by(table.c.id))


def _called(db: Connection, name: str) -> list[Organization]:
    """Return the organizations with this name, or the one with this name and number, as in Office#12."""
    key = name_key(name)
    found = load(db, select(table).where(table.c.name_key == key).order_by(table.c.id))
    if own := [site for site in found if not (site.signed_up or site.namesake)]:
        return own  # the operator's organizations take precedence over a visitor's of the same name
    numbered = _NUMBERED.fullmatch(key)
    for one in by_ids(db, [int(numbered[2])]).values() if numbered else ():
        if name_key(one.numbered) == key:
            return [one]
    return found


def named(db: Connection, name: str) -> Organization:
    if len(found := _called(db, name)) == 1:
        return found[0]
    if found:
        choices = ", ".join(
            f'"{site.numbered}" ({site.emails[0] if site.emails else "no recipient"})' for site in found[:10]
        )
        raise InputError(f'{len(found)} organizations are called "{name}"; say which: {choices}')
    meant = closest(name, db.scalars(select(table.c.name).limit(2000)))
    hint = f'did you mean "{meant}"?' if meant else "`advisor org list` shows them all"
    raise InputError(f'there is no organization "{name}"; {hint}')


def renew_links(db: Connection, site: Organization) -> Organization:
    """End a site's lasting links, and return it with the version of the new ones."""
    db.execute(update(table).where(table.c.id == site.id).values(link_version=table.c.link_version + 1))
    return by_ids(db, [site.id])[site.id]


def by_uid(db: Connection, uid: str) -> Organization | None:
    return next(iter(load(db, select(table).where(table.c.uid == uid))), None)


def hold(db: Connection, uid: str) -> None:
    """Lock an organization's row until the transaction ends."""
    db.execute(select(table.c.id).where(table.c.uid == uid).with_for_update(key_share=True))


def hold_all(db: Connection, sites: Iterable[Organization]) -> None:
    """Lock organizations by ascending id, as a cycle does. Any other order could deadlock with a cycle."""
    for ids in chunks(sorted(site.id for site in sites)):
        db.execute(select(table.c.id).where(table.c.id.in_(ids)).order_by(table.c.id).with_for_update(key_share=True))


def by_ids(db: Connection, ids: Sequence[int]) -> dict[int, Organization]:
    return {site.id: site for site in load(db, select(table).where(table.c.id.in_(ids)))}


def of_address(db: Connection, address: str) -> list[Organization]:
    return _naming(db, address, recipients)


def in_overview_of(db: Connection, address: str, only_active: bool = False) -> list[Organization]:
    return _naming(db, address, overview_recipients, *([ACTIVE] if only_active else []))


def _naming(db: Connection, address: str, among: Table, *only: ColumnElement[bool]) -> list[Organization]:
    owners = select(among.c.organization_id).where(among.c.address_key == address.lower())
    return load(db, select(table).where(table.c.id.in_(owners), *only).order_by(*_BY_NAME))


def search(
    db: Connection,
    wanted: Search = EVERYBODY,
    offset: int = 0,
    limit: int | None = None,
    troubled_at: datetime | None = None,
    urgent_first: bool = False,
    only: ColumnElement[bool] | None = None,
) -> list[Organization]:
    order = (table.c.urgency, *_BY_NAME) if urgent_first else _BY_NAME
    return load(
        db, select(table).where(*_matching(db, wanted, troubled_at, only)).order_by(*order).offset(offset).limit(limit)
    )


def count(
    db: Connection,
    wanted: Search = EVERYBODY,
    troubled_at: datetime | None = None,
    only: ColumnElement[bool] | None = None,
) -> int:
    return db.scalar(select(func.count()).select_from(table).where(*_matching(db, wanted, troubled_at, only))) or 0


def _matching(
    db: Connection, wanted: Search, troubled_at: datetime | None, only: ColumnElement[bool] | None
) -> list[ColumnElement[bool]]:
    conditions = [] if only is None else [only]
    if name_key(wanted.text):
        conditions.append(matching_text(db, wanted))
    if now := troubled_at:
        active = select(table.c.id).where(ACTIVE).correlate(None)
        not_due = (table.c.due_at > now).is_(true())  # wrapped, so that the index on due_at is not chosen
        without_figure = active.where(table.c.settled_at.is_(None), not_due)
        late = active.where(table.c.due_at < now - SLOT_GRACE)
        failing = select(table.c.id).where(table.c.trouble > "").correlate(None)
        over_limit = select(table.c.id).where(table.c.urgency == int(Urgency.OVER_LIMIT)).correlate(None)
        unreached = (deliveries.owners_in_trouble(now), deliveries.owners_without_mail(now))
        troubled = union(without_figure, late, failing, over_limit, *unreached)
        conditions.append(table.c.id.in_(troubled))
    return conditions


def _taken(name: str) -> InputError:
    return InputError('"%(value)s" is already taken', "name", value=name)


def _add_addresses(db: Connection, into: Table, addresses: dict[int, tuple[str, ...]]) -> None:
    rows = [
        {"organization_id": owner, "address_key": address.lower(), "address": address, "position": position}
        for owner, emails in addresses.items()
        for position, address in enumerate(emails)
    ]
    if rows:
        db.execute(insert(into), rows)


def load(db: Connection, query: AnySelect) -> list[Organization]:
    rows = db.execute(query).all()
    emails = defaultdict(list)
    for ids in chunks([row.id for row in rows]):
        for owner, for_overview, address, _ in db.execute(_ADDRESSES, {"ids": ids}):
            emails[owner, for_overview].append(address)
    return [organization_of(row, emails[row.id, False], emails[row.id, True]) for row in rows]
