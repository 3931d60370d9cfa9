"""The paper's 15 scenarios and the figures that its text quotes, beside what this model gives."""

from dataclasses import replace
from typing import Any

from advisor.model.plan import Plan, plan
from advisor.model.profile import Profile
from advisor.model.simulation import simulate
from advisor.model.wave.paper import cumulative_infections, infection_curve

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


def trade_off_plans(beta: float) -> dict[int, Plan]:
    """Fig. 3, by days between tests. Its "15% contact rate" is read as 15 contacts; its β is not given."""
    base = Profile(employees=100, home_productivity=0.9, contacts=15, beta=beta)
    return {days: plan(replace(base, test_interval=days), INCIDENCE) for days in (7, 14)}


def claims(plans: dict[str, Plan]) -> list[dict[str, Any]]:
    """Each number in the paper's text that can be checked, and whether it comes out."""
    found = [("background risk ρ", 0.4, plans["a"].rho)]
    for name, (occupancy, productivity) in _QUOTED.items():
        point = plans[name].at(plans[name].background_present)
        found += [(f"{name}: background-risk occupancy", occupancy, point.occupancy)]
        found += [(f"{name}: productivity there", productivity, point.productivity)]
    if reached := plans["b"].reaching(0.7):
        found.append(("b: occupancy for 70% productivity", 0.25, reached.occupancy))
    found.append(("b: risk ρ·R at 25% occupancy", 0.2, plans["b"].rho * plans["b"].at(25).risk_ratio))
    for beta in (0.04, 0.1):
        for (days, trade_off), peak in zip(trade_off_plans(beta).items(), (0.88, 0.65), strict=True):
            found.append(
                (
                    f"Fig. 3: productivity peak, tests every {days} days, β {beta}",
                    peak,
                    trade_off.front()[-1].occupancy,
                )
            )
    return [
        {"claim": claim, "paper": paper, "ours": ours, "matches": abs(paper - ours) <= _READING_ERROR}
        for claim, paper, ours in found
    ]


def growth(scenario: Plan, days: int = 28) -> list[dict[str, Any]]:
    """E(t) of Eq. 5 to 7 and the cumulative infections of Eq. 8 and 9, at three occupancies."""
    curves = {present: infection_curve(scenario.profile, present, days) for present in (50, 75, 100)}
    return [
        {
            "present": present,
            "infected": curve.tolist(),
            "cumulative": cumulative_infections(curve, scenario.profile.employees, scenario.rho).tolist(),
        }
        for present, curve in curves.items()
    ]
