"""The outbox: one row for each message and recipient, from `pending` to `sent`, `failed` or `expired`."""

import secrets
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    and_,
    bindparam,
    case,
    exists,
    func,
    insert,
    literal,
    or_,
    select,
    update,
)

from advisor.clock import CLOCK_TOLERANCE
from advisor.errors import MailFailure
from advisor.store.column_types import Instant
from advisor.store.damaged_cells import is_damaged
from advisor.store.database import chunks
from advisor.store.tables import advice, organizations, overview_recipients, overviews, recipients
from advisor.store.tables import outbox as table

STATUSES = ("pending", "sent", "failed", "expired")
LEASE = timedelta(minutes=15)
_BACK_OFF = [timedelta(minutes=minutes) for minutes in (1, 2, 4, 8, 16, 32, 60)]
_NOTICES_TRIED_FOR = timedelta(days=14)
PENDING = table.c.status == "pending"
MAY_HAVE_ARRIVED = (table.c.status == "sent") | (table.c.unconfirmed > 0)
REFUSED = table.c.refused_since.is_not(None)
WEEKLY = table.c.advice_id.is_not(None)
OVERVIEW = table.c.kind == "overview"
POST = table.c.kind == "post"  # to a chat channel; see posts.py
ACTIVE = ~organizations.c.paused & ~is_damaged(organizations.c.id)
_OWNER = organizations.c.id == table.c.organization_id
_HAS_AN_ACTIVE_SITE = exists().where(
    overview_recipients.c.address_key == func.lower(table.c.recipient),
    overview_recipients.c.organization_id == organizations.c.id,
    ACTIVE,
)
# Held back from the mail server: until the organization is resumed or a damaged value is mended, and a post for good.
HELD = (WEEKLY & ~exists().where(_OWNER, ACTIVE)) | (OVERVIEW & ~_HAS_AN_ACTIVE_SITE) | is_damaged(table.c.id) | POST
SUBSCRIBED = exists().where(
    recipients.c.organization_id == table.c.organization_id, recipients.c.address_key == func.lower(table.c.recipient)
)
_FREE = {"leased_to": None, "leased_until": None}
_MINE = (table.c.id == bindparam("which")) & (table.c.leased_to == bindparam("worker"))
_STILL_WANTED = select(1).where(_MINE, PENDING, ~HELD)
_FINISH = update(table).where(table.c.id == bindparam("which"))


@dataclass(frozen=True, kw_only=True)
class Delivery:
    kind: str  # advice, no_data, overview, post, or the name of a notice in templates/mail
    recipient: str
    organization_id: int | None = None
    advice_id: int | None = None
    payload: dict[str, Any] | None = None
    message_id: str = ""
    id: int = 0
    unconfirmed: int = 0
    refused_since: datetime | None = None
    held_up: bool = False
    server_reply: str | None = None  # the reply to its last try or, with `held_up`, to the mail that blocked it


def new_message_id(domain: str) -> str:
    return f"<{secrets.token_hex(16)}@{domain}>"


def enqueue(db: Connection, deliveries: Sequence[Delivery], domain: str, now: datetime) -> list[int]:
    """Queue mail. The Message-ID is assigned here, so that a repeat after a crash has the same one."""
    rows = [
        {name: value for name, value in vars(delivery).items() if name != "id"}
        | {"message_id": new_message_id(domain), "status": "pending", "created_at": now, "attempts": 0}
        for delivery in deliveries
    ]
    return list(db.scalars(insert(table).returning(table.c.id), rows)) if rows else []


def awaiting_a_try(now: datetime) -> list[ColumnElement[bool]]:
    """Return the conditions that a row is pending, past its back-off, and in no worker's hands."""
    retry = table.c.next_attempt_at
    clock_set_back = retry > now + 2 * _BACK_OFF[-1]
    return [
        PENDING,
        or_(retry.is_(None), retry <= now, clock_set_back),
        or_(table.c.leased_until.is_(None), table.c.leased_until <= now),
    ]


def _ready(now: datetime, only: Sequence[int] | None) -> list[ColumnElement[bool]]:
    ready = awaiting_a_try(now)
    if only is not None:
        return [*ready, table.c.id.in_(only)]
    # Weekly mail is skipped once its organization's next slot has come, because newer advice will replace it.
    return [*ready, ~HELD, ~(WEEKLY & exists().where(_OWNER, organizations.c.due_at <= now))]


def count_ready(db: Connection, now: datetime) -> int:
    return db.scalar(select(func.count()).select_from(table).where(*_ready(now, None))) or 0


def any_ready(db: Connection, now: datetime, only: Sequence[int] | None) -> bool:
    return db.scalar(select(table.c.id).where(*_ready(now, only)).limit(1)) is not None


