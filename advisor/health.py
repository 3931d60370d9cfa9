"""What needs attention: the same findings for `status`, the operator's mail, the admin page and the metrics."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection

from advisor.domain.figure import Figure
from advisor.domain.findings import Finding, Health, SourceHealth
from advisor.errors import MailFailure
from advisor.incidence.fetching import doubt_about, not_credible
from advisor.incidence.lookup import FigureLookup
from advisor.incidence.needs import Need, needs_of_organizations
from advisor.incidence.school_holidays import calendar_end
from advisor.model.everyday.indicator import MAX_AGE
from advisor.service import Service
from advisor.settings.schema import Settings
from advisor.store import clock_readings, damage, deliveries, observations, organizations, outbox, schedule
from advisor.store.clock_readings import Readings
from fetchers.feeds import Feed

_STUCK_AFTER = timedelta(hours=1)
_CALENDAR_AHEAD = timedelta(days=183)


class _Asked(NamedTuple):
    """A figure that some organization needs."""

    figure: Figure
    today: date
    covered: bool  # by a fallback
    part_of: str = ""  # the computed source that it is an input of
    optional: bool = False  # that source does without it


def check_health(service: Service) -> Health:
    now, settings = service.clock.now(), service.settings
    figures, needs = service.shared_figures(), needs_of_organizations(service.fetching)
    of_sources = service.health_of_sources.get((figures, needs), lambda: _of_sources(service, figures, needs))
    with service.database.read() as db:
        others = [*_slots(db, now), *_damage(db), *_mail(db, now), *legal_findings(settings)]
        if (readings := clock_readings.read(db)).contradict(now):
            others.insert(0, clock_finding(readings, now))
    return Health(of_sources.sources, [*of_sources.findings, *others])


def _of_sources(service: Service, figures: FigureLookup, needs: set[Need]) -> Health:
    settings = service.settings
    asked: dict[str, list[_Asked]] = defaultdict(list)
    findings = {}
    for source, regions, today in sorted(needs):
        if source not in settings.sources:
            findings[source] = Finding(
                f"source {source}",
                f"source {source} is in use, but not in the settings",
                kind="unknown",
                values={"source": source},
            )
        tried = figures.tried(source, regions, today)
        if tried and (used := tried[-1]).current and not figures.is_credible(used):
            findings[f"credible {used.source}"] = Finding(
                f"source {used.source} incredible",
                not_credible(used),
                problem=False,
                kind="incredible",
                values={"source": used.source},
            )
        for figure in tried:
            covered = figure is not tried[-1] and tried[-1].current
            asked[figure.source].append(_Asked(figure, today, covered))
            if settings.sources[figure.source].feed.inputs:
                for at, part in enumerate(figures.inputs(figure.source, today)):
                    asked[part.source].append(_Asked(part, today, covered, figure.source, optional=at > 0))
    with service.database.read() as db:
        sources: dict[str, SourceHealth] = {}
        for name in sorted(asked, key=lambda name: bool(settings.sources[name].feed.inputs)):
            feed, first = settings.sources[name].feed, settings.fetched_for(name)[0]
            health, finding = (
                _computed(name, asked[name], sources[first]) if feed.inputs else _source(db, name, asked[name], feed)
            )
            sources[name] = health
            if finding:
                findings[name] = finding
            state = None if feed.inputs else observations.source_state(db, name)
            if state and (doubt := doubt_about(state, (use.figure for use in asked[name]))):
                findings[f"doubt {name}"] = Finding(
                    f"source {name} doubtful", doubt, problem=False, kind="doubtful", values={"source": name}
                )
            if health.warnings:
                text = f"source {name}, in its last release: {'; '.join(health.warnings[:3])}"
                findings[f"rows {name}"] = Finding(f"rows {name}", text, False, False, "rows", {"source": name})
    return Health([sources[name] for name in sorted(sources)], list(findings.values()))


def _source(db: Connection, name: str, asked: list[_Asked], feed: Feed) -> tuple[SourceHealth, Finding | None]:
    state = observations.source_state(db, name)
    newest = max((use.figure.day for use in asked if use.figure.day), default=None)
    if state is None:
        return SourceHealth(name, "waiting", newest, None, None), None
    stale = [use for use in asked if not use.figure.current]
    label = "failing" if state.error else "stale" if stale else "ok"
    health = SourceHealth(name, label, newest, state.fetched_at, state.error, state.summary.get("warnings", ()))
    published = date.fromordinal(state.summary.get("last_day", 1))
    if label == "stale" and feed.regions == "places" and (stale[0].today - published).days <= MAX_AGE:
        regions = _some(sorted({_region_in_words(use.figure) for use in stale}))
        text = f"source {name} is up to date, but gives no level for {regions}"
        finding = Finding(
            f"source {name} {regions}", text, False, kind="gap", values={"source": name, "regions": regions}
        )
        return replace(health, state="ok"), finding
    if label == "ok":
        return health, None
    parts = [f"is failing: {state.error}"] if state.error else []
    last = max((use.figure.day for use in stale if use.figure.day), default=None)
    if stale:
        regions = _some(sorted({_region_in_words(use.figure) for use in stale}))
        parts.append(f"is stale, with no current figure for {regions}" + (f" since {last}" if last else ""))
    covered = all(use.covered for use in (asked if state.error else stale))
    needed_by = next((f", an input of {use.part_of}," for use in asked if use.part_of), "")
    text = f"source {name}{needed_by} {'; it '.join(parts)}" + ("; its fallback stands in" if covered else "")
    # It is news to the operator when a failing source begins to cost organizations their advice.
    costly = any(not (use.covered or use.optional) for use in stale)
    finding = Finding(
        f"source {name}{' stale' * costly}", text, not covered, kind=label, values={"source": name, "covered": covered}
    )
    if not state.error:
        if last and all((use.today - last).days <= feed.pause_days for use in stale):
            text += "; its publisher pauses at times"
            finding = Finding(f"source {name} paused", text, False, False, "paused", {"source": name})
        elif not (costly or covered):
            finding = replace(finding, text=f"{text}; the estimate goes on without it", problem=False)
    return replace(health, covered=covered), finding


def _computed(name: str, asked: list[_Asked], survey: SourceHealth) -> tuple[SourceHealth, Finding | None]:
    """The health of a computed source is that of its first input, whose own finding names the trouble."""
    health = replace(survey, name=name, error=None, warnings=())
    stale = [use for use in asked if not use.figure.current]
    if survey.state == "waiting" or not stale:
        return replace(health, state="waiting" if stale else "ok"), None
    text = f"source {name} has no estimate: {survey.name} lacks this season in earlier years"
    covered = all(use.covered for use in stale)
    finding = Finding(
        f"source {name} stale", text, not covered, kind="stale", values={"source": name, "covered": covered}
    )
    return replace(health, state="stale"), finding if survey.state == "ok" else None


def clock_finding(readings: Readings, now: datetime) -> Finding:
    text = (
        f"the clock has gone back: it says {now:%Y-%m-%d}, but a cycle ran on {readings.confirmed:%Y-%m-%d}. "
        "Cycles do nothing until it is corrected, or has run on for 14 hours. "
        "If it is right, `advisor retry` ends the wait"
    )
    return Finding("clock", text, kind="clock")


def _slots(db: Connection, now: datetime) -> Iterator[Finding]:
    if names := schedule.overdue(db, now - organizations.SLOT_GRACE):
        text = f"missed slot: no advice yet for {_some(names)}; is cron or the daemon running?"
        yield Finding("slots", text, kind="slots", values={"count": len(names)})


def _damage(db: Connection) -> Iterator[Finding]:
    for which, reason in schedule.in_trouble(db):
        yield Finding(f"trouble {which}", reason, kind="trouble", values={"reason": reason})
    for week in damage.unacknowledged(db):
        text = (
            f'the advice of "{week.name}" for the week of {week.week_start} was damaged ({week.cause}), and is kept '
            "in the table damaged_advice. Any edit of that organization ends this warning"
        )
        values = {"name": week.name, "week_start": week.week_start}
        yield Finding(f"damaged {week.id}", text, problem=False, kind="damaged", values=values)


def _mail(db: Connection, now: datetime) -> Iterator[Finding]:
    backlog = deliveries.backlog(db)
    old = bool(backlog.pending) and now - backlog.since >= _STUCK_AFTER
    last = deliveries.last_sent_at(db) if old else None
    moving = last is not None and abs(now - last) < outbox.LEASE  # a long queue behind a rate limit
    if backlog.troubled or (old and not moving):
        text = f"stuck mail: {backlog.pending} pending since {backlog.since:%Y-%m-%d %H:%M} UTC"
        text += f": {backlog.error}" if backlog.error else ""
        error = backlog.error and MailFailure(backlog.error, backlog.server_reply)
        yield Finding("mail", text, alert=old, kind="stuck", values={"count": backlog.pending, "error": error})
    for row in deliveries.refused(db):
        values = {"address": row.recipient, "error": MailFailure(row.error, row.server_reply)}
        text = f"mail to {row.recipient} will be tried again: {row.error}"
        yield Finding(f"refused {row.id}", text, problem=False, alert=False, kind="refused", values=values)
    for row in deliveries.failed_lately(db, now):
        text = f"mail to {row.recipient} ({row.name or row.kind}) was given up: {row.error}"
        values = {"address": row.recipient, "error": MailFailure(row.error, row.server_reply), "mail": row.kind}
        yield Finding(f"failed {row.id}", text, False, row.name is not None or row.kind == "overview", "failed", values)


def calendar_warnings(service: Service, health: Health) -> list[str]:
    """These are kept out of `check_health`, because an idle cycle must not import the calendar."""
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


def _region_in_words(figure: Figure) -> str:
    from advisor.words.language import language  # only a cycle with something to report loads Babel
    from advisor.words.places import place

    return place(figure.regions, figure.official, language("en"), figure.source)


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
