"""A site's curves in one week, and the Pareto front on them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from advisor.model.allowed_values import AllowedValues
from advisor.model.curves import Curves
from advisor.model.grid import Floats, Ints
from advisor.model.illness import Illness
from advisor.model.limits import ROUNDING
from advisor.model.outcome import Point
from advisor.model.profile import Profile
from advisor.model.units import PER, WORKING_DAYS

COMPLETE_FRONT = 2001  # points; a longer front is thinned in JSON
TARGET = AllowedValues((0, 2), share=True)
_LANDMARKS = 5


@dataclass(eq=False, slots=True)
class Front:
    """The curves of one site in one week, each over 0 to all present, without any step."""

    profile: Profile
    illness: Illness
    curves: Curves
    bounds: tuple[int, int]  # the fewest and the most that may be advised
    risk_curve: Floats  # R
    loss_curve: Floats  # working weeks lost for each outside case
    output_curve: Floats  # the work done if nobody fell ill
    productivity_curve: Floats  # the work done (Eq. 1)
    present: Ints  # the numbers of people that lie on the Pareto front
    open_share: float = 1.0  # of the week. It scales the infections and days that are shown, and no decision

    @classmethod
    def of(cls, profile: Profile, illness: Illness, curves: Curves, bounds: tuple[int, int]) -> "Front":
        risk = _weighted(illness.weights.risk_weights, curves.rows)
        loss = _weighted(illness.weights.loss_weights, curves.rows)
        output = output_curve(profile, curves)
        productivity = total_productivity(output, illness.staff_incidence, loss)
        fewest, most = bounds
        present = fewest + pareto_front(productivity[fewest : most + 1])
        return cls(profile, illness, curves, bounds, risk, loss, output, productivity, present)

    @classmethod
    def unpacked(cls, profile: Profile, illness: Illness, packed: bytes, bounds: tuple[int, int]) -> "Front":
        array = np.frombuffer(packed, "<f8").reshape(-1, profile.employees + 1)
        return cls.of(profile, illness, Curves.from_array(profile, array), bounds)

    @property
    def packed_curves(self) -> bytes:
        return self.curves.as_array().astype("<f8", copy=False).tobytes()

    @property
    def background_present(self) -> int:
        return background_risk_occupancy(self.risk_curve)

    def at(self, present: int) -> Point:
        """Return the point for any number present, on the front or not."""
        employees, risk = self.profile.employees, float(self.risk_curve[present])
        infections = self.open_share * employees * min(self.illness.staff_incidence / PER * risk, 1.0)
        return Point(present, present / employees, float(self.productivity_curve[present]), risk, infections)

    def columns(self, present: Ints) -> dict[str, Floats]:
        """Return the fields of `Point` as arrays, for many numbers present at once."""
        employees, risk = self.profile.employees, self.risk_curve[present]
        return {
            "occupancy": present / employees,
            "productivity": self.productivity_curve[present],
            "risk_ratio": risk,
            "infections": self.open_share * employees * np.minimum(self.illness.staff_incidence / PER * risk, 1.0),
        }

    def sick_days(self, present: int) -> float:
        """Return the week's sick days from illness caught at work."""
        weeks_lost = min(self.illness.staff_incidence / PER * float(self.loss_curve[present]), 1.0)
        return self._person_days * weeks_lost

    def working_days_lost(self, present: int, against: int) -> float:
        """Return the working days lost in a week by working from home. It is negative if more gets done at home."""
        return self._person_days * float(self.output_curve[against] - self.output_curve[present])

    def net_working_days_lost(self, present: int, against: int) -> float:
        """Return the working days lost in a week, after the work that fewer infections save. Negative for a gain."""
        lost_share = float(self.productivity_curve[against] - self.productivity_curve[present])
        return self._person_days * lost_share

    @property
    def _person_days(self) -> float:
        return self.open_share * WORKING_DAYS * self.profile.employees

    def allocation(self, present: int) -> list[int]:
        """Return how many of those present belong to each department."""
        return self.curves.allocation(present, len(self.profile.departments))

    def reaching(self, productivity: float) -> Point | None:
        """Return the least risky point of the front with at least this productivity, if there is one."""
        wanted = TARGET.checked("target_productivity", productivity)
        index = (self.productivity_curve[self.present] * ROUNDING).searchsorted(wanted)
        return self.at(int(self.present[index])) if index < len(self.present) else None

    def landmarks(self, recommended: int) -> list[int]:
        """Return up to five numbers present: the recommendation, the background-risk occupancy, and some spread out."""
        chosen = {recommended, int(self.present[-1])}
        if self.background_present in self.present:
            chosen.add(self.background_present)
        quarters = [int(self.present[round(part * (len(self.present) - 1))]) for part in (0.5, 0.75, 0.25, 0)]
        while len(chosen) < _LANDMARKS and (free := [present for present in quarters if present not in chosen]):
            chosen.add(max(free, key=lambda present: min(abs(present - other) for other in chosen)))
        return sorted(chosen)

    def thinned(self, points: int, keep: Iterable[int]) -> Ints:
        """Return evenly spaced numbers present on the front, together with those of `keep` that lie on it."""
        positions = np.linspace(0, len(self.present) - 1, max(points, 2)).round().astype(np.intp)
        kept = [present for present in keep if present in self.present]
        return np.array(sorted({*self.present[positions].tolist(), *kept}))

    def rows(
        self, recommended: int, keep: Iterable[int] = (), most: int | None = COMPLETE_FRONT
    ) -> list[dict[str, Any]]:
        """Return the points as JSON.

        If there are more than `most`, they are thinned, but the landmarks and `keep` stay.
        """
        present = self.present
        if most is not None and len(present) > most:
            present = self.thinned(most, [*self.landmarks(recommended), *keep])
        columns = [column.tolist() for column in (present, *self.columns(present).values())]
        return [
            {"present": people, "occupancy": share, "productivity": work, "risk_ratio": risk, "infections": cases}
            for people, share, work, risk, cases in zip(*columns, strict=True)
        ]


