"""Sending mail again, on purpose."""

from advisor.answers.preview import stored_advice
from advisor.domain.advice import Advice
from advisor.domain.organization import Organization
from advisor.errors import InputError
from advisor.service import Service
from advisor.store import outbox, state
from advisor.store.outbox import Delivery


def queue_again(service: Service, organization: Organization) -> tuple[Advice, list[int]]:
    """Queue the stored advice for each recipient. One who still awaits it gets it once."""
    advice = stored_advice(service, organization)
    if advice is None:
        raise InputError("there is no advice to send again yet; the next cycle makes it")
    if organization.paused or not organization.emails:
        raise InputError("the organization is paused, or has no recipient left")
    with service.database.write() as db:
        pending = outbox.hasten(db, advice.id)
        again = [
            Delivery(kind=advice.mail_kind, recipient=address, organization_id=organization.id, advice_id=advice.id)
            for address in organization.emails
            if address.lower() not in pending
        ]
        ids = outbox.enqueue(db, again, service.settings.mail.domain, service.clock.now())
    return advice, [*pending.values(), *ids]


def queue_failed(service: Service) -> tuple[int, int]:
    """Returns how many failed mails of this week are queued again, and how many pending ones no longer wait."""
    with service.database.write() as db:
        state.forget(db, state.REFUSED_LOGIN)
        waiting = outbox.make_ready(db)
        return outbox.revive(db, service.clock.now()), waiting
