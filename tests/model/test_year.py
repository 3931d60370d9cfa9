import random

import pytest

from advisor import Department, Profile, plan
from advisor.model.deciding import KINDS
from advisor.model.everyday.diseases import DISEASES
from advisor.model.methods import risk_curves
from advisor.model.year import year_of


@pytest.mark.parametrize("seed", range(80))
def test_a_batched_year_equals_its_weeks_computed_singly(seed):
    rng = random.Random(seed)
    preset = rng.choice(["everyday", "everyday", "paper", "pandemic"])
    fields = {
        "employees": rng.choice([1, 8, 120, 30_000]),
        "home_productivity": rng.choice([0.6, 0.95, 0.995, 1, 1.1]),
        "max_occupancy": rng.choice([1, 1, 0.75]),
        "vaccinated": rng.random(),
        "regional_vaccinated": rng.choice([None, 0.9]),
    }
    if fields["employees"] == 120:
        fields["min_occupancy"] = rng.choice([0, 0.6])
        if preset == "everyday":
            fields["departments"] = [
                Department(name="A", employees=50, home_productivity=0.8),
                Department(name="B", employees=70),
            ]
    profile = Profile.from_preset(preset, **fields)
    weeks = [{name: rng.choice([0, 30, 300, 3000, 30_000]) * rng.random() for name in DISEASES} for _ in range(20)]
    plans = [plan(profile, week) for week in weeks]

    def cost(planned, present):
        return planned.sick_days(present) if preset == "everyday" else planned.at(present).infections

    kind = KINDS[profile.kind]
    year = year_of(kind, profile, risk_curves([profile])[0], [kind.illness_of(profile, week) for week in weeks])
    assert year.announced == [plan.announced_present for plan in plans]
    assert year.cost == pytest.approx(sum(cost(plan, plan.announced_present) for plan in plans))
    assert year.cost_with_everybody == pytest.approx(sum(cost(plan, profile.most_present) for plan in plans))
