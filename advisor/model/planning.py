"""From a risk curve and an incidence to the Pareto front and the recommendation."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from advisor.model.grid import Floats, Ints
from advisor.model.profile import INCIDENCE, PER, Domain, Profile
from advisor.model.risk import risk_curves

COMPLETE_FRONT = 2001  # points; a longer front is thinned in JSON
TARGET = Domain((0, 2), share=True)
_ROUNDING = 1 + 1e-12  # a risk that equals its limit is within it


@dataclass(frozen=True)
class Point:
    """One occupancy and what follows from it."""

    present: int
    occupancy: float
    productivity: float
    risk_ratio: float
    infections: float


@dataclass(frozen=True, eq=False)
class Plan:
    """The answer for one profile at one incidence."""

    profile: Profile
    incidence: float
    staff_incidence: float
    rho: float
    background_present: int
    recommended_present: int
    limited_by: str
    budget: float
    risk_curve: Floats = field(repr=False)
    front_present: Ints = field(repr=False)

    @property
    def recommended(self) -> Point:
        return self.at(self.recommended_present)

    def at(self, present: int) -> Point:
        """The point for any number present, on the front or not."""
        n = self.profile.employees
        present = Domain((0, n), whole=True).checked("present", present)
        risk = float(self.risk_curve[present])
        ill = min(self.staff_incidence / PER * risk, 1.0)
        return Point(present, present / n, _output(self.profile, present) * (1 - ill), risk, n * ill)

    def front(self, most: int | None = None) -> list[Point]:
        """The Pareto front, whole or thinned to about `most` points."""
        return [Point(**row) for row in self._front_rows(most)]

    def reaching(self, productivity: float) -> Point | None:
        """The least risky point of the front with at least this productivity, if there is one."""
        wanted = TARGET.checked("target_productivity", productivity)
        reached = self.columns(self.front_present)["productivity"] * _ROUNDING
        index = reached.searchsorted(wanted)
        return self.at(int(self.front_present[index])) if index < len(reached) else None

    def as_dict(self, keep: Iterable[int] = ()) -> dict[str, Any]:
        """The JSON of `advisor plan`. `keep` names further points that thinning must spare."""
        point = self.recommended
        return {
            "employees": self.profile.employees,
            "incidence": self.incidence,
            "staff_incidence": self.staff_incidence,
            "rho": self.rho,
            "background_present": self.background_present,
            "recommended_present": self.recommended_present,
            "productivity": point.productivity,
            "risk_ratio": point.risk_ratio,
            "infections": point.infections,
            "limited_by": self.limited_by,
            "front": self._front_rows(COMPLETE_FRONT, keep),
        }

    def columns(self, present: Ints) -> dict[str, Floats]:
        """The fields of `Point` for many occupancies at once."""
        n, risk = self.profile.employees, self.risk_curve[present]
        ill = np.minimum(self.staff_incidence / PER * risk, 1.0)
        return {
            "occupancy": present / n,
            "productivity": _output(self.profile, present) * (1 - ill),
            "risk_ratio": risk,
            "infections": n * ill,
        }

    def choices(self) -> list[int]:
        """Up to five points of the front: the recommendation, the background-risk occupancy, and a spread."""
        front = self.front_present
        chosen = {self.recommended_present}
        if self.background_present in front:
            chosen.add(self.background_present)
        chosen.add(int(front[-1]))
        quarters = [int(front[round(part * (len(front) - 1))]) for part in (0.5, 0.75, 0.25, 0)]
        while len(chosen) < 5 and (free := [each for each in quarters if each not in chosen]):
            chosen.add(max(free, key=lambda each: min(abs(each - other) for other in chosen)))
        return sorted(chosen)

    def _front_rows(self, most: int | None, keep: Iterable[int] = ()) -> list[dict[str, Any]]:
        present = self.front_present
        if most is not None and len(present) > most:
            evenly = present[np.linspace(0, len(present) - 1, max(most, 2)).round().astype(np.intp)]
            present = np.union1d(evenly, np.intersect1d(present, [*self.choices(), *keep]))
        columns = [column.tolist() for column in (present, *self.columns(present).values())]
        return [
            {"present": i, "occupancy": o, "productivity": output, "risk_ratio": risk, "infections": cases}
            for i, o, output, risk, cases in zip(*columns, strict=True)
        ]


def plan(profile: Profile, incidence: float) -> Plan:
    """The front and the recommendation at a 7-day incidence per 100,000."""
    return plan_many([profile], [incidence])[0]


def plan_many(profiles: Sequence[Profile], incidences: Sequence[float]) -> list[Plan]:
    """`plan` for each pair, several times faster than one by one."""
    curves = risk_curves(profiles)
    return [plan_on_curve(*each) for each in zip(profiles, incidences, curves, strict=True)]


def plan_on_curve(profile: Profile, incidence: float, risk: Floats) -> Plan:
    """Algorithm 1, then the most productive point whose risk is within the budget."""
    incidence = INCIDENCE.checked("incidence", incidence)
    staff = min(incidence * profile.exposure, PER)
    chance, fewest, most = staff / PER, profile.fewest_present, profile.most_present

    productivity = _output(profile, np.arange(fewest, most + 1))  # Eq. 1
    productivity *= 1 - np.minimum(chance * risk[fewest : most + 1], 1.0)
    better = np.empty(len(productivity), dtype=np.bool_)
    better[0] = True
    np.greater(productivity[1:], np.maximum.accumulate(productivity)[:-1], out=better[1:])
    front = better.nonzero()[0] + fewest

    budget = min(max(staff, profile.risk_floor), _ceiling(profile))
    affordable = _last_within(risk, budget / staff if staff else math.inf)
    recommended = int(front[max(int(front.searchsorted(affordable, "right")) - 1, 0)])

    if affordable < fewest:
        limit = "over_budget"
    elif recommended == profile.employees:
        limit = "nothing"
    elif recommended == most:
        limit = "max_occupancy"
    elif recommended == front[-1]:
        limit = "productivity"
    else:
        limit = "risk_floor" if staff < budget else "risk_ceiling" if staff > budget else "background"

    rho = -math.expm1(profile.employees * math.log1p(-chance)) if chance < 1 else 1.0
    background = _last_within(risk, 1.0)
    return Plan(profile, incidence, staff, rho + 0.0, background, recommended, limit, budget, risk, front)


def steady_range(plan: Plan) -> tuple[float | None, float | None]:
    """The incidences below which more people may come, and above which fewer; None where there is none."""
    profile, chosen = plan.profile, plan.recommended_present
    if profile.home_productivity >= 1 or profile.exposure == 0:
        return None, None
    present = np.arange(profile.fewest_present, profile.most_present + 1)
    risk, output, at = plan.risk_curve[present], _output(profile, present), chosen - profile.fewest_present
    with np.errstate(divide="ignore", invalid="ignore"):
        # The incidence up to which each point is within the budget, and at which its Eq. 1 meets the chosen one's.
        allowed = np.where(risk <= _ROUNDING, _ceiling(profile), profile.risk_floor) / risk
        allowed[risk == 0] = math.inf
        crossing = PER * np.abs((output - output[at]) / (output * risk - output[at] * risk[at]))
    lower = np.minimum(allowed, crossing)[at + 1 :].max(initial=0.0)
    upper = crossing[:at].min(initial=allowed[at]) if at else math.inf
    more, fewer = float(lower) / profile.exposure, float(upper) / profile.exposure
    return (more if 0 < more < PER else None), (fewer if max(upper, fewer) < PER else None)


def _output(profile: Profile, present: Any) -> Any:
    """o + prod·(1 − o), in a form that is exactly constant when prod is 1."""
    home = profile.home_productivity
    return home + (1 - home) / profile.employees * present


def _ceiling(profile: Profile) -> float:
    return math.inf if profile.risk_ceiling is None else profile.risk_ceiling


def _last_within(risk: Floats, limit: float) -> int:
    return int(risk.searchsorted(limit * _ROUNDING, "right")) - 1
