"""Stores each due organization's advice, and queues its mail, in one transaction."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import partial

from sqlalchemy import Connection

from advisor.cycle.pool import Pool
from advisor.cycle.questions import Question, answer_all, question
from advisor.domain.advice import Advice, Announced
from advisor.domain.organization import DamagedOrganization, Organization
from advisor.domain.weeks import WEEK
from advisor.errors import ServiceError
from advisor.incidence.lookup import FigureLookup
from advisor.service import Service
from advisor.store import damage, deliveries, history, outbox, overviews, schedule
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
                _advise_batch(service, db, batch, figures, answer, now, result)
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


def _advise_batch(
    service: Service,
    db: Connection,
    batch: list[Organization],
    figures: FigureLookup,
    answer: Callable[[Sequence[Question]], list[Advice]],
    now: datetime,
    result: Advised,
) -> None:
    stored = recent_weeks(db, [site.id for site in batch], now.date())
    # "Changed" is measured against what reached each recipient, so a mail that never arrived is made up for.
    told = deliveries.last_told(db, [site.id for site in batch if site.notify == "changes"])
    last_mails = {owner: announced for (owner, _), announced in told.items() if announced and not announced.closed}
    questions, standing_weeks = {}, dict[int, Week | None]()
    for organization in batch:
        for week in stored[organization.id]:
            if week.is_damaged:
                damage.set_aside(db, week.id)
        try:
            new, standing = _what_is_due(organization, stored[organization.id], figures, now)
        except Exception as error:  # one organization's error must not stop the others
            if isinstance(error, ServiceError) and not isinstance(error, DamagedOrganization):
                raise
            log.debug("advising %s failed", organization.name, exc_info=True)
            schedule.note_trouble(db, organization, f"{organization.name} got no advice: {error}")
            continue
        standing_weeks[organization.id] = standing
        if new:
            questions[organization.id] = replace(new, last_mail=last_mails.get(organization.id, new.last_mail))
    answers = dict(zip(questions, answer(list(questions.values())), strict=True))
    reached = deliveries.already_reached(db, [advice.id for advice in answers.values() if advice.id])
    new_advice = _news(answers, standing_weeks, sent={advice_id for advice_id, _ in reached})
    if new_advice:
        ids = history.save(db, new_advice, now)
        outbox.expire_overtaken(db, list(ids), now)
        advised = [site for site in batch if site.id in ids]
        # A damaged week that is advised again may have reached some recipients before. A correction goes to all.
        mails = [
            mail
            for mail in _deliveries(told, advised, new_advice, ids)
            if new_advice[mail.organization_id or 0].is_correction
            or (mail.advice_id, mail.recipient.lower()) not in reached
        ]
        outbox.enqueue(db, mails, service.settings.mail.domain, now)
        for site in (site for site in advised if new_advice[site.id].id):
            overviews.allow_again(db, site.overview_emails, new_advice[site.id].week_start)
    if kept := {owner: week.id for owner, week in standing_weeks.items() if week and owner not in new_advice}:
        outbox.keep_to(db, kept, now)
    told_now = {owner: advice.announced for owner, advice in new_advice.items()}
    announced_of = {owner: week.announced for owner, week in standing_weeks.items() if week} | told_now
    schedule.settle(db, [(site, announced_of[site.id]) for site in batch if site.id in announced_of], now)
    result.advised += sum(announced is not None for announced in told_now.values())
    result.no_data += sum(announced is None for announced in told_now.values())


def _news(answers: dict[int, Advice], standing: dict[int, Week | None], sent: set[int]) -> dict[int, Advice]:
    """Drop the answers that equal the stored advice. One that replaces advice that was `sent` is a correction."""
    return {
        owner: replace(advice, is_correction=advice.id in sent) if week else advice
        for owner, advice in answers.items()
        if not (week := standing[owner]) or week.announced != advice.announced
    }


def _what_is_due(
    organization: Organization, stored: list[Week], figures: FigureLookup, now: datetime
) -> tuple[Question | None, Week | None]:
    """Return a question if the week may need new advice, and the stored advice that stands unless that changes it.

    A week that is already advised is asked about again only if its figure is at least seven days older than today's.
    """
    week_start = organization.slot.week_start(now)
    weeks = [week for week in stored if week.counts(week_start, now)]
    weeks = weeks or [week for week in stored if week.counts(organization.slot.first_week(now), now)]
    # A stored later week prevents advice for an earlier one, for example after the send day was changed.
    standing = weeks[-1] if weeks and weeks[-1].week_start >= week_start else None
    if standing and standing.announced and (organization.damaged or standing.announced.closed):
        return None, standing
    new = question(organization, figures, now, weeks, standing.week_start if standing else None)
    if standing is None:
        return new, None
    again = replace(new, advice=replace(new.advice, id=standing.id))
    if not standing.announced:
        return (again, None) if new.needs_deciding or new.advice.closed else (None, standing)
    today, then = new.advice.figure.day, standing.data_date
    return again if new.needs_deciding and today and then and today - then >= WEEK else None, standing


def _deliveries(
    told: dict[tuple[int, str], Announced | None],
    advised: list[Organization],
    new: dict[int, Advice],
    ids: dict[int, int],
) -> Iterator[Delivery]:
    for organization in advised:
        advice = new[organization.id]
        number = advice.announced
        for address in organization.emails:
            if number is None or told.get((organization.id, address.lower())) != number:
                yield Delivery(
                    kind=advice.mail_kind,
                    recipient=address,
                    organization_id=organization.id,
                    advice_id=ids[organization.id],
                )
