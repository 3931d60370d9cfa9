"""Finds what organizations were advised this week, and whether the mail reached them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from sqlalchemy import ColumnElement, Connection, bindparam, exists, select

from advisor.domain.advice import Announced, Urgency
from advisor.domain.organization import Organization
from advisor.domain.overview import OverviewRow
from advisor.store import deliveries, history, organizations
from advisor.store.database import chunks
from advisor.store.deliveries import Status
from advisor.store.tables import advice
from advisor.store.tables import organizations as table

_WORST_FIRST = ("failed", "delayed", "pending", "sent", "expired")


@dataclass(frozen=True)
class ThisWeek:
    advice_id: int
    week_start: date
    announced: Announced | None  # None: there is no current figure
    deliveries: list[Status]
    recipients: frozenset[str]  # the current ones, in lower case

    @staticmethod
    def state_of(delivery: Status) -> str:
        return "delayed" if delivery.status == "pending" and delivery.error else delivery.status

    @property
    def unreached(self) -> frozenset[str]:
        return self.recipients - {mail.recipient.lower() for mail in self.deliveries if mail.status == "sent"}

    @property
    def has_reached_everybody(self) -> bool:
        return not self.unreached

    @property
    def state(self) -> str:
        """Return the worst state among the deliveries. A failure to reach a removed address does not count."""
        counted = (
            mail for mail in self.deliveries if mail.status != "failed" or mail.recipient.lower() in self.recipients
        )
        states = set(map(self.state_of, counted))
        return next((state for state in _WORST_FIRST if state in states), "no mail")


def this_weeks(
    db: Connection, found: Sequence[Organization], now: datetime, week_start: date | None = None
) -> dict[int, ThisWeek]:
    """Return this week's advice by organization id. An organization without advice for that week is left out."""
    starts = {slot: week_start or slot.week_start(now) for slot in {site.slot for site in found}}
    result: dict[int, ThisWeek] = {}
    for some in chunks(found):
        weeks, current = history.weeks_since(db, [site.id for site in some], min(starts.values())), {}
        for site in some:
            start = starts[site.slot]
            for week in weeks[site.id]:
                # A later week replaces the requested one only for a site whose advice began with that later week.
                may_be_later = not week_start or week is weeks[site.id][0]
                if week.week_start == start or (may_be_later and week.week_start > start and week.counts(start, now)):
                    current[site.id] = week
        mail = deliveries.of_advice(db, [week.id for week in current.values()])
        for site in some:
            if stored := current.get(site.id):
                recipients = frozenset(map(str.lower, site.emails))
                result[site.id] = ThisWeek(stored.id, stored.week_start, stored.announced, mail[stored.id], recipients)
    return result


def overview_rows(found: Sequence[Organization], weeks: Mapping[int, ThisWeek]) -> list[OverviewRow]:
    return [
        OverviewRow(site, week.week_start, week.announced, week.state, len(week.unreached))
        if (week := weeks.get(site.id))
        else OverviewRow(site)
        for site in found
    ]


def must_act(db: Connection, now: datetime) -> ColumnElement[bool]:
    """Return the condition for the organizations whose row in the overview says that they must act.

    The stored urgency is as of the last cycle. For a site that is due again, the stored weeks decide instead.
    """
    as_stored, is_due = table.c.urgency <= int(Urgency.MUST_ACT), organizations.ACTIVE & (table.c.due_at <= now)
    if not db.scalar(select(exists().where(is_due))):
        return as_stored  # the usual case, which the index on urgency answers alone
    may_count = table.c.settled_at.is_(None) | (advice.c.week_start >= now.date() - timedelta(days=1))
    has_such_a_week = exists().where(advice.c.organization_id == table.c.id, may_count)
    due = organizations.load(db, select(table).where(is_due, has_such_a_week))
    acting = [row.organization.id for row in overview_rows(due, this_weeks(db, due, now)) if row.must_act]
    listed = table.c.id.in_(bindparam("acting", acting, expanding=True, literal_execute=True))  # of any length
    return (as_stored & (table.c.due_at > now)) | listed
