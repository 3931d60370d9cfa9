"""Posts the staff's notice to each site's chat channel when what is asked of them changes. It runs after the mail."""

import hashlib
import logging
import secrets
from collections.abc import Callable
from datetime import date

from sqlalchemy import Connection

from advisor.domain.advice import Advice
from advisor.domain.organization import Organization
from advisor.errors import MailFailure
from advisor.mail import chat
from advisor.mail.staff_notice import StaffNotice
from advisor.service import Service
from advisor.store import organizations, outbox, posts, site_weeks
from advisor.store.opening import require_same_schema
from advisor.store.outbox import Delivery
from advisor.words.catalogues import or_english
from advisor.words.rendering import template_fault

log = logging.getLogger(__name__)
_MOST_UNCONFIRMED = 3  # copies of one post


def post_notices(service: Service, has_to_yield: Callable[[], bool]) -> list[str]:
    """Queue and send the posts that are due, and return the warnings. It ends early once `has_to_yield`."""
    _queue(service)
    with service.database.read() as db:
        ready = posts.ready(db, service.clock.now())
    worker, failing = secrets.token_hex(8), dict[str, str]()
    for which in ready:
        if service.stopping.is_set() or has_to_yield():
            break
        with service.database.write() as db:
            require_same_schema(db)
            claimed = outbox.claim(db, worker, service.clock.now(), outbox.LEASE, 1, [which])
        for post in claimed:
            _deliver(service, post, failing)
    return [f"a post to the channel {channel} has not arrived: {error}" for channel, error in failing.items()]


def _queue(service: Service) -> None:
    """Queue a post for each site whose newest advice asks for something else than its last post that arrived."""
    now, channels = service.clock.now(), list(service.settings.channels)
    with service.database.read() as db:
        candidates = posts.not_looked_at(db, channels, now.date())
    for candidate in candidates:
        with service.database.write() as db:
            organizations.hold(db, candidate.uid)
            for row in posts.not_looked_at(db, channels, now.date(), candidate.id):  # unless another worker was first
                site = organizations.by_ids(db, [row.id])[row.id]
                posts.note_looked_at(db, row)
                if site.channel and (advice := _advice_in_force(service, db, site, row.week_start)):
                    outbox.expire_posts(db, site.id, now)
                    told = row.told if (row.told or "").startswith(f"{site.channel} ") else None
                    if _digest(site, advice) != told:
                        posts.enqueue(db, site.id, site.channel, row.week_start, now)


def _advice_in_force(service: Service, db: Connection, site: Organization, week_start: date) -> Advice | None:
    """Return that week's advice, unless the week is over or has no number."""
    week = site_weeks.between(db, site.id, week_start, week_start).get(week_start)
    is_over = week_start < site.slot.current_week(service.clock.now())
    return week.advice if week and week.advice.outcome and not is_over else None


def _digest(site: Organization, advice: Advice) -> str | None:
    """Identify the channel and what is asked of the staff, whatever the language and the operator's wording."""
    asked = StaffNotice(site.name, advice, "en", "").say.asked
    return f"{site.channel} {hashlib.sha256(repr(asked).encode()).hexdigest()[:32]}" if asked else None


def _deliver(service: Service, post: Delivery, failing: dict[str, str]) -> None:
    """Send one post and record the result. `failing` has the errors of the channels that this cycle tries no more."""
    channel, owner = posts.channel_of(post.recipient), post.organization_id or 0
    with service.database.write() as db:
        if (site := organizations.by_ids(db, [owner]).get(owner)) is None:
            return
        advice = _advice_in_force(service, db, site, date.fromisoformat((post.payload or {})["week"]))
        if advice is None or site.channel != channel or channel not in service.settings.channels:
            return outbox.expire(db, post, service.clock.now())
    try:
        if channel in failing:
            raise chat.NotPosted(failing[channel])
        chat.post(service.settings.channels[channel], _text(service, site, advice))
    except chat.NotPosted as error:
        failing[channel] = str(error)
        _record_failure(service, post, error)
    else:
        with service.database.write() as db:
            posts.mark_sent(db, post, _digest(site, advice), service.clock.now())


def _text(service: Service, site: Organization, advice: Advice) -> str:
    try:
        notice = StaffNotice(site.name, advice, or_english(site.language, "staff"), service.settings.templates).text()
    except Exception as error:  # an operator's template can raise anything
        log.debug("composing failed", exc_info=True)
        raise chat.NotPosted(f"it could not be composed: {template_fault(error)}") from None
    link = service.settings.base_url and service.links.lasting_urls(site)["staff"]
    return f"{chat.as_plain_text(notice)}\n{link}".strip()


def _record_failure(service: Service, post: Delivery, error: chat.NotPosted) -> None:
    now, may_have_arrived = service.clock.now(), isinstance(error, chat.NotConfirmed)
    with service.database.write() as db:
        if may_have_arrived and post.unconfirmed + 1 >= _MOST_UNCONFIRMED:
            return outbox.give_up(db, post, now, MailFailure(str(error)))
        outbox.defer(db, post, now, MailFailure(str(error)))
        if may_have_arrived:
            outbox.note_unconfirmed(db, post, now)
