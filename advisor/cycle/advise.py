"""Stores each due organization's advice, and queues its mail, in one transaction."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import partial

from sqlalchemy import Connection

from advisor.cycle.due import DueWeek, due_week, recipients_of
from advisor.cycle.pool import Pool
from advisor.cycle.questions import Question, answer_all, question
from advisor.domain.advice import Advice, Announced
from advisor.domain.organization import DamagedOrganization, Organization
from advisor.errors import ServiceError
from advisor.incidence.lookup import FigureLookup
from advisor.service import Service
from advisor.store import damaged_weeks, deliveries, history, outbox, overviews, schedule
from advisor.store.history import Week
from advisor.store.opening import require_same_schema
from advisor.store.outbox import Delivery

log = logging.getLogger(__name__)
_BATCH, _BATCH_EMPLOYEES = 200, 100_000
_REMEMBERED = timedelta(weeks=6)  # how far back a mail looks for earlier advice to compare with


@dataclass
class Advised:
    advised: int = 0
    no_data: int = 0


@dataclass
class _Site:
    """What is stored about one due organization."""

    organization: Organization
    due: DueWeek
    last_delivered: dict[str, Announced | None]  # by address, and only if the site wants just changes


def advise(
    service: Service, due: Sequence[tuple[int, int]], progress: Callable[[int], None], pool: Pool | None = None
) -> Advised:
    """Advise the organizations that are due, in batches.

    `due` lists each id with its number of employees, which limits the memory that a batch needs.
    """
    answer = partial(pool.share_out, answer_all) if pool else answer_all
    result, figures, now = Advised(), service.shared_figures(), service.clock.now()
    # First take the organizations that no other worker has locked. Then wait for the rest, in case that worker dies.
    for wait in (False, True):
        claimed: set[int] = set()
        for ids in _batches(due):
            if service.stopping.is_set():
                break
            with service.database.write() as db:
                require_same_schema(db)
                batch = schedule.claim_due(db, ids, now, wait)
                sites = _load(db, batch, now)
                new_advice, errors = _decide(sites, figures, answer, now)
                for owner, error in errors.items():
                    schedule.note_trouble(db, sites.pop(owner).organization, error)
                _store(db, sites, new_advice, service.settings.mail.domain, now)
            result.advised += sum(advice.state != "no_data" for advice in new_advice.values())
            result.no_data += sum(advice.state == "no_data" for advice in new_advice.values())
            claimed.update(site.id for site in batch)
            progress(len(ids) if wait else len(batch))
        due = [entry for entry in due if entry[0] not in claimed]
    return result


def recent_weeks(db: Connection, ids: Sequence[int], today: date) -> dict[int, list[Week]]:
    return history.weeks_since(db, ids, today - _REMEMBERED)


def _batches(due: Sequence[tuple[int, int]]) -> Iterator[list[int]]:
    ids, people = [], 0
    for at, (organization_id, employees) in enumerate(due, 1):
        ids.append(organization_id)
        people += employees
        if len(ids) == _BATCH or people >= _BATCH_EMPLOYEES or at == len(due):
            yield ids
            ids, people = [], 0


def _load(db: Connection, batch: Sequence[Organization], now: datetime) -> dict[int, _Site]:
    stored = recent_weeks(db, [site.id for site in batch], now.date())
    for week in (week for weeks in stored.values() for week in weeks if week.is_damaged):
        damaged_weeks.set_aside(db, week.id)
    # "Changed" is measured against what reached each recipient, so a mail that never arrived is made up for.
    delivered = deliveries.last_delivered(db, [site.id for site in batch if site.notify == "changes"])
    return {site.id: _Site(site, due_week(site, stored[site.id], now), delivered[site.id]) for site in batch}


def _decide(
    sites: dict[int, _Site], figures: FigureLookup, answer: Callable[[Sequence[Question]], list[Advice]], now: datetime
) -> tuple[dict[int, Advice], dict[int, str]]:
    """Return the new advice, and the errors of the organizations that cannot be advised, both by their ids."""
    questions, errors = {}, {}
    for owner, site in sites.items():
        try:
            if site.due.needs_advice:
                questions[owner] = _question(site, figures, now)
        except Exception as error:  # one organization's error must not stop the others
            if isinstance(error, ServiceError) and not isinstance(error, DamagedOrganization):
                raise
            log.debug("advising %s failed", site.organization.name, exc_info=True)
            errors[owner] = f"{site.organization.name} got no advice: {error}"
    answers = zip(questions, answer(list(questions.values())), strict=True)
    return {owner: advice for owner, advice in answers if sites[owner].due.is_news(advice)}, errors


def _question(site: _Site, figures: FigureLookup, now: datetime) -> Question:
    asked, stored = question(site.organization, figures, now, site.due.recent, site.due.week_start), site.due.stored
    last_mails = [mail for mail in site.last_delivered.values() if mail and not mail.closed]
    advice = replace(asked.advice, id=stored.id) if stored else asked.advice
    return replace(asked, advice=advice, last_mail=last_mails[-1] if last_mails else asked.last_mail)


def _store(db: Connection, sites: dict[int, _Site], new_advice: dict[int, Advice], domain: str, now: datetime) -> None:
    """Store the new advice with its mail, and each site's next slot. Pending mail for other weeks expires."""
    already_delivered = deliveries.already_delivered(db, [advice.id for advice in new_advice.values() if advice.id])
    ids, mails, announced = history.save(db, new_advice, now), list[Delivery](), {}
    for owner, advice in new_advice.items():
        site, announced[owner] = sites[owner], advice.announced
        mails += [
            Delivery(kind=advice.mail_kind, recipient=address, organization_id=owner, advice_id=ids[owner])
            for address in recipients_of(
                site.organization, announced[owner], site.last_delivered, already_delivered[advice.id]
            )
        ]
        if advice.id:
            overviews.allow_again(db, site.organization.overview_emails, advice.week_start)
    unchanged = {owner: site.due.stored for owner, site in sites.items() if site.due.stored and owner not in ids}
    outbox.expire_overtaken(db, list(sites.keys() - unchanged.keys()), now)
    outbox.keep_to(db, {owner: week.id for owner, week in unchanged.items()}, now)
    outbox.enqueue(db, mails, domain, now)
    announced |= {owner: week.announced for owner, week in unchanged.items()}
    schedule.settle(db, [site.organization for site in sites.values()], announced, now)
