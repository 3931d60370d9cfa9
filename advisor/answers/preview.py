"""The advice that an organization's mail would carry now."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sqlalchemy import Connection

from advisor.cycle.advise import recent_weeks
from advisor.cycle.open_days import open_days
from advisor.cycle.questions import answer_all, question
from advisor.domain.advice import Advice
from advisor.domain.organization import Organization, profile_with
from advisor.errors import ServiceError
from advisor.service import Service
from advisor.store import history
from advisor.store.database import chunks
from advisor.store.this_week import ThisWeek


def stored_advice(service: Service, organization: Organization) -> Advice | None:
    """Return this week's stored advice, or else the latest."""
    with service.database.read() as db:
        return history.latest(db, organization.id, organization.slot.week_start(service.clock.now()))


def unstored_advice(service: Service, organization: Organization, wait: bool = True) -> Advice:
    """Compute the advice that a cycle would give now, without storing it."""
    organization.require_undamaged()
    now = service.clock.now()
    service.refresh(organization.source, organization.regions, organization.slot.today(now), wait)
    with service.database.read() as db:
        weeks = recent_weeks(db, [organization.id], now.date())[organization.id]
    return answer_all([question(organization, service.figures(), now, weeks)])[0]


class NothingToPassOn(ServiceError):
    """The week has no number, so there is no rota or notice for it."""


def advice_to_pass_on(service: Service, organization: Organization, what: str) -> Advice:
    """Return the advice that was mailed. Before the first mail, return the advice that will be mailed."""
    advice = stored_advice(service, organization) or unstored_advice(service, organization)
    if advice.outcome is None:
        cause = "the site is closed" if advice.closed else "it has no current figure"
        raise NothingToPassOn(f"there is no {what} for the week of {advice.week_start}: {cause}")
    return advice


def still_holds(advice: Advice, organization: Organization) -> bool:
    """Return whether the advice was made for the organization's current place, profile and days."""
    figure = advice.figure
    if organization.damaged:
        return False
    same_place = (advice.regions, figure.fallback_for or figure.source) == (organization.regions, organization.source)
    same_profile = advice.profile == profile_with(organization.profile, figure.beta)
    return same_place and same_profile and _has_the_same_days(advice, organization)


def _has_the_same_days(advice: Advice, site: Organization) -> bool:
    monday, country = advice.week_start, advice.figure.country
    then, now = advice.open_days, open_days(site, monday, country)
    if then is None:  # a week of an earlier release, in which every site closed on public holidays
        then = open_days(replace(site, works_on_holidays=False), monday, country)
    return (
        (advice.working_week, advice.holiday_region) == (site.working_week, site.holiday_region)
        and (then, advice.closed) == (now, not now)
        and advice.closed_days in (None, site.closed_days_in(monday))
    )


def with_outdated_advice(
    db: Connection, sites: Sequence[Organization], weeks: Mapping[int, ThisWeek]
) -> list[Organization]:
    """Return the active sites whose advice in `weeks` was made for an earlier place, profile or days.

    A damaged site or week is left out, because it has a warning of its own.
    """
    found = []
    for some in chunks([site for site in sites if site.id in weeks and not (site.paused or site.damaged)]):
        stored = history.by_ids(db, [weeks[site.id].advice_id for site in some])
        for site in some:
            advice = stored.get(weeks[site.id].advice_id)
            if isinstance(advice, Advice) and not still_holds(advice, site):
                found.append(site)
    return found
