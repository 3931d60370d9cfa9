"""Deletes or expires old data. It uses a time that two cycles have confirmed, so one wrong clock destroys nothing."""

from datetime import datetime, timedelta

from advisor.clock import CLOCK_TOLERANCE
from advisor.service import Service
from advisor.store import outbox, privacy, signups, state


def tidy_up(service: Service, confirmed: datetime) -> None:
    # Visitors are told when their request is deleted. While the service runs, the confirmed time lags by at most this.
    _forget_requests(service, min(service.clock.now(), confirmed + 2 * CLOCK_TOLERANCE))
    days = service.settings.retention_days
    with service.database.read() as db:
        due = state.get(db, state.PRUNED_ON) != (stamp := f"{confirmed.isoformat()} {days}")
    if due:
        with service.database.write() as db:
            state.put(db, state.PRUNED_ON, stamp)  # written first, so that two workers take turns
            outbox.give_up_old_notices(db, confirmed)
            if days:
                privacy.prune(db, confirmed, timedelta(days=days))


def _forget_requests(service: Service, now: datetime) -> None:
    with service.database.read() as db:
        expired = signups.any_expired(db, now)
    if expired:
        with service.database.write() as db:
            signups.remove_expired(db, now)
