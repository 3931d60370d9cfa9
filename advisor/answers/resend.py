"""Sending mail again, on purpose."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import Connection

from advisor.answers.preview import still_holds, stored_advice
from advisor.cycle.advise import recent_weeks
from advisor.cycle.questions import answer_all, question
from advisor.domain.advice import Advice
from advisor.domain.organization import Organization
from advisor.errors import InputError
from advisor.service import Service
from advisor.store import clock_readings, damage, deliveries, history, organizations, outbox, overviews, schedule, state
from advisor.store.outbox import Delivery
from advisor.store.this_week import this_weeks


def queue_again(service: Service, organization: Organization, only_missing: bool = False) -> tuple[Advice, list[int]]:
    """Queue the stored advice for each recipient, or for those who lack it. One who still awaits it gets it once."""
    advice = _advice_to_send(service, organization)
    with service.database.write() as db:
        pending = outbox.hasten(db, advice.id)
        reached = _reached(db, advice) if only_missing else set()
        wanting = [address for address in organization.emails if address.lower() not in reached | pending.keys()]
        ids = _queue(service, db, organization, advice, wanting)
    return advice, [*pending.values(), *ids]


def queue_for_corrected_address(service: Service, old: Organization, new: Organization) -> None:
    """Queue this week's advice for the new addresses, after an edit replaced an address that it had not reached."""
    before, after = (set(map(str.lower, site.emails)) for site in (old, new))
    if not (before - after and after - before):
        return
    with service.database.write() as db:
        week = this_weeks(db, [new], service.clock.now()).get(new.id)
        if week is None or new.paused:
            return
        advice = history.latest(db, new.id, week.week_start)
        mailed = {status.recipient.lower(): status.status for status in week.deliveries}
        if advice and any(mailed.get(address, "sent") != "sent" for address in before - after):
            added = [address for address in new.emails if address.lower() not in before]
            _queue(service, db, new, advice, [address for address in added if mailed.get(address.lower()) != "sent"])


def correct(service: Service, organization: Organization) -> Advice:
    """Replace the stored advice by what the profile gives now, and mail corrections of it and of the overview."""
    now = service.clock.now()
    with service.database.write() as db:
        organizations.hold(db, organization.uid)
        week = this_weeks(db, [organization], now).get(organization.id)
        stored = week and history.latest(db, organization.id, week.week_start)
        if organization.paused or not stored or still_holds(stored, organization):
            raise InputError("there is no advice of this week that the profile has outdated")
        weeks = recent_weeks(db, [organization.id], now.date())[organization.id]
        (advice,) = answer_all([question(organization, service.figures(), now, weeks, stored.week_start)])
        if advice.announced is None:
            raise InputError("there is no current figure")
        advice = replace(advice, id=stored.id, is_correction=True)
        history.save(db, {organization.id: advice}, now)
        outbox.expire_overtaken(db, [organization.id], now)
        _queue(service, db, organization, advice, organization.emails)
        schedule.note_urgency(db, organization, advice.announced)
        for address in organization.overview_emails:
            if overviews.was_queued(db, address, advice.week_start):
                _queue_overview(service, db, Delivery(kind="overview", recipient=address, payload={"corrected": True}))
    return advice


def queue_overview_again(service: Service, address: str) -> list[int]:
    with service.database.write() as db:
        if overviews.week_of(db, address) is None:
            raise InputError("that address has had no overview")
        return _queue_overview(service, db, Delivery(kind="overview", recipient=address))


def _queue_overview(service: Service, db: Connection, mail: Delivery) -> list[int]:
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


def _queue(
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
