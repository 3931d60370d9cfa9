"""Sending mail again, on purpose."""

from collections.abc import Sequence

from sqlalchemy import Connection

from advisor.answers.preview import stored_advice
from advisor.domain.advice import Advice
from advisor.domain.organization import Organization
from advisor.errors import InputError
from advisor.service import Service
from advisor.store import clock_readings, damage, deliveries, outbox, overviews, state
from advisor.store.outbox import Delivery


def queue_again(service: Service, organization: Organization, only_missing: bool = False) -> tuple[Advice, list[int]]:
    """Queue the stored advice for each recipient, or for those who lack it. One who still awaits it gets it once."""
    advice = _advice_to_send(service, organization)
    with service.database.write() as db:
        pending = outbox.hasten(db, advice.id)
        reached = _reached(db, advice) if only_missing else set()
        wanting = [address for address in organization.emails if address.lower() not in reached | pending.keys()]
        ids = queue_advice(service, db, organization, advice, wanting)
    return advice, [*pending.values(), *ids]


def queue_overview_again(service: Service, address: str) -> list[int]:
    with service.database.write() as db:
        if overviews.week_of(db, address) is None:
            raise InputError("that address has had no overview")
        return queue_overview(service, db, Delivery(kind="overview", recipient=address))


def queue_overview(service: Service, db: Connection, mail: Delivery) -> list[int]:
    """Queue an overview in place of the one that may still be pending."""
    outbox.expire_overview(db, mail.recipient.lower(), service.clock.now())
    return outbox.enqueue(db, [mail], service.settings.mail.domain, service.clock.now())


def _advice_to_send(service: Service, organization: Organization) -> Advice:
    organization.require_undamaged()
    with service.database.read() as db:
        if problem := damage.recorded(db).get(("organizations", str(organization.id))):
            raise InputError(problem)
    advice = stored_advice(service, organization)
    if advice is None:
        raise InputError("there is no advice to send again yet; the next cycle makes it")
    if organization.paused or not organization.emails:
        raise InputError("the organization is paused, or has no recipient left")
    return advice


def _reached(db: Connection, advice: Advice) -> set[str]:
    last_mails = deliveries.of_advice(db, [advice.id])[advice.id]
    return {mail.recipient.lower() for mail in last_mails if mail.status == "sent"}


def queue_advice(
    service: Service, db: Connection, organization: Organization, advice: Advice, addresses: Sequence[str]
) -> list[int]:
    mails = [
        Delivery(kind=advice.mail_kind, recipient=address, organization_id=organization.id, advice_id=advice.id)
        for address in addresses
    ]
    return outbox.enqueue(db, mails, service.settings.mail.domain, service.clock.now())


def queue_failed(service: Service) -> tuple[int, int]:
    """Requeue this week's failed mail, and end the back-off of pending mail. Return both counts."""
    with service.database.write() as db:
        state.forget(db, state.REFUSED_LOGIN)
        clock_readings.forget_if_contradicted(db, service.clock.now())
        waiting = outbox.make_ready(db)
        return outbox.revive(db, service.clock.now()), waiting
