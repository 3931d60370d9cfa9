"""Decides which week an organization is due for, and who gets its mail. It does no I/O."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from advisor.domain.advice import Advice, Announced
from advisor.domain.organization import Organization
from advisor.store.history import Week

_SECOND_HALF = timedelta(days=3)  # of a week: from Thursday on


class DueWeek(NamedTuple):
    week_start: date
    stored: Week | None  # what is already stored for that week
    recent: Sequence[Week]  # all recent weeks that count, oldest first
    is_skipped: bool  # the site was resumed so late in the week that it waits for its next slot

    @property
    def needs_advice(self) -> bool:
        """Return whether to ask for advice. A cycle never replaces advice that has been given."""
        return not (self.is_skipped or (self.stored and self.stored.announced))

    def is_news(self, advice: Advice) -> bool:
        """Return whether to store and mail this answer. A week is told only once that it has no figure."""
        return self.stored is None or advice.announced is not None


def due_week(organization: Organization, stored: Sequence[Week], now: datetime) -> DueWeek:
    slot = organization.slot
    recent = [week for week in stored if week.counts(slot.week_start(now), now)]
    recent = recent or [week for week in stored if week.counts(slot.first_week(now), now)]
    week_start = slot.week_start(now) if recent else slot.first_week(now)
    # A stored later week prevents advice for an earlier one, for example after the send day was changed.
    if recent and recent[-1].week_start >= week_start:
        return DueWeek(recent[-1].week_start, recent[-1], recent, is_skipped=False)
    return DueWeek(week_start, None, recent, organization.resumed and slot.today(now) >= week_start + _SECOND_HALF)


def recipients_of(
    organization: Organization,
    announced: Announced | None,
    last_delivered: Mapping[str, Announced | None],
    already_delivered: Collection[str],
) -> list[str]:
    """Return the addresses that get a week's mail. Both collections have the addresses in lower case.

    `last_delivered` has the last mail that reached each recipient of a site that wants only changes.
    `already_delivered` has those who got this week's advice before it was damaged.
    """
    return [
        address
        for address in organization.emails
        if address.lower() not in already_delivered
        and (announced is None or last_delivered.get(address.lower()) != announced)
    ]
