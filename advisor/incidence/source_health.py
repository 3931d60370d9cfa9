"""Checks the sources that organizations need: whether each is current, and what is wrong if not."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from advisor.domain.figure import Figure
from advisor.domain.findings import Finding, Health, SourceHealth, some_of
from advisor.incidence.dormancy import is_silent, silent_since
from advisor.incidence.lookup import FigureLookup
from advisor.incidence.needs import Need
from advisor.incidence.source_warnings import doubt_about, not_credible
from advisor.model.everyday.indicator import MAX_AGE
from advisor.settings.schema import Settings
from advisor.store.observations import SourceState
from fetchers.feeds import Feed


class _Asked(NamedTuple):
    """A figure that at least one organization needs."""

    figure: Figure
    today: date
    covered: bool  # whether a fallback has a current figure
    part_of: str = ""  # the computed source that it is an input of
    optional: bool = False  # whether that source also works without this input


def check_sources(settings: Settings, figures: FigureLookup, needs: set[Need]) -> Health:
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
    sources: dict[str, SourceHealth] = {}
    notices = []
    for name in sorted(asked, key=lambda name: bool(settings.sources[name].feed.inputs)):
        feed, first = settings.sources[name].feed, settings.fetched_for(name)[0]
        state = None if feed.inputs else figures.state_of(name)
        if state and all(use.covered and is_silent(state, use.today) for use in asked[name]):
            sources[name] = SourceHealth(name, "dormant", _newest(asked[name]), state.fetched_at, state.error, (), True)
            notices.append(_dormant_notice(state))
            continue
        health, finding = (
            _computed(name, asked[name], sources[first]) if feed.inputs else _source(name, state, asked[name], feed)
        )
        sources[name] = health
        if finding:
            findings[name] = finding
        if state and (doubt := doubt_about(state, (use.figure for use in asked[name]))):
            findings[f"doubt {name}"] = Finding(
                f"source {name} doubtful", doubt, problem=False, kind="doubtful", values={"source": name}
            )
        if health.warnings:
            text = f"source {name}, in its last release: {'; '.join(health.warnings[:3])}"
            findings[f"rows {name}"] = Finding(f"rows {name}", text, False, False, "rows", {"source": name})
    return Health([sources[name] for name in sorted(sources)], list(findings.values()), notices)


def recovered_sources(health: Health, solved: Collection[str]) -> list[str]:
    """Return the sources that work again. `solved` has the keys of reported findings that have gone."""
    return [
        source.name
        for source in health.sources
        if source.state == "ok"
        and any(f"source {source.name}{ending}" in solved for ending in ("", " stale", " dormant"))
    ]


def _dormant_notice(state: SourceState) -> Finding:
    text = (
        f"source {state.name} has had no current figure since {silent_since(state)}, and seems to have ended. "
        "Its fallback works, so you need not do anything. It is now dormant: it is tried once a day, "
        "and is used again as soon as it has figures"
    )
    return Finding(f"source {state.name} dormant", text, problem=False)


def _newest(asked: list[_Asked]) -> date | None:
    return max((use.figure.day for use in asked if use.figure.day), default=None)


def _source(
    name: str, state: SourceState | None, asked: list[_Asked], feed: Feed
) -> tuple[SourceHealth, Finding | None]:
    newest = _newest(asked)
    if state is None:
        return SourceHealth(name, "waiting", newest, None, None), None
    stale = [use for use in asked if not use.figure.current]
    label = "failing" if state.error else "stale" if stale else "ok"
    health = SourceHealth(name, label, newest, state.fetched_at, state.error, state.summary.get("warnings", ()))
    published = date.fromordinal(state.summary.get("last_day", 1))
    if label == "stale" and feed.regions == "places" and (stale[0].today - published).days <= MAX_AGE:
        regions = some_of(sorted({_region_in_words(use.figure) for use in stale}))
        text = f"source {name} is up to date, but gives no level for {regions}"
        finding = Finding(
            f"source {name} {regions}", text, False, kind="gap", values={"source": name, "regions": regions}
        )
        return replace(health, state="ok"), finding
    if label == "ok":
        return health, None
    parts = [f"is failing: {state.error}"] if state.error else []
    last = _newest(stale)
    if stale:
        regions = some_of(sorted({_region_in_words(use.figure) for use in stale}))
        parts.append(f"is stale, with no current figure for {regions}" + (f" since {last}" if last else ""))
    covered = all(use.covered for use in (asked if state.error else stale))
    needed_by = next((f", an input of {use.part_of}," for use in asked if use.part_of), "")
    text = f"source {name}{needed_by} {'; it '.join(parts)}" + ("; its fallback stands in" if covered else "")
    # The operator is alerted again when a failing source begins to leave organizations without advice.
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
    """Return the health of a computed source, which is that of its first input. The input's finding names the cause."""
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


def _region_in_words(figure: Figure) -> str:
    from advisor.words.language import language  # only a cycle with something to report loads Babel
    from advisor.words.places import place

    return place(figure.regions, figure.official, language("en"), figure.source)