def claim(
    db: Connection, worker: str, now: datetime, lease: timedelta, most: int, only: Sequence[int] | None
) -> list[Delivery]:
    wanted = select(*(table.c[field.name] for field in fields(Delivery))).where(*_ready(now, only))
    in_turn = wanted.order_by(table.c.attempts, table.c.id)
    rows = db.execute(in_turn.limit(most).with_for_update(skip_locked=True, of=table)).all()
    if rows:
        leased = update(table).where(table.c.id.in_([row.id for row in rows]))
        db.execute(leased.values(leased_to=worker, leased_until=now + lease))
    return [Delivery(**row._mapping) for row in rows]


def still_wanted(db: Connection, delivery: Delivery, worker: str) -> bool:
    """Return whether a claimed mail should still be sent.

    Its organization may be paused or removed, or its recipient gone.
    """
    return db.scalar(_STILL_WANTED, {"which": delivery.id, "worker": worker}) is not None


def renew_lease(db: Connection, delivery: Delivery, worker: str, until: datetime) -> None:
    db.execute(update(table).where(_MINE).values(leased_until=until), {"which": delivery.id, "worker": worker})


def mark_sent(db: Connection, delivery: Delivery, now: datetime) -> None:
    db.execute(
        _FINISH,
        {
            "which": delivery.id,
            "status": "sent",
            "finished_at": now,
            "error": None,
            "server_reply": None,
            "payload": None,
            **_FREE,
        },
    )


def give_up(db: Connection, delivery: Delivery, now: datetime, error: MailFailure) -> None:
    """Mark mail as failed, unless another worker has sent it since it was refused."""
    failed = {"status": "failed", "finished_at": now, **_columns_of(error), "payload": None, **_FREE}
    db.execute(update(table).where(table.c.id == delivery.id, PENDING).values(failed))


def defer(db: Connection, delivery: Delivery, now: datetime, error: MailFailure, held_up: bool = False) -> None:
    columns = _backed_off(now) | _columns_of(error) | {"held_up": held_up}
    db.execute(update(table).where(table.c.id == delivery.id).values(columns))


def note_refused(db: Connection, delivery: Delivery, now: datetime) -> None:
    db.execute(update(table).where(table.c.id == delivery.id, ~REFUSED).values(refused_since=now))


def give_up_old_notices(db: Connection, now: datetime) -> None:
    """Expire old confirmation and operator mail. Weekly mail needs no such rule: the next week's replaces it."""
    old = [PENDING, ~WEEKLY, ~HELD, table.c.error.is_not(None), table.c.created_at <= now - _NOTICES_TRIED_FOR]
    db.execute(update(table).where(*old).values(status="failed", finished_at=now, payload=None))


def note_unconfirmed(db: Connection, delivery: Delivery, now: datetime) -> None:
    """Count a copy that the server received but did not confirm. Every repeat after the first has a long back-off."""
    pause = {"next_attempt_at": now + _BACK_OFF[-1]} if delivery.unconfirmed else {}
    db.execute(update(table).where(table.c.id == delivery.id).values(unconfirmed=table.c.unconfirmed + 1, **pause))


def hold_up(
    db: Connection,
    now: datetime,
    error: MailFailure,
    only: Sequence[int] | None,
    to: str = "",
    back_off: bool = True,
    also_tried: bool = False,
) -> int:
    """Record why the mail that is ready is not tried: all of it, or that `to` one address or @domain.

    A mail that was tried in an earlier round keeps its own error, unless `also_tried`. Return the count of the rest.
    """
    ready = select(table.c.id).where(*_ready(now, only)).with_for_update(skip_locked=True, of=table)
    if to:
        address = func.lower(table.c.recipient)
        ready = ready.where(address.endswith(to, autoescape=True) if to.startswith("@") else address == to)
    mail = update(table).where(table.c.id.in_(ready.correlate(None)))
    untried = mail if also_tried else mail.where(table.c.error.is_(None) | table.c.held_up)
    count = db.execute(untried.values(held_up=True, **_columns_of(error))).rowcount
    if back_off:
        db.execute(mail.values(_backed_off(now)))
    return count


def retry_together(db: Connection, now: datetime) -> None:
    """Give all mail that an outage has blocked the same retry time, so that it is retried in a single run."""
    held_up = select(table.c.id).where(PENDING, ~REFUSED, ~POST, table.c.unconfirmed == 0)
    held_up = held_up.where(table.c.next_attempt_at > now)
    if earliest := db.scalar(held_up.with_only_columns(func.min(table.c.next_attempt_at))):
        free = held_up.with_for_update(skip_locked=True).correlate(None)
        db.execute(update(table).where(table.c.id.in_(free)).values(next_attempt_at=earliest))


def send_last(db: Connection, deliveries: Sequence[Delivery]) -> None:
    """Move the messages that ended a round to the back of the queue, so that they cannot block the others."""
    for some in chunks([delivery.id for delivery in deliveries]):
        db.execute(update(table).where(table.c.id.in_(some)).values(attempts=table.c.attempts + 1))


