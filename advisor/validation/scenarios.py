"""The paper's 15 scenarios and the figures that its text quotes, beside what this model gives."""

from dataclasses import replace
from typing import Any

import numpy as np

from advisor.model.curves import Curves
from advisor.model.front import output_curve, total_productivity
from advisor.model.grid import Floats, Grid
from advisor.model.plan import Plan, plan
from advisor.model.profile import Profile
from advisor.model.simulation import simulate
from advisor.model.units import PER
from advisor.model.wave.paper import cumulative_infections, infection_curve, risk_ratios

INCIDENCE = 500
# Days between tests, productivity at home, share vaccinated, contacts, β: the paper's Table 2.
_TABLE = {
    "a": (7, 0.6, 0.5, "low", 0.04),
    "b": (7, 0.6, 0.8, "low", 0.04),
    "c": (14, 0.9, 0.5, "low", 0.04),
    "d": (14, 0.6, 0.8, "low", 0.04),
    "e": (7, 0.9, 0.5, "high", 0.04),
    "f": (14, 0.6, 0.5, "high", 0.04),
    "g": (14, 0.9, 0.5, "high", 0.04),
    "h": (7, 0.9, 0.5, "low", 0.1),
    "i": (7, 0.9, 0.8, "low", 0.1),
    "j": (14, 0.6, 0.5, "low", 0.1),
    "k": (14, 0.9, 0.8, "low", 0.1),
    "l": (7, 0.6, 0.8, "high", 0.1),
    "m": (14, 0.9, 0.5, "high", 0.1),
    "n": (14, 0.6, 0.8, "high", 0.1),
    "o": (14, 0.9, 0.8, "high", 0.1),
}
_QUOTED = {
    "a": (0.64, 0.85),
    "l": (0.54, 0.81),
    "n": (0.46, 0.78),
    "o": (0.46, 0.94),
}  # occupancy, productivity
_READING_ERROR = 0.0101  # the paper reads its values off charts, to a percent
_FIGURE_3 = "Fig. 3"
FIGURE_3_PEAKS = {7: 0.88, 14: 0.65}  # the paper's most productive occupancy, by days between tests
FIGURE_3_CAVEAT = (
    "Fig. 3 is read as one outbreak that is certain to arrive, with β 0.10 and contacts with 15% of those on site. "
    "That is one of 96 readings that were tried, so its closeness is weak evidence."
)


def scenario_plans() -> dict[str, Plan]:
    return {
        name: plan(
            Profile(
                employees=100,
                test_interval=days,
                home_productivity=home,
                vaccinated=rate,
                contacts=contacts,
                beta=beta,
            ),
            INCIDENCE,
        )
        for name, (days, home, rate, contacts, beta) in _TABLE.items()
    }


def scenarios(plans: dict[str, Plan], outbreaks: int, seed: int) -> list[dict[str, Any]]:
    rows = []
    for name, scenario in plans.items():
        simulated = simulate(scenario.profile, scenario.background_present, outbreaks=outbreaks, seed=seed)
        occupancy, productivity = _QUOTED.get(name, (None, None))
        rows.append(
            {
                "scenario": name,
                "paper_occupancy": occupancy,
                "paper_productivity": productivity,
                "background_present": scenario.background_present,
                "productivity": scenario.at(scenario.background_present).productivity,
                "simulated_risk_ratio": simulated.risk_ratio,
                "standard_error": simulated.standard_error,
                "refined_background_present": plan(
                    replace(scenario.profile, method="refined"), INCIDENCE
                ).background_present,
            }
        )
    return rows


def single_outbreak(test_interval: int) -> dict[str, Floats]:
    """Return the curves of Fig. 3, the infections and the productivity for 0 to 100 people on site.

    The paper gives neither β nor an incidence for that figure. We read it as one outbreak that is certain to arrive,
    so that N = R, with β = 0.10, and with its "15% contact rate" as 15% of the people on site.
    """
    profile = Profile(employees=100, home_productivity=0.9, beta=0.1, test_interval=test_interval)
    grid = Grid([profile])
    grid.contacts = 0.15 * grid.present
    infections = np.maximum.accumulate(risk_ratios(grid))
    one_case = PER / profile.employees  # as an incidence
    productivity = total_productivity(output_curve(profile, Curves(infections)), one_case, infections)
    return {"infections": infections, "productivity": productivity}


def claims(plans: dict[str, Plan]) -> list[dict[str, Any]]:
    """Return each number in the paper's text that can be checked, and whether this model reproduces it."""
    found = [("background risk ρ", 0.4, plans["a"].rho)]
    for name, (occupancy, productivity) in _QUOTED.items():
        point = plans[name].at(plans[name].background_present)
        found += [(f"{name}: background-risk occupancy", occupancy, point.occupancy)]
        found += [(f"{name}: productivity there", productivity, point.productivity)]
    if reached := plans["b"].reaching(0.7):
        found.append(("b: occupancy for 70% productivity", 0.25, reached.occupancy))
    found.append(("b: risk ρ·R at 25% occupancy", 0.2, plans["b"].rho * plans["b"].at(25).risk_ratio))
    for days, peak in FIGURE_3_PEAKS.items():
        occupancy = int(single_outbreak(days)["productivity"].argmax()) / 100
        found.append((f"{_FIGURE_3}: productivity peak, tests every {days} days", peak, occupancy))
    return [
        {
            "claim": claim,
            "paper": paper,
            "ours": ours,
            "matches": abs(paper - ours) <= _READING_ERROR,
            "caveat": FIGURE_3_CAVEAT if claim.startswith(_FIGURE_3) else None,
        }
        for claim, paper, ours in found
    ]


def growth(scenario: Plan, days: int = 28) -> list[dict[str, Any]]:
    """Return E(t) of Eq. 5 to 7 and the cumulative infections of Eq. 8 and 9, at three occupancies."""
    curves = {present: infection_curve(scenario.profile, present, days) for present in (50, 75, 100)}
    return [
        {
            "present": present,
            "infected": curve.tolist(),
            "cumulative": cumulative_infections(curve, scenario.profile.employees, scenario.rho).tolist(),
        }
        for present, curve in curves.items()
    ]
