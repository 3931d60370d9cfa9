"""An organization's mail outside the schedule: looking at it, and sending it again."""

from advisor.advice import Advice
from advisor.cycle.advise import complete, draft, recent_weeks
from advisor.cycle.collect import collect
from advisor.cycle.figures import Figures
from advisor.errors import InputError
from advisor.organization import Organization
from advisor.service import Service
from advisor.store import history, outbox
from advisor.store.outbox import Delivery


def stored_advice(service: Service, organization: Organization) -> Advice | None:
    """This week's, or else the latest."""
    with service.database.read() as db:
        return history.latest(db, organization.id, organization.slot.week_start(service.clock.now()))


def unstored_advice(service: Service, organization: Organization) -> Advice:
    """What a cycle would advise now."""
    now = service.clock.now()
    collect(service, [(organization.source, organization.regions, organization.slot.today(now))])
    with service.database.read() as db:
        weeks = recent_weeks(db, [organization.id], now.date())[organization.id]
    return complete([draft(organization, Figures(service), now, weeks)])[0]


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
            Delivery(kind=advice.state, recipient=address, organization_id=organization.id, advice_id=advice.id)
            for address in organization.emails
            if address.lower() not in pending
        ]
        ids = outbox.enqueue(db, again, service.settings.mail.domain, service.clock.now())
    return advice, [*pending.values(), *ids]
