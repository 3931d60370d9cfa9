"""Posts to chat channels. They are rows of the outbox that name a channel, and never hold its URL."""

from collections.abc import Collection, Sequence
from datetime import date, datetime, timedelta

from sqlalchemy import Connection, Text, cast, exists, func, select, update

from advisor.store import outbox
from advisor.store.damaged_cells import is_damaged
from advisor.store.database import AnyRow, upsert
from advisor.store.outbox import ACTIVE, PENDING, POST, Delivery
from advisor.store.tables import advice, channel_states, organizations
from advisor.store.tables import outbox as table

_DOMAIN = "chat.invalid"  # a row's recipient has the form of an address
_WEEK = timedelta(days=7)
_OF_AN_ACTIVE_SITE = exists().where(organizations.c.id == table.c.organization_id, ACTIVE)


def channel_of(recipient: str) -> str:
    return recipient.rpartition("@")[0]


def not_looked_at(db: Connection, channels: Collection[str], today: date, only: int | None = None) -> Sequence[AnyRow]:
    """Return the active sites whose newest advice has not been compared with what their channel was told."""
    own = advice.alias()
    in_view = own.c.week_start.between(today - _WEEK, today + _WEEK + timedelta(days=1))  # a day for time zones
    newest = select(func.max(own.c.week_start)).where(own.c.organization_id == organizations.c.id, in_view)
    stamp = organizations.c.channel + " " + cast(advice.c.id, Text) + " " + cast(advice.c.revision, Text)
    wanted = (
        select(*organizations.c["id", "uid"], advice.c.week_start, stamp.label("stamp"), channel_states.c.told)
        .join_from(organizations, advice)
        .outerjoin(channel_states, channel_states.c.organization_id == organizations.c.id)
        .where(organizations.c.channel.in_(channels), ACTIVE, advice.c.week_start == newest.scalar_subquery())
        .where(stamp.is_distinct_from(channel_states.c.looked_at))
    )
    return db.execute(wanted if only is None else wanted.where(organizations.c.id == only)).all()


def note_looked_at(db: Connection, site: AnyRow) -> None:
    upsert(db, channel_states, [{"organization_id": site.id, "looked_at": site.stamp, "told": site.told}])


def enqueue(db: Connection, owner: int, channel: str, week_start: date, now: datetime) -> None:
    post = Delivery(
        kind="post", recipient=f"{channel}@{_DOMAIN}", organization_id=owner, payload={"week": str(week_start)}
    )
    outbox.enqueue(db, [post], _DOMAIN, now)


def ready(db: Connection, now: datetime) -> Sequence[int]:
    wanted = select(table.c.id).where(POST, *outbox.awaiting_a_try(now), _OF_AN_ACTIVE_SITE, ~is_damaged(table.c.id))
    return db.scalars(wanted.order_by(table.c.attempts, table.c.id)).all()


def mark_sent(db: Connection, post: Delivery, told: str | None, now: datetime) -> None:
    outbox.mark_sent(db, post, now)
    db.execute(update(channel_states).where(channel_states.c.organization_id == post.organization_id).values(told=told))


def channels_in_use(db: Connection) -> Sequence[str | None]:
    return db.scalars(select(organizations.c.channel).where(organizations.c.channel.is_not(None)).distinct()).all()


def undelivered(db: Connection, now: datetime) -> Sequence[AnyRow]:
    """Return the posts that wait after an error, or have failed in the last week, oldest first."""
    has_failed = (table.c.status == "failed") & (table.c.finished_at > now - _WEEK)
    wanted = select(*table.c["recipient", "error", "status", "created_at"]).where(POST, _OF_AN_ACTIVE_SITE)
    return db.execute(wanted.where((PENDING & table.c.error.is_not(None)) | has_failed).order_by(table.c.id)).all()
