"""What else the model has to say about a plan: which changes let more people in, and the other method's view."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from advisor.model.planning import Plan, plan_many

_TEST_INTERVALS = (7.0, 3.5, 1.0)
_VACCINATION_RATES = (0.8, 0.95)
_CONTACTS_KEPT = 0.75


@dataclass(frozen=True)
class Change:
    """With `field` set to `value`, the recommendation would be `present`."""

    field: str
    value: Any
    present: int


@dataclass(frozen=True)
class Alternatives:
    levers: tuple[Change, ...]  # best first
    other_method: Change | None  # only where it differs by more than a tenth of the staff

    def as_dict(self) -> dict[str, Any]:
        other = self.other_method
        return {
            "levers": [dict(vars(lever)) for lever in self.levers],
            "other_method": other and {"method": other.value, "recommended_present": other.present},
        }


def alternatives(plans: Sequence[Plan]) -> list[Alternatives]:
    trials = [(plan, name, value) for plan in plans for name, value in _changes_to_try(plan).items()]
    outcomes = plan_many(
        [replace(plan.profile, **{name: value}) for plan, name, value in trials],
        [plan.incidence for plan, _, _ in trials],
    )
    changes: dict[Plan, list[Change]] = {plan: [] for plan in plans}
    for (plan, name, value), outcome in zip(trials, outcomes, strict=True):
        changes[plan].append(Change(name, value, outcome.recommended_present))
    return [_worth_saying(plan, changes[plan]) for plan in plans]


def _changes_to_try(plan: Plan) -> dict[str, Any]:
    """The other method, and the next step that an organization could take on each lever."""
    profile = plan.profile
    changes: dict[str, Any] = {"method": "refined" if profile.method == "paper" else "paper"}
    if plan.recommended_present < profile.most_present:
        contacts = profile.contacts_at(plan.recommended_present)
        fewer = min(round(_CONTACTS_KEPT * contacts), 500)
        changes |= {
            "test_interval": next((days for days in _TEST_INTERVALS if days < profile.test_interval), None),
            "vaccinated": next((rate for rate in _VACCINATION_RATES if rate > profile.vaccinated), None),
            "contacts": fewer if 0 < fewer < round(contacts) else None,
        }
    return {name: value for name, value in changes.items() if value is not None}


def _worth_saying(plan: Plan, changes: list[Change]) -> Alternatives:
    other, *levers = changes
    helpful = [lever for lever in levers if lever.present > plan.recommended_present]
    differs = 10 * abs(other.present - plan.recommended_present) > plan.profile.employees
    return Alternatives(tuple(sorted(helpful, key=lambda lever: -lever.present)), other if differs else None)
