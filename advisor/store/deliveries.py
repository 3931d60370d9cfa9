"""Read-only queries on the outbox: which mail was sent, failed or is still pending."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Connection,
    case,
    exists,
    func,
    select,
    true,
)

from advisor.clock import CLOCK_TOLERANCE
from advisor.domain.advice import Announced
from advisor.errors import MailFailure
from advisor.store.database import AnyRow, AnySelect
from advisor.store.outbox import (
    ACTIVE,
    HELD,
    MAY_HAVE_ARRIVED,
    OVERVIEW,
    PENDING,
    POST,
    STATUSES,
    SUBSCRIBED,
    WEEKLY,
    latest,
)
from advisor.store.stored_values import Unreadable
from advisor.store.tables import advice, organizations, overview_recipients, recipients
from advisor.store.tables import outbox as table
from advisor.store.week_format import announced_of

_FAILURES_SHOWN_FOR = timedelta(days=7)
_THIS_WEEK = timedelta(days=8)  # with a day to spare for time zones
_WAITING = PENDING & ~HELD & table.c.error.is_not(None)


def owners_in_trouble(now: datetime) -> AnySelect:
    troubled = _failed_lately(now) | (PENDING & table.c.error.is_not(None))
    return select(table.c.organization_id).where(troubled, WEEKLY, latest(now), _still_matters())


def owners_without_mail(now: datetime) -> AnySelect:
    """Select the sites whose current advice has not reached any present recipient, and is not on its way to one."""
    mailed = exists().where(table.c.advice_id == advice.c.id, SUBSCRIBED, table.c.status != "expired")
    later = advice.alias()
    is_newest = ~exists().where(later.c.organization_id == organizations.c.id, later.c.week_start > advice.c.week_start)
    has_recipients = exists().where(recipients.c.organization_id == organizations.c.id)
    current = (advice.c.week_start >= now.date() - _THIS_WEEK, advice.c.created_at <= now + CLOCK_TOLERANCE)
    wanting = (organizations.c.notify == "always", organizations.c.due_at > now, ACTIVE, has_recipients)
    sites = select(organizations.c.id).join(advice).correlate(None)
    return sites.where(*current, ~mailed, is_newest, *wanting)


def names_without_mail(db: Connection, now: datetime) -> Sequence[AnyRow]:
    return db.execute(owners_without_mail(now).add_columns(organizations.c.name).order_by(organizations.c.id)).all()


def _failed_lately(now: datetime) -> ColumnElement[bool]:
    lately = (table.c.finished_at > now - _FAILURES_SHOWN_FOR) & (table.c.finished_at <= now + CLOCK_TOLERANCE)
    return (table.c.status == "failed") & lately & ~POST


def _still_matters() -> ColumnElement[bool]:
    """Return the condition that a weekly mail or overview still has its recipient, and was not queued again."""
    address, later = func.lower(table.c.recipient), table.alias()
    in_overview = exists().where(overview_recipients.c.address_key == address)
    arrived = (later.c.id > table.c.id) & (func.lower(later.c.recipient) == address) & (later.c.status == "sent")
    weekly = SUBSCRIBED & ~exists().where(later.c.advice_id == table.c.advice_id, arrived)
    overview = in_overview & ~exists().where(later.c.kind == "overview", arrived)
    return case((WEEKLY, weekly), (OVERVIEW, overview), else_=true())


class Status(NamedTuple):
    recipient: str
    status: str
    error: MailFailure | None


def of_advice(db: Connection, ids: Sequence[int]) -> dict[int, list[Status]]:
    """Return each recipient's last delivery of each advice."""
    wanted = select(table.c.advice_id, table.c.recipient, table.c.status, table.c.error, table.c.server_reply)
    found: dict[int, dict[str, Status]] = {organization_id: {} for organization_id in ids}
    for owner, recipient, status, error, reply in db.execute(
        wanted.where(table.c.advice_id.in_(ids)).order_by(table.c.id)
    ):
        found[owner][recipient.lower()] = Status(recipient, status, MailFailure(error, reply) if error else None)
    return {organization_id: list(rows.values()) for organization_id, rows in found.items()}


def last_delivered(db: Connection, owners: Sequence[int]) -> defaultdict[int, dict[str, Announced | None]]:
    """Return what the last mail that arrived has announced, by organization and address. None: it had no number."""
    newest = select(func.max(table.c.id)).where(table.c.organization_id.in_(owners), WEEKLY, table.c.status == "sent")
    told = select(table.c.organization_id, table.c.recipient, table.c.kind, advice.c.announced)
    rows = db.execute(
        told.join_from(table, advice, table.c.advice_id == advice.c.id)
        .where(table.c.id.in_(newest.group_by(table.c.organization_id, table.c.recipient).correlate(None)))
        .order_by(table.c.id)
    )
    found = defaultdict[int, dict[str, Announced | None]](dict)
    for owner, recipient, kind, announced in rows:
        with suppress(Unreadable):  # the last number is then unknown, so the next mail is sent
            found[owner][recipient.lower()] = announced_of(announced) if kind == "advice" else None
    return found


