"""From profiles and incidences to decisions and outcomes. Each profile goes to the module of its kind."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TypeVar

from advisor.model.case import Case
from advisor.model.grid import Floats
from advisor.model.kinds.decision import Decision
from advisor.model.kinds.limit import LimitDecision
from advisor.model.kinds.steps import StepsDecision
from advisor.model.kinds.wave import WaveDecision
from advisor.model.methods import risk_curves
from advisor.model.outcome import Outcome
from advisor.model.profile import Kind, Profile

T = TypeVar("T")
KINDS: dict[Kind, type[Decision]] = {"wave": WaveDecision, "limit": LimitDecision, "steps": StepsDecision}


def decide(cases: Sequence[Case], curves: Sequence[Floats] | None = None) -> list[Decision]:
    """Many at once are several times faster than one by one. `curves` are the profiles' own, if they are known."""
    profiles = [case.profile for case in cases]
    known = risk_curves(profiles) if curves is None else curves
    return _by_kind(profiles, lambda kind, places: kind.of([cases[at] for at in places], [known[at] for at in places]))


def outcomes(decisions: Sequence[Decision]) -> list[Outcome]:
    profiles = [decision.front.profile for decision in decisions]
    return _by_kind(profiles, lambda kind, places: kind.whole_outcomes([decisions[at] for at in places]))


def _by_kind(profiles: Sequence[Profile], work: Callable[[type[Decision], list[int]], Sequence[T]]) -> list[T]:
    """Calls `work` with each kind and the places of its profiles, and puts the results in the profiles' order."""
    places_by_kind = defaultdict(list)
    for place, profile in enumerate(profiles):
        places_by_kind[profile.kind].append(place)
    results: dict[int, T] = {}
    for kind, places in places_by_kind.items():
        results.update(zip(places, work(KINDS[kind], places), strict=True))
    return [results[place] for place in range(len(profiles))]
