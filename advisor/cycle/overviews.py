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
from advisor.store import outbox, overviews
from advisor.store.database import chunks
from advisor.store.outbox import Delivery
from advisor.store.overviews import OverviewState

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
    if not (slots := overviews.slots_of(db, state.address_key)):
        return replace(state, due_at=now + WEEK)
    weeks = {slot: slot.week_start(now) for slot in slots}
    week_start = min(weeks.values())
    state = replace(state, due_at=max(slot.next_after(now) for slot in slots if weeks[slot] == week_start))
    if all_wait:
        outbox.expire_overview(db, state.address_key, now)
        return state
    last = state.week_start
    # A later week prevents an overview of an earlier one, for example after the send day was changed.
    if last and (week_start == last or (week_start < last and not is_in_the_future(state.queued_at, now))):
        return state
    if last is None and max(weeks.values()) > week_start:  # the first overview waits for sites that are a week behind
        return replace(state, week_start=week_start)
    was_unsent = outbox.expire_overview(db, state.address_key, now)
    earlier = state.earlier_weeks.split()
    if str(week_start) not in earlier:
        outbox.enqueue(db, [Delivery(kind="overview", recipient=min(slots.values()))], domain, now)
    if last and not was_unsent and str(last) not in earlier:
        earlier.append(str(last))
    return replace(state, week_start=week_start, queued_at=now, earlier_weeks=" ".join(earlier[-_WEEKS_REMEMBERED:]))
