"""What needs attention: the same findings for `status`, the operator's mail, the admin page and the metrics."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from sqlalchemy import Connection

from advisor.domain.findings import Finding, Health, some_of
from advisor.errors import MailFailure
from advisor.incidence.needs import needs_of_organizations
from advisor.incidence.school_holidays import calendar_end
from advisor.incidence.source_health import check_sources
from advisor.mail.delivery_rules import is_a_problem
from advisor.service import Service
from advisor.settings.schema import Settings
from advisor.store import (
    clock_readings,
    damage,
    damaged_weeks,
    deliveries,
    last_cycle,
    organizations,
    outbox,
    posts,
    schedule,
)
from advisor.store.clock_readings import Readings
from advisor.store.database import AnyRow

EMPTY_DATABASE = "the database {} is empty: it has no organization. Is it the right one?"
_STUCK_AFTER = timedelta(hours=1)
_LISTED = 20  # single rejections beside a problem that covers them all
_DAEMON_STOPPED_AFTER = timedelta(hours=2)  # twice the longest tick
_CRON_DOUBTED_AFTER = timedelta(hours=26)
_CALENDAR_AHEAD = timedelta(days=183)


def check_health(service: Service, looks_for_damage: bool = False, lists_unreached: bool = False) -> Health:
    """Return all findings. Damaged values are those that the last cycle has found, unless it `looks_for_damage`.

    `lists_unreached` adds the sites that have no mail. That reads every site's week, so a cycle does without.
    """
    now, settings = service.clock.now(), service.settings
    figures, needs = service.shared_figures(), needs_of_organizations(service.fetching)
    of_sources = service.health_of_sources.get((figures, needs), lambda: check_sources(settings, figures, needs))
    with service.database.read() as db:
        damaged = _damage(db, damage.find(db, now) if looks_for_damage else damage.recorded(db))
        others = [*_cycles(db, now), *_slots(db, now), *damaged, *_mail(db, now), *legal_findings(settings)]
        others += _unreached(db, now) if lists_unreached else ()
        others += _channels(db, settings, now)
        if (readings := clock_readings.read(db)).contradict(now):
            others.insert(0, clock_finding(readings, now))
    if trouble := service.database.lack_of_space():
        others.insert(0, Finding("disk", trouble, kind="disk"))
    return replace(of_sources, findings=[*of_sources.findings, *others])


def clock_finding(readings: Readings, now: datetime) -> Finding:
    text = (
        f"the clock has gone back: it says {now:%Y-%m-%d}, but a cycle ran on {readings.confirmed:%Y-%m-%d}. "
        "Cycles do nothing until it is corrected, or has run on for 14 hours. "
        "If it is right, `advisor retry` ends the wait"
    )
    return Finding("clock", text, kind="clock")


def _cycles(db: Connection, now: datetime) -> Iterator[Finding]:
    """Report that cycles have stopped. Under cron it is only a warning, because cron may run only once a week."""
    if (last := last_cycle.read(db)) is None:
        return
    limit = _DAEMON_STOPPED_AFTER if last.by_daemon else _CRON_DOUBTED_AFTER
    if now - last.ended_at < limit:
        return
    if (sent_at := deliveries.last_sent_at(db)) and abs(now - sent_at) < limit:  # a long cycle is still sending
        return
    question = "is the daemon running?" if last.by_daemon else "is cron running?"
    text = f"no cycle has run since {last.ended_at:%Y-%m-%d %H:%M} UTC; {question}"
    yield Finding("cycles", text, last.by_daemon, alert=False, kind="cycles", values={"since": last.ended_at.date()})


def _slots(db: Connection, now: datetime) -> Iterator[Finding]:
    if names := schedule.overdue(db, now - organizations.SLOT_GRACE):
        text = f"missed slot: no advice yet for {some_of(names)}; is cron or the daemon running?"
        yield Finding("slots", text, kind="slots", values={"count": len(names)})


def _damage(db: Connection, problems: damage.Problems) -> Iterator[Finding]:
    for text in dict.fromkeys(problems.values()):
        yield Finding(text, text, kind="damaged_value", values={"reason": text})
    for which, reason in schedule.in_trouble(db):
        yield Finding(f"trouble {which}", reason, kind="trouble", values={"reason": reason})
    for week in damaged_weeks.unacknowledged(db):
        text = (
            f'the advice of "{week.name}" for the week of {week.week_start} was damaged ({week.cause}), and is kept '
            "in the table damaged_advice. Any edit of that organization ends this warning"
        )
        values = {"name": week.name, "week_start": week.week_start}
        yield Finding(f"damaged {week.id}", text, problem=False, kind="damaged", values=values)


def _mail(db: Connection, now: datetime) -> Iterator[Finding]:
    backlog, failed = deliveries.backlog(db), deliveries.failed_lately(db, now)
    rejected = deliveries.waiting(db, held_up=False) if backlog.pending else []
    week = deliveries.of_this_week(db, now, now - _STUCK_AFTER) if rejected or failed else None
    is_stuck = backlog.held_up or _is_not_moving(db, backlog.unseen_since, now) or bool(week and is_a_problem(week))
    if is_stuck:
        example = next(iter([*deliveries.waiting(db, True, most=1), *rejected, *failed]), None)
        yield _stuck_mail(backlog, week.missing if week else 0, example, now)
    for row in rejected[:_LISTED] if is_stuck else rejected:
        values = {"address": row.recipient, "error": MailFailure(row.error, row.server_reply)}
        text = f"mail to {row.recipient} will be tried again: {row.error}"
        alert = row.kind in ("advice", "no_data", "overview") and now - row.created_at >= _STUCK_AFTER and not is_stuck
        yield Finding(f"refused {row.id}", text, problem=False, alert=alert, kind="refused", values=values)
    for row in failed:
        text = f"mail to {row.recipient} ({row.name or row.kind}) was given up: {row.error}"
        values = {"address": row.recipient, "error": MailFailure(row.error, row.server_reply), "mail": row.kind}
        yield Finding(f"failed {row.id}", text, False, row.name is not None or row.kind == "overview", "failed", values)


def _unreached(db: Connection, now: datetime) -> Iterator[Finding]:
    for which, name in deliveries.names_without_mail(db, now):
        text = f"no present recipient of \"{name}\" has this week's mail; its admin's page can send or replace it"
        yield Finding(f"unreached {which}", text, problem=False, alert=False, kind="unreached", values={"name": name})


def _channels(db: Connection, settings: Settings, now: datetime) -> Iterator[Finding]:
    """Warn once of each chat channel that does not get its posts."""
    if not (in_use := posts.channels_in_use(db)):
        return
    causes = {str(name): ("it is not in the settings", True) for name in in_use if name not in settings.channels}
    for post in posts.undelivered(db, now):
        causes.setdefault(posts.channel_of(post.recipient), (post.error, now - post.created_at >= _STUCK_AFTER))
    for channel, (cause, alert) in causes.items():
        text = f"posts do not reach the channel {channel}: {cause}"
        yield Finding(f"channel {channel}", text, False, alert, "channel", {"channel": channel})


def _is_not_moving(db: Connection, untried_since: datetime | None, now: datetime) -> bool:
    """Return whether no cycle has looked at some mail for an hour. A long queue behind a rate limit does move."""
    if untried_since is None or now - untried_since < _STUCK_AFTER:
        return False
    last = deliveries.last_sent_at(db)
    return last is None or abs(now - last) >= outbox.LEASE


def _stuck_mail(backlog: AnyRow, missing: int, example: "AnyRow | None", now: datetime) -> Finding:
    error = MailFailure(example.error, example.server_reply) if example else None
    parts = [f"{backlog.pending} pending since {backlog.since:%Y-%m-%d %H:%M} UTC"] if backlog.pending else []
    if missing:
        parts.append(f"this week's mail has not arrived ({missing} missing), and `advisor retry` sends it again")
    text = f"stuck mail: {'; '.join(parts)}" + (f": {error}" if error else "")
    values = {"count": backlog.pending or missing, "error": error}
    is_old = bool(missing) or now - backlog.since >= _STUCK_AFTER
    return Finding("mail", text, alert=is_old, kind="stuck", values=values)


def calendar_warnings(service: Service, health: Health) -> list[str]:
    """Return warnings about the holiday calendar.

    They are not in `check_health`, as an idle cycle must not import it.
    """
    in_use = (service.settings.sources[source.name] for source in health.sources)
    if not any(source.feed.inputs and source.school_holidays for source in in_use):
        return []
    end, today = calendar_end(), service.clock.today()
    if end - today >= _CALENDAR_AHEAD:
        return []
    state = f"ended on {end}, so the estimate goes on without them" if end < today else f"ends on {end}"
    return [f"the calendar of school holidays {state}; upgrade it with `pip install --upgrade holidays`"]


def legal_findings(settings: Settings) -> Iterator[Finding]:
    if settings.web.signup and (missing := settings.legal.missing):
        text = f"sign-up is open to the public, but [legal] lacks {', '.join(missing)}"
        yield Finding("legal", text, problem=False, alert=False, kind="legal")