def already_delivered(db: Connection, advice_ids: Sequence[int]) -> defaultdict[int, set[str]]:
    """Return, for each advice, the addresses to which a mail with a number has been sent."""
    sent = select(table.c.advice_id, table.c.recipient).where(table.c.status == "sent", table.c.kind == "advice")
    found = defaultdict[int, set[str]](set)
    for which, address in db.execute(sent.where(table.c.advice_id.in_(advice_ids))):
        found[which].add(address.lower())
    return found


def readers_of(db: Connection, advice_ids: Sequence[int]) -> set[tuple[int, str]]:
    """Return each advice's id with each address that has had a mail of it, or may have had an unconfirmed copy."""
    mailed = select(table.c.advice_id, table.c.recipient).where(table.c.advice_id.in_(advice_ids), MAY_HAVE_ARRIVED)
    return {(which, address.lower()) for which, address in db.execute(mailed)}


def of_organization(db: Connection, owner: int) -> dict[int, list[dict[str, Any]]]:
    """Return the deliveries of each advice, as `history --json` shows them."""
    found = defaultdict(list)
    for row in db.execute(select(table).where(table.c.organization_id == owner, WEEKLY).order_by(table.c.id)):
        found[row.advice_id].append({"recipient": row.recipient, "status": row.status})
    return found


def counts(db: Connection) -> dict[str, int]:
    rows = db.execute(select(table.c.status, func.count()).group_by(table.c.status))
    return dict.fromkeys(STATUSES, 0) | {row[0]: row[1] for row in rows}


def backlog(db: Connection) -> AnyRow:
    """Summarize the pending mail: its count, how much was left untried, and its age."""
    totals = select(
        func.count().label("pending"),
        func.count(case((table.c.held_up, 1))).label("held_up"),
        func.min(table.c.created_at).label("since"),
        func.min(case((table.c.error.is_(None), table.c.created_at))).label("unseen_since"),
    )
    return db.execute(totals.where(PENDING, ~HELD)).one()


def waiting(db: Connection, held_up: bool, most: int | None = None) -> Sequence[AnyRow]:
    """Return the pending mail that the server has rejected or, with `held_up`, that a round has left untried."""
    wanted = select(
        table.c.id, table.c.recipient, table.c.error, table.c.server_reply, table.c.created_at, table.c.kind
    )
    return db.execute(wanted.where(_WAITING, table.c.held_up == held_up).order_by(table.c.id).limit(most)).all()


class WeekOfMail(NamedTuple):
    """What became of this week's advice and overviews."""

    total: int
    arrived: int
    waiting: int  # pending after an error
    missing: int  # failed, or waiting for too long
    missing_addresses: int


def of_this_week(db: Connection, now: datetime, overdue_since: datetime) -> WeekOfMail:
    """Count the last mail to each recipient of each site's newest week, and each recipient's newest overview."""
    address = func.lower(table.c.recipient)
    recent = select(advice.c.id).where(advice.c.week_start >= now.date() - _THIS_WEEK).correlate(None)
    weekly = table.c.advice_id.in_(recent) & SUBSCRIBED & latest(now)
    newest = select(func.max(table.c.id)).where(OVERVIEW, table.c.created_at > now - _THIS_WEEK).group_by(address)
    overview = table.c.id.in_(newest.correlate(None))
    missing = (table.c.status == "failed") | (_WAITING & (table.c.created_at <= overdue_since))
    totals = select(
        func.count(),
        func.count(case((table.c.status == "sent", 1))),
        func.count(case((_WAITING, 1))),
        func.count(case((missing, 1))),
        func.count(case((missing, address)).distinct()),
    )
    return WeekOfMail(*db.execute(totals.where(weekly | overview, ~HELD, table.c.status != "expired")).one())


def last_sent_at(db: Connection) -> datetime | None:
    sent = select(table.c.finished_at).where(table.c.status == "sent", ~POST).order_by(table.c.id.desc()).limit(1)
    moment: datetime | None = db.scalar(sent)
    return moment


def failed_lately(db: Connection, now: datetime) -> Sequence[AnyRow]:
    failed = select(
        table.c.id, table.c.kind, table.c.recipient, table.c.error, table.c.server_reply, organizations.c.name
    )
    return db.execute(
        failed.outerjoin_from(table, organizations).where(_failed_lately(now), _still_matters()).order_by(table.c.id)
    ).all()
