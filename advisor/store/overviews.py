"""The addresses that get an overview of their sites, and when each one's next overview may be ready."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime

from sqlalchemy import Connection, delete, exists, func, select, update

from advisor.store import outbox
from advisor.store.damaged_cells import is_damaged
from advisor.store.database import AnyRow, upsert
from advisor.store.tables import organizations, overview_recipients
from advisor.store.tables import outbox as mail
from advisor.store.tables import overviews as table

_AT_ONCE = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class OverviewState:
    address_key: str
    due_at: datetime
    week_start: date | None
    queued_at: datetime | None
    earlier_weeks: str  # the Mondays of its earlier overviews, separated by spaces


def look_again(db: Connection, addresses: Iterable[str]) -> None:
    """Make the next cycle check these recipients' overviews, after a change to their sites."""
    upsert(
        db,
        table,
        [{"address_key": key, "due_at": _AT_ONCE} for key in sorted({address.lower() for address in addresses})],
    )


def look_again_at_all(db: Connection) -> None:
    look_again(db, db.scalars(select(table.c.address_key)).all())


def allow_again(db: Connection, addresses: Collection[str], week_start: date) -> None:
    """Let a week's overview be sent again if that week comes back, because its advice has been replaced."""
    theirs = update(table).where(table.c.address_key.in_([*map(str.lower, addresses)]))
    if addresses:
        db.execute(theirs.values(earlier_weeks=func.replace(table.c.earlier_weeks, str(week_start), "")))


def forget_unnamed(db: Connection, addresses: Collection[str], now: datetime) -> None:
    """Delete the overview state of addresses that no site lists any more."""
    named = exists().where(overview_recipients.c.address_key == table.c.address_key)
    for key in sorted(map(str.lower, addresses)):
        if db.execute(delete(table).where(table.c.address_key == key, ~named)).rowcount:
            outbox.expire_overview(db, key, now)


def addresses(db: Connection, most: int) -> list[str]:
    return list(db.scalars(select(table.c.address_key).order_by(table.c.address_key).limit(most)))


def due(db: Connection, now: datetime) -> list[str]:
    """Return the recipients whose overview may be ready."""
    return sorted(db.scalars(select(table.c.address_key).where(table.c.due_at <= now)))


def claim(db: Connection, keys: Sequence[str], now: datetime) -> list[OverviewState]:
    """Lock and return those of the recipients that are still due."""
    wanted = select(table).where(table.c.address_key.in_(keys), table.c.due_at <= now, ~is_damaged(table.c.address_key))
    return [OverviewState(**row._mapping) for row in db.execute(wanted.order_by(table.c.address_key).with_for_update())]


def save(db: Connection, state: OverviewState) -> None:
    db.execute(update(table).where(table.c.address_key == state.address_key).values(vars(state)))


def week_of(db: Connection, address: str) -> date | None:
    """Return the week of this recipient's last overview."""
    week_start: date | None = db.scalar(select(table.c.week_start).where(table.c.address_key == address.lower()))
    return week_start


def was_queued(db: Connection, address: str, week_start: date) -> bool:
    """Return whether this recipient's last overview is for that week."""
    own = (table.c.address_key == address.lower(), table.c.week_start == week_start, table.c.queued_at.is_not(None))
    return bool(db.scalar(select(1).where(*own)))


def has_arrived(db: Connection, address: str) -> bool:
    """Return whether this recipient may have had their last overview."""
    key = address.lower()
    mails = select(1).where(outbox.OVERVIEW, outbox.MAY_HAVE_ARRIVED, func.lower(mail.c.recipient) == key)
    return bool(db.scalar(mails.where(table.c.address_key == key, mail.c.created_at >= table.c.queued_at).limit(1)))


def sites_of(db: Connection, key: str) -> Sequence[AnyRow]:
    """Return the id, `settled_at` and `resumed` of each of a recipient's active sites."""
    named = select(*organizations.c["id", "settled_at", "resumed"]).join(overview_recipients)
    return db.execute(named.where(overview_recipients.c.address_key == key, outbox.ACTIVE)).all()
