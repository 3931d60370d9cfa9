"""Computes decisions and outcomes for many cases, each by the module for its kind of advice."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TypeVar

from advisor.model.case import Case
from advisor.model.curves import Curves
from advisor.model.kinds.decision import Decision
from advisor.model.kinds.limit import LimitDecision
from advisor.model.kinds.steps import StepsDecision
from advisor.model.kinds.wave import WaveDecision
from advisor.model.methods import risk_curves
from advisor.model.outcome import Outcome
from advisor.model.profile import Kind, Profile

T = TypeVar("T")
KINDS: dict[Kind, type[Decision]] = {"wave": WaveDecision, "limit": LimitDecision, "steps": StepsDecision}


def decide(cases: Sequence[Case], curves: Sequence[Curves] | None = None) -> list[Decision]:
    """Return a decision for each case. One call with many cases is several times faster than many calls.

    `curves` are the profiles' risk curves, if they are already known.
    """
    profiles = [case.profile for case in cases]
    known = risk_curves(profiles) if curves is None else curves
    return _by_kind(profiles, lambda kind, places: kind.of([cases[at] for at in places], [known[at] for at in places]))


def outcomes(decisions: Sequence[Decision]) -> list[Outcome]:
    profiles = [decision.front.profile for decision in decisions]
    return _by_kind(profiles, lambda kind, places: kind.whole_outcomes([decisions[at] for at in places]))


def _by_kind(profiles: Sequence[Profile], work: Callable[[type[Decision], list[int]], Sequence[T]]) -> list[T]:
    """Call `work` once for each kind of advice with its profiles' indexes, and return the results in order."""
    places_by_kind = defaultdict(list)
    for place, profile in enumerate(profiles):
        places_by_kind[profile.kind].append(place)
    results: dict[int, T] = {}
    for kind, places in places_by_kind.items():
        results.update(zip(places, work(KINDS[kind], places), strict=True))
    return [results[place] for place in range(len(profiles))]
