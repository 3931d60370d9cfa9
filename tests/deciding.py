"""The model's decisions and outcomes for one profile, without a service."""

from advisor.model.case import Case
from advisor.model.deciding import decide, outcomes


def decision_of(profile, incidence, steps_before=0):
    return decide([Case(profile, incidence, steps_before)])[0]


def outcome_of(profile, incidence, steps_before=0):
    return outcomes([decision_of(profile, incidence, steps_before)])[0]
