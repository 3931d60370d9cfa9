"""Replaces a week's advice after an edit has outdated it. Only a person's action leads here, never a cycle."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import Connection

from advisor.answers.preview import with_outdated_advice
from advisor.answers.resend import queue_advice, queue_overview
from advisor.cycle.advise import recent_weeks
from advisor.cycle.questions import answer_all, question
from advisor.domain.advice import Advice
from advisor.domain.organization import Organization
from advisor.service import Service
from advisor.store import deliveries, history, organizations, outbox, overviews, schedule
from advisor.store.database import chunks
from advisor.store.outbox import Delivery
from advisor.store.this_week import ThisWeek, this_weeks


def replacement(service: Service, site: Organization, week: ThisWeek) -> Advice:
    """Compute the advice that would replace this week's, without storing it."""
    now = service.clock.now()
    service.refresh(site.source, site.regions, site.slot.today(now))
    with service.database.read() as db:
        weeks = recent_weeks(db, [site.id], now.date())[site.id]
    (advice,) = answer_all([question(site, service.shared_figures(), now, weeks, week.week_start)])
    return replace(advice, id=week.advice_id)


def correct(service: Service, sites: Sequence[Organization]) -> list[Organization]:
    """Replace these sites' outdated advice, and queue its mail and one overview for each address. Return those sites.

    A site without a current figure keeps its advice.
    """
    now = service.clock.now()
    with service.database.read() as db:
        weeks = this_weeks(db, sites, now)
        outdated = [site for site in with_outdated_advice(db, sites, weeks) if site.source in service.settings.sources]
    new = {site.id: replacement(service, site, weeks[site.id]) for site in outdated}
    with service.database.write() as db:
        organizations.hold_all(db, outdated)
        # Another request may have edited or corrected a site in the meantime.
        stored = {site.id: site for ids in chunks(list(new)) for site in organizations.by_ids(db, ids).values()}
        ready = [site for site in outdated if stored.get(site.id) == site and new[site.id].announced]
        corrected = with_outdated_advice(db, ready, weeks)
        for site in corrected:
            _store(service, db, site, new[site.id])
        shown_in = {(address, new[site.id].week_start) for site in corrected for address in site.overview_emails}
        readers = {
            address.lower(): address for address, monday in shown_in if overviews.was_queued(db, address, monday)
        }
        for _, address in sorted(readers.items()):
            payload = {"corrected": True} if overviews.has_arrived(db, address) else None
            queue_overview(service, db, Delivery(kind="overview", recipient=address, payload=payload))
    return corrected


def _store(service: Service, db: Connection, site: Organization, advice: Advice) -> None:
    now = service.clock.now()
    advice = replace(advice, is_correction=bool(deliveries.readers_of(db, [advice.id])))
    history.save(db, {site.id: advice}, now)
    outbox.expire_overtaken(db, [site.id], now)
    queue_advice(service, db, site, advice, site.emails)
    schedule.note_urgency(db, site, advice.announced)


def mail_mended_addresses(service: Service, changed: Sequence[tuple[Organization, Organization]]) -> list[Organization]:
    """Queue this week's advice for each address that has replaced one which the mail had not reached.

    Outdated advice is made anew if nobody has had it. Return the sites whose new address has to wait for a correction.
    """
    to_advise_anew, waiting = [], []
    for old, new in changed:
        before, after = (set(map(str.lower, site.emails)) for site in (old, new))
        if not (before - after and after - before) or new.paused:
            continue
        with service.database.write() as db:
            if (week := this_weeks(db, [new], service.clock.now()).get(new.id)) is None:
                continue
            mailed = {status.recipient.lower(): status.status for status in week.deliveries}
            if all(mailed.get(address, "sent") == "sent" for address in before - after):
                continue
            if with_outdated_advice(db, [new], {new.id: week}):
                waiting.append(new)
                to_advise_anew += [] if deliveries.readers_of(db, [week.advice_id]) else [new]
            elif advice := history.latest(db, new.id, week.week_start):
                added = [address for address in new.emails if address.lower() in week.unreached - before]
                queue_advice(service, db, new, advice, added)
    advised = {site.id for site in correct(service, to_advise_anew)} if to_advise_anew else set()
    return [site for site in waiting if site.id not in advised]
