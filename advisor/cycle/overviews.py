"""Queues each address's weekly overview, once the slots of all its sites have passed.

This step runs after the advice step, so each site either has its advice or will get none.
"""

from collections.abc import Set
from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection

from advisor.clock import is_in_the_future
from advisor.domain.weeks import WEEK
from advisor.service import Service
from advisor.store import organizations, outbox, overviews
from advisor.store.database import chunks
from advisor.store.outbox import Delivery
from advisor.store.overviews import OverviewState
from advisor.store.this_week import this_weeks

_WEEKS_REMEMBERED = 60


def queue_overviews(service: Service, now: datetime, looked_at: Set[int]) -> None:
    """Queue each overview whose sites are all advised. `looked_at` has the sites that were due at `now`."""
    with service.database.read() as db:
        due = overviews.due(db, now)
    for keys in chunks(due, 100):
        if service.stopping.is_set():
            return
        with service.database.write() as db:  # the mail and its record are written together
            for state in overviews.claim(db, keys, now):
                sites = overviews.sites_of(db, state.address_key)
                if all(site.settled_at or site.id in looked_at for site in sites):
                    all_wait = all(site.resumed for site in sites)  # they skip this week, so there is nothing to tell
                    overviews.save(db, _advance(db, state, all_wait, service.settings.mail.domain, now))


def _advance(db: Connection, state: OverviewState, all_wait: bool, domain: str, now: datetime) -> OverviewState:
    if not (sites := organizations.in_overview_of(db, state.address_key, only_active=True)):
        return replace(state, due_at=now + WEEK)
    advised = this_weeks(db, sites, now)  # a new site's first week can be later than that of its slot
    weeks = {(site.slot, week.week_start if (week := advised.get(site.id)) else None) for site in sites}
    mondays = [(slot, monday or slot.week_start(now)) for slot, monday in weeks]
    week_start = min(monday for _, monday in mondays)
    state = replace(state, due_at=max(slot.next_after(now) for slot, monday in mondays if monday == week_start))
    if all_wait:
        outbox.expire_overview(db, state.address_key, now)
        return state
    last = state.week_start
    # A later week prevents an overview of an earlier one, for example after the send day was changed.
    if last and (week_start == last or (week_start < last and not is_in_the_future(state.queued_at, now))):
        return state
    if last is None and any(monday > week_start for _, monday in mondays):  # the first one waits for the later sites
        return replace(state, week_start=week_start)
    was_unsent = outbox.expire_overview(db, state.address_key, now)
    earlier = state.earlier_weeks.split()
    if str(week_start) not in earlier:
        address = min(each for site in sites for each in site.overview_emails if each.lower() == state.address_key)
        outbox.enqueue(db, [Delivery(kind="overview", recipient=address)], domain, now)
    if last and not was_unsent and str(last) not in earlier:
        earlier.append(str(last))
    return replace(state, week_start=week_start, queued_at=now, earlier_weeks=" ".join(earlier[-_WEEKS_REMEMBERED:]))
