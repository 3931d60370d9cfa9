"""Handles stored weeks that cannot be read. The contents of such a row are kept in the table `damaged_advice`."""

import json
from collections.abc import Sequence

from sqlalchemy import Connection, insert, select, update

from advisor.store import history, week_format
from advisor.store.damaged_cells import damaged_cells
from advisor.store.database import AnyRow
from advisor.store.stored_values import Unreadable
from advisor.store.tables import advice, curves, damaged_advice, organizations

NOT_CONTENT = ("id", "organization_id", "week_start", "created_at", "revision")


def set_aside(db: Connection, advice_id: int) -> None:
    """Keep a copy of a damaged week, and repair the week as far as possible.

    A bad `announced` column is rebuilt from the other columns. Any other damage empties the row, and the next cycle
    advises the week again if it is the current one.
    """
    this_week = advice.c.id == advice_id
    whole = select(advice, curves.c.risk_ratios).outerjoin(curves).where(this_week, history.NOT_SET_ASIDE)
    if (row := db.execute(whole.with_for_update(of=advice)).first()) is None:
        return  # another worker was first
    content = {column.name: row._mapping[column] for column in advice.c if column.name not in NOT_CONTENT}
    cells = damaged_cells(db, advice, f"id = {advice_id:d}")
    unfit = {cell.column.name: cell.original.hex() for cell in cells if cell.column.name in content}
    mended = dict.fromkeys(content) | {"state": "damaged"}
    try:
        readable = week_format.advice_of(row._mapping, row.risk_ratios)
        if unfit:
            raise Unreadable(f"a value does not fit the column {min(unfit)}")
        mended = {"announced": week_format.announced_as_text(readable.announced)}
        week_format.announced_of(row.announced)
    except Unreadable as error:
        # Only once: a week that is damaged anew each time must not keep the cycle busy.
        if not db.scalar(select(1).where(damaged_advice.c.advice_id == advice_id).limit(1)):
            db.execute(update(organizations).where(organizations.c.id == row.organization_id).values(settled_at=None))
        copy = {"advice_id": advice_id, "cause": str(error), "original": json.dumps(content | unfit, default=str)}
        db.execute(insert(damaged_advice).values(acknowledged=False, **copy))
        db.execute(update(advice).where(this_week).values(mended))


def mend_organization(db: Connection, organization_id: int) -> None:
    """Set aside all damaged weeks of an organization, and clear the warnings about them."""
    own_weeks = select(advice.c.id).where(advice.c.organization_id == organization_id)
    for advice_id in db.scalars(own_weeks).all():
        set_aside(db, advice_id)
    db.execute(update(damaged_advice).where(damaged_advice.c.advice_id.in_(own_weeks)).values(acknowledged=True))


def unacknowledged(db: Connection) -> Sequence[AnyRow]:
    """Return the id, organization, week and cause of each damaged week that the operator has not dealt with."""
    columns = select(
        damaged_advice.c.id, advice.c.organization_id, organizations.c.name, advice.c.week_start, damaged_advice.c.cause
    )
    joined = columns.join_from(damaged_advice, advice).join(organizations)
    return db.execute(joined.where(~damaged_advice.c.acknowledged).order_by(damaged_advice.c.id)).all()