def background_risk_occupancy(risk_ratios: Floats) -> int:
    """Return the largest number of people on site at which work is no riskier than everyday life, R ≤ 1.

    R comes from Eq. 5 to 7 and Eq. 10, and never falls. The paper defines this occupancy in section 4.
    """
    return int(risk_ratios.searchsorted(ROUNDING, "right")) - 1


def total_productivity(output: Floats, staff_incidence: float | Floats, loss: Floats) -> Floats:
    """Return the productivity of Eq. 1: the output of a healthy staff, less the share that illness takes."""
    productivity: Floats = np.maximum(1 - staff_incidence / PER * loss, 0.0)
    productivity *= output
    return productivity


def pareto_front(productivity: Floats) -> Ints:
    """Return the indexes whose productivity is higher than at all lower indexes (Algorithm 1)."""
    better = np.empty(len(productivity), dtype=np.bool_)
    better[0] = True
    np.greater(productivity[1:], np.maximum.accumulate(productivity)[:-1], out=better[1:])
    return better.nonzero()[0]


def output_curve(profile: Profile, curves: Curves) -> Floats:
    """Return the work done at each number present if nobody fell ill.

    It is exactly constant if home is as productive.
    """
    home = profile.group_home_productivity
    if curves.return_order is None:
        return home[0] + (1 - home[0]) / profile.employees * np.arange(profile.employees + 1.0)
    all_at_home = np.dot(home, [department.employees for department in profile.departments])
    gains = (1 - np.array(home))[curves.return_order]
    output: Floats = np.concatenate([[all_at_home], gains]).cumsum() / profile.employees
    return output


def _weighted(weights: Sequence[float], rows: Floats) -> Floats:
    total: Floats = rows[0] if weights == (1.0,) else np.dot(weights, rows[: len(weights)])
    return total
