"""Finds the sources that are needed, and refreshes them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date

from advisor.domain.organization import Regions
from advisor.domain.weeks import Slot
from advisor.incidence.context import FetchContext
from advisor.incidence.fetching import Fetched, fetch_if_due, is_resting
from advisor.store import schedule

Need = tuple[str, Regions, date]  # a source, regions, and today's date there


def needs_of_organizations(context: FetchContext, at_their_slot: bool = False) -> set[Need]:
    now = context.clock.now()
    with context.database.read() as db:
        needs = schedule.needs(db, now if at_their_slot else None)
    today = {zone: Slot(timezone=zone).today(now) for zone in {zone for _, _, zone in needs}}
    return {(source, regions, today[zone]) for source, regions, zone in needs}


def refresh(
    context: FetchContext, needs: Iterable[Need], wait: bool = True, skip: Collection[str] = (), advising: bool = False
) -> list[Fetched]:
    """Fetch each needed source that is due. Fetch its fallback only if there is still no current figure."""
    fetched = []
    for sources in sources_in_rounds(context, needs):
        for name, own_needs in sources.items():
            if not (name in skip or context.stopping.is_set() or _can_wait(context, name, own_needs)):
                since = min(today for _, _, today in own_needs)
                fetched.append(fetch_if_due(context, name, wait, advising, since))
    return [result for result in fetched if result]


def sources_in_rounds(context: FetchContext, needs: Iterable[Need]) -> Iterator[dict[str, list[Need]]]:
    """Yield the needed sources, then the fallbacks of those without a current figure, then theirs, and so on.

    The caller fetches each round before it asks for the next. No source is yielded twice.
    """
    seen: set[str] = set()
    open_needs = [(need, chain) for need in needs if (chain := context.settings.chain(need[0]))]
    while open_needs:
        needs_by_source = defaultdict(list)
        for need, chain in open_needs:
            for name in context.settings.fetched_for(chain[0]):
                needs_by_source[name].append(need)
        yield {name: needs_by_source[name] for name in sorted(needs_by_source.keys() - seen)}
        seen.update(needs_by_source)
        if open_needs := [(need, chain) for need, chain in open_needs if chain[1:]]:
            figures = context.figures()
            open_needs = [
                ((source, regions, today), chain[1:])
                for (source, regions, today), chain in open_needs
                if not figures.of(source, chain[0], regions, today).current
            ]


def _can_wait(context: FetchContext, name: str, needs: list[Need]) -> bool:
    """Return whether the source is dormant and has already been tried today."""
    if not (context.settings.sources[name].fallback and is_resting(context, name)):
        return False
    figures = context.figures()
    return all(figures.tried(*need)[-1].current for need in needs)
