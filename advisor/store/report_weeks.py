"""Reads stored weeks for a report. It takes the numbers that their mails gave, and decides nothing."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, exists, func, select

from advisor.clock import CLOCK_TOLERANCE
from advisor.domain.advice import Advice
from advisor.domain.season import Period, ReportWeek
from advisor.domain.working_week import MONDAY_TO_FRIDAY, WeekSize
from advisor.model.everyday.diseases import level_number_of
from advisor.store import history
from advisor.store.database import AnyRow, AnySelect
from advisor.store.tables import advice as table
from advisor.store.tables import outbox
from advisor.store.week_format import announced_of

_COLUMNS = table.c[
    "id", "organization_id", "week_start", "state", "incidence", "expected_sick_days", "announced", "details"
]


def newest_week(db: Connection, now: datetime, owner: int | None = None) -> date | None:
    query = select(func.max(table.c.week_start)).where(table.c.created_at <= now + CLOCK_TOLERANCE)
    newest: date | None = db.scalar(query.where(table.c.organization_id == owner) if owner else query)
    return newest


def weeks_of(db: Connection, ids: Sequence[int], period: Period, now: datetime) -> dict[int, list[ReportWeek]]:
    """Return these organizations' weeks in the period, oldest first, except those that were advised in the future."""
    query = select(*_COLUMNS).where(
        table.c.organization_id.in_(ids),
        table.c.week_start.between(*period),
        table.c.created_at <= now + CLOCK_TOLERANCE,
    )
    found, in_a_wave = defaultdict[int, list[ReportWeek]](list), {}
    for row in db.execute(query.order_by(table.c.organization_id, table.c.week_start)):
        try:
            week = _week(row) if row.state == "advice" else ReportWeek(row.week_start, row.state)
        except (ValueError, LookupError, TypeError, AttributeError):  # its JSON is damaged
            week = ReportWeek(row.week_start, "damaged")
        if week.infections_spared is not None and week.is_restricted:
            in_a_wave[row.id] = (row.organization_id, len(found[row.organization_id]))
        found[row.organization_id].append(week)
    for which, advice in history.by_ids(db, list(in_a_wave)).items() if in_a_wave else ():
        owner, at = in_a_wave[which]
        week = found[owner][at]
        found[owner][at] = (
            _with_trade_off(week, advice) if isinstance(advice, Advice) else ReportWeek(week.monday, "damaged")
        )
    for owner, monday in db.execute(_undelivered(ids, period)):
        for at, week in enumerate(found[owner]):
            if week.monday == monday and week.state == "advice":
                found[owner][at] = week.undelivered()
    return found


def _undelivered(ids: Sequence[int], period: Period) -> AnySelect:
    """Select the site and Monday of each week that has had mail, none of which has arrived or is still being tried."""
    other = outbox.alias()
    arrived = (other.c.kind == "advice") & (other.c.status.in_(("sent", "pending")) | (other.c.unconfirmed > 0))
    unsent = (outbox.c.organization_id.in_(ids), outbox.c.status != "sent", table.c.week_start.between(*period))
    weeks = select(table.c.organization_id, table.c.week_start).join_from(
        outbox, table, outbox.c.advice_id == table.c.id
    )
    return weeks.where(*unsent, ~exists().where(other.c.advice_id == table.c.id, arrived)).distinct()


def _week(row: AnyRow) -> ReportWeek:
    told, details = announced_of(row.announced), row.details
    if told is None:
        raise ValueError("the week has no numbers")
    is_restricted, has_days = told.present < told.standing.usual_present, not details.get("level_only")
    saved = cost = spared = None
    if told.steps is not None and has_days:
        saved, cost = details["sick_days_usual"] - details["sick_days"], details["working_days_lost"]
    elif told.steps is None and "sick_days" in details:  # under a limit
        saved, cost = (details["illness_spared"], details["working_days_lost"]) if is_restricted else (0.0, 0.0)
    elif told.steps is None:  # in a wave; a restricted week is completed from its front
        cost = spared = 0.0
    level = told.standing.level
    share = WeekSize.of(details.get("working_week", MONDAY_TO_FRIDAY), details.get("open_days")).open_share
    expected = row.expected_sick_days if has_days else None
    expected, saved, cost = (days and share * days for days in (expected, saved, cost))
    return ReportWeek(
        monday=row.week_start,
        state="advice",
        level=level,
        illness=_level_number(details) if level else row.incidence,
        incidence=row.incidence if has_days and not level else None,
        employees=told.employees,
        present=told.present,
        usual_present=told.standing.usual_present,
        steps=None if told.steps is None else told.steps_to_do,
        expected_sick_days=expected,
        sick_days_saved=saved,
        working_days_lost=cost,
        infections_spared=spared,
        in_shifts=told.standing.in_shifts,
    )


def _level_number(details: dict[str, Any]) -> float:
    """Return the level's number. The first releases stored only the diseases that it follows from."""
    number: float = details.get("level_number") or level_number_of(details["parts"])
    return number


def _with_trade_off(week: ReportWeek, advice: Advice) -> ReportWeek:
    """Read the infections spared and the net cost off the stored front, as the mail does."""
    front, present, usual = advice.front_of_open_days, week.present or 0, week.usual_present or 0
    return week._replace(
        infections_spared=front.at(usual).infections - front.at(present).infections,
        working_days_lost=front.net_working_days_lost(present, usual),
    )