def make_ready(db: Connection, ids: Sequence[int] | None = None) -> int:
    """End the back-off of these pending messages, or of all. Returns how many there are."""
    which = table.c.error.is_not(None) if ids is None else table.c.id.in_(ids)
    return db.execute(update(table).where(PENDING, which).values(next_attempt_at=None)).rowcount


def latest(now: datetime) -> ColumnElement[bool]:
    """Return the condition that a row is its recipient's last mail of the organization's latest week."""
    own = advice.alias()
    weeks = select(own.c.id).where(
        own.c.organization_id == table.c.organization_id, own.c.created_at <= now + CLOCK_TOLERANCE
    )
    latest_week = weeks.order_by(own.c.week_start.desc()).limit(1).scalar_subquery()
    return (table.c.advice_id == latest_week) & _last_to_its_recipient()


def _last_to_its_recipient() -> ColumnElement[bool]:
    later = table.alias()
    same_reader = func.lower(later.c.recipient) == func.lower(table.c.recipient)
    return ~exists().where(later.c.advice_id == table.c.advice_id, later.c.id > table.c.id, same_reader)


def revive(db: Connection, now: datetime) -> int:
    """Make failed mail pending again, if it is this week's, still wanted, and has not been sent anew."""
    weekly = [WEEKLY, exists().where(_OWNER, organizations.c.due_at > now), SUBSCRIBED, latest(now)]
    newest_overview = exists().where(
        overviews.c.address_key == func.lower(table.c.recipient), overviews.c.queued_at <= table.c.created_at
    )
    wanted = [table.c.status == "failed", and_(*weekly) | (OVERVIEW & newest_overview)]
    return db.execute(update(table).where(*wanted).values(_as_new(now) | {"unconfirmed": 0})).rowcount


def _as_new(now: datetime) -> dict[str, Any]:
    cleared = dict.fromkeys(("next_attempt_at", "finished_at", "error", "server_reply", "refused_since"))
    return {"status": "pending", "created_at": now, "attempts": 0, "held_up": False} | cleared


def _columns_of(error: MailFailure) -> dict[str, str | None]:
    return {"error": error.text, "server_reply": error.server_reply}


def _backed_off(now: datetime) -> dict[str, Any]:
    times = [literal(now + pause, Instant) for pause in _BACK_OFF]
    retry = case(dict(enumerate(times)), value=table.c.attempts, else_=times[-1])
    return {"attempts": table.c.attempts + 1, "next_attempt_at": retry, **_FREE}


def release(db: Connection, worker: str, deliveries: Sequence[Delivery]) -> None:
    mine = update(table).where(table.c.id.in_([delivery.id for delivery in deliveries]), table.c.leased_to == worker)
    db.execute(mine.values(_FREE))


def expire_overtaken(db: Connection, owners: Sequence[int], now: datetime) -> None:
    _expire(db, now, table.c.organization_id.in_(owners), WEEKLY)


def keep_to(db: Connection, standing: Mapping[int, int], now: datetime) -> None:
    """Expire pending mail for other weeks, and requeue expired mail for the current week.

    `standing` has the id of each organization's current advice.
    """
    of_that_week = table.c.advice_id.in_(standing.values())
    _expire(db, now, table.c.organization_id.in_(standing), WEEKLY, ~of_that_week)
    expired = update(table).where(table.c.status == "expired", of_that_week, SUBSCRIBED, _last_to_its_recipient())
    db.execute(expired.values(_as_new(now)))


def expire_for(db: Connection, owner: int, address_keys: Collection[str], now: datetime) -> None:
    _expire(db, now, table.c.organization_id == owner, func.lower(table.c.recipient).in_(address_keys))


def expire_overview(db: Connection, address_key: str, now: datetime) -> bool:
    """Expire a recipient's pending overview. Return whether there was one."""
    return _expire(db, now, OVERVIEW, func.lower(table.c.recipient) == address_key) > 0


def expire(db: Connection, delivery: Delivery, now: datetime) -> None:
    _expire(db, now, table.c.id == delivery.id)


def expire_posts(db: Connection, owner: int, now: datetime) -> None:
    _expire(db, now, POST, table.c.organization_id == owner)


def _expire(db: Connection, now: datetime, *which: ColumnElement[bool]) -> int:
    return db.execute(update(table).where(PENDING, *which).values(status="expired", finished_at=now)).rowcount


def hasten(db: Connection, advice_id: int) -> dict[str, int]:
    """Make an advice's pending mail ready at once. Returns its ids by recipient."""
    pending = update(table).where(PENDING, table.c.advice_id == advice_id).values(next_attempt_at=None)
    return {row.recipient.lower(): row.id for row in db.execute(pending.returning(table.c.recipient, table.c.id))}
