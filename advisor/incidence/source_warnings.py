"""Words the warnings about a source: that it is failing, or that its figure is doubtful."""

from collections.abc import Iterable

from advisor.domain.figure import CREDIBLE_UP_TO, Figure
from advisor.domain.organization import regions_text
from advisor.incidence.context import FetchContext
from advisor.incidence.dormancy import is_silent
from advisor.incidence.fetching import state_of
from advisor.store.observations import SourceState
from fetchers.errors import counted, doubt_in_words


def errors_behind(context: FetchContext, figure: Figure) -> list[str]:
    """Describe the failures of the sources that were tried for a figure, except for dormant ones."""
    chain, today = context.settings.chain(figure.fallback_for or figure.source), context.clock.today()
    if figure.current:
        passed_over = chain[: chain.index(figure.source)]
        chain = [*(name for name in passed_over if not is_silent(state_of(context, name), today)), figure.source]
    return [error for name in chain for error in source_errors(context, name)]


def source_errors(context: FetchContext, name: str) -> list[str]:
    """Describe why a source is failing, or those that it is computed from."""
    states = [state_of(context, input_name) for input_name in context.settings.fetched_for(name)]
    return [f"source {state.name} is failing: {state.error}" for state in states if state and state.error]


def source_doubts(context: FetchContext, figure: Figure) -> list[str]:
    """Return warnings about a figure: newer figures that were held back, and whether it is impossibly high."""
    states = (state_of(context, input_name) for input_name in context.settings.fetched_for(figure.source))
    held_back = [text for state in states if state and (text := doubt_about(state, [figure]))]
    return held_back if figure.credible else [*held_back, not_credible(figure)]


def not_credible(figure: Figure) -> str:
    return (
        f"source {figure.source} is not credible: its incidence for {regions_text(figure.regions)} is "
        f"{figure.incidence:,.0f}, and has been above {CREDIBLE_UP_TO:,} for weeks. "
        "Check the population, the unit and the multiplier, and whether its cases are cumulative"
    )


def doubt_about(state: SourceState, figures: Iterable[Figure]) -> str:
    held = state.summary.get("held", {})
    names = {
        key if figure.official else state.key_of(key): key for figure in figures if held for key, _ in figure.regions
    }
    found = [doubt_in_words(name, held[key]) for key, name in sorted(names.items()) if key in held]
    if not found:
        return ""
    more = f", and more in {counted(len(found) - 1, 'other region')}" * (len(found) > 1)
    return (
        f"source {state.name} has a doubtful figure, which is held back: {found[0]}{more}. Its history contradicts it. "
        f"A later release can confirm it, and `advisor fetch {state.name} --force` accepts it"
    )
