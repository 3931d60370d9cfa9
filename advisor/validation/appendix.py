"""The paper's appendix: Eq. 7 against simulated agents, with nobody tested."""

from typing import Any

import numpy as np

from advisor.model.profile import Profile
from advisor.model.wave.paper import infection_curve
from advisor.model.wave.simulation import untested_curve

EMPLOYEES, DAYS = 150, 29
PAPER_ERRORS = {0.05: 0.056, 0.10: 0.038, 0.15: 0.027}  # by βu
# Contacts, people present, people vaccinated. The paper shows its six only in figures, so these are our choice.
SETTINGS = ((10, 150, 0), (10, 75, 75), (15, 105, 75), (15, 150, 120), (20, 75, 45), (5, 120, 75))


def comparisons(outbreaks: int, seed: int) -> list[dict[str, Any]]:
    rows = []
    for contacts, present, vaccinated in SETTINGS:
        for beta in PAPER_ERRORS:
            profile = Profile(
                employees=EMPLOYEES,
                contacts=contacts,
                vaccinated=vaccinated / EMPLOYEES,
                beta=beta,
                vaccine_effect=0.85,
            )
            formula = infection_curve(profile, present, DAYS)
            agents = untested_curve(profile, present, DAYS, outbreaks, seed)
            rows.append(
                {
                    "contacts": contacts,
                    "present": present,
                    "vaccinated": vaccinated,
                    "beta": beta,
                    "error": float(np.abs(formula[1:] / agents[1:] - 1).mean()),
                    "formula": formula.tolist(),
                    "simulated": agents.tolist(),
                }
            )
    return rows


def mean_errors(rows: list[dict[str, Any]]) -> list[dict[str, float]]:
    """Return the mean absolute percentage error for each β, as a share."""
    return [
        {
            "beta": beta,
            "paper": paper,
            "ours": float(np.mean([row["error"] for row in rows if row["beta"] == beta])),
        }
        for beta, paper in PAPER_ERRORS.items()
    ]
