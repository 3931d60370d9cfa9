"""Turns rows of the outbox into messages."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from advisor.domain.advice import Advice
from advisor.domain.season import REPORT_MONTH
from advisor.domain.weeks import WEEK, week_in_view
from advisor.mail.links import OVERVIEW
from advisor.mail.mime import Content
from advisor.service import Service
from advisor.store import history, organizations, overviews
from advisor.store.deliveries import readers_of
from advisor.store.outbox import Delivery
from advisor.store.this_week import overview_rows, this_weeks
from advisor.words.rendering import template_fault

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class NotComposed:
    """A message could not be composed, most likely because an operator's template is broken. It stays pending."""

    reason: str
    damaged_week: int | None = None  # the id of its advice, if the cause is that the advice cannot be read


def compose_all(deliveries: Sequence[Delivery], now: datetime, service: Service) -> list[bytes | NotComposed]:
    composer = service.composer
    with service.database.read() as db:
        owners = organizations.by_ids(
            db, [delivery.organization_id for delivery in deliveries if delivery.organization_id]
        )
        weeks = history.by_ids(db, [delivery.advice_id for delivery in deliveries if delivery.advice_id])
        corrections = [which for which, week in weeks.items() if isinstance(week, Advice) and week.is_correction]
        readers = readers_of(db, corrections) if corrections else set()
    messages: list[bytes | NotComposed] = []
    for delivery in deliveries:
        owner = owners.get(delivery.organization_id or 0)
        advice = weeks.get(delivery.advice_id or 0)
        if owner and delivery.advice_id and not isinstance(advice, Advice):
            reason = f'the stored advice of "{owner.handle}" is damaged, and is made anew by the next cycle'
            messages.append(NotComposed(reason, delivery.advice_id))
            continue
        if owner and advice and owner.damaged:
            messages.append(NotComposed(owner.damage))
            continue
        try:
            list_id = ""
            if owner and isinstance(advice, Advice):
                if advice.is_correction and (advice.id, delivery.recipient.lower()) not in readers:
                    advice = replace(advice, is_correction=False)  # this recipient has had nothing to correct
                content, list_id = composer.weekly(owner, advice, delivery.recipient), owner.uid
            elif delivery.kind == "overview":
                content, list_id = _overview(service, delivery, now), OVERVIEW
            elif delivery.kind == "links":
                with service.database.read() as db:
                    content = composer.links(organizations.of_address(db, delivery.recipient), delivery.recipient)
            else:
                content = composer.notice(delivery.kind, delivery.recipient, owner, delivery.payload or {})
            messages.append(composer.message(content, delivery.recipient, delivery.message_id, now, list_id))
        except Exception as error:
            log.debug("composing failed", exc_info=True)
            messages.append(NotComposed(template_fault(error)))
    return messages


def _overview(service: Service, delivery: Delivery, now: datetime) -> Content:
    """Compose the overview of the week that was queued, even if some site has a later week by now."""
    recipient, is_correction = delivery.recipient, "corrected" in (delivery.payload or {})
    with service.database.read() as db:
        sites = organizations.in_overview_of(db, recipient)
        week_start = overviews.week_of(db, recipient) or week_in_view(now.date())
        rows = overview_rows(sites, this_weeks(db, sites, now, week_start))
    links_report = now.month == REPORT_MONTH and now.day <= WEEK.days
    return service.composer.overview(rows, week_start, recipient, links_report, is_correction)
