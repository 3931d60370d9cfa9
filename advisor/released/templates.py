"""Supplies what operators' copies of released templates expect, and today's templates no longer use."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from advisor.domain.advice import Answer
from advisor.domain.findings import Health
from advisor.model.outcome import Outcome
from advisor.model.plan import Plan, plan_on
from advisor.model.published import flat, report_of
from advisor.released.say import ReleasedSay


def with_released_names(context: Mapping[str, Any], advice: Answer, overrides: str) -> dict[str, Any]:
    """Add the released names to a mail's context or a page's view, if the operator has templates of their own."""
    if not overrides:
        return dict(context)
    released = ReleasedAdvice(advice)
    names = {name: released for name in ("advice", "answer") if name in context}
    say = ReleasedSay(context["say"], released.plan)
    return {**context, **names, "outcome": released.outcome, "plan": released.plan, "say": say}


class ReleasedAdvice:
    """An advice that also has a plan, and whose outcome also has the flat names."""

    def __init__(self, advice: Answer) -> None:
        self._advice = advice
        self.outcome = advice.outcome and _ReleasedOutcome(advice, advice.outcome)

    @cached_property
    def plan(self) -> Plan | None:
        front, outcome = self._advice.front, self._advice.outcome
        return plan_on(front, outcome.attendance) if front and outcome else None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._advice, "illness_trend" if name == "course" else name)


class _ReleasedOutcome:
    def __init__(self, advice: Answer, outcome: Outcome) -> None:
        self._advice, self._outcome = advice, outcome
        self.steps_taken = outcome.steps_taken or ()

    @cached_property
    def _flat(self) -> dict[str, Any]:
        assert self._advice.front
        attendance = self._outcome.attendance
        derived = {"over_budget": attendance.over_budget, "everybody": attendance.everybody}
        return {**flat(self._outcome), **vars(report_of(self._outcome, self._advice.front)), **derived}

    def __getattr__(self, name: str) -> Any:
        return self._flat[name] if name in self._flat else getattr(self._outcome, name)


def without_dormant_sources(health: Health) -> Health:
    """Leave out dormant sources, because a released admin/overview.html fails on a state that it does not know."""
    return replace(health, sources=[source for source in health.sources if source.state != "dormant"])


def with_legal(html: str, legal: str) -> str:
    """Append the legal lines if the layout has no place for them, as in the first release."""
    if legal in html:
        return html
    before, closing, after = html.rpartition("</body>")
    return before + legal + closing + after if closing else html + legal


def with_form_id(html: str, form_id: str) -> str:
    """Add the id that today's buttons need to a profile's form, if an earlier parts.html has left it out."""
    if not form_id or f' id="{form_id}"' in html:
        return html
    return html.replace('<form method="post" novalidate>', f'<form id="{form_id}" method="post" novalidate>', 1)
