"""Picks the latest revision of each figure, for tables that keep the earlier ones too."""

import re
from datetime import datetime

import numpy as np

from fetchers.errors import BadValue
from fetchers.options import TableOptions
from fetchers.tables import dates
from fetchers.tables.columns import Column, Floats, Mask, Skipped
from fetchers.tables.text import Cell, key_of, text_of

_TIME = re.compile(r"[T ](\d\d?):(\d\d)(?::(\d\d))? ?([ap]m)?", re.IGNORECASE)


def revision_order(column: Column, options: TableOptions, skipped: Skipped) -> Floats:
    """Return a number for each row that is higher for a later revision. The cells are dates or whole numbers."""
    order = options.date_order or dates.date_order(column.cells)
    is_dated = any(map(dates.is_date, column.cells))

    def parse(cell: Cell) -> float:
        if is_dated:
            return dates.day_of(cell, order).toordinal() + _share_of_day(cell)
        if not re.fullmatch(r"[0-9]{1,15}", key_of(cell)):
            raise BadValue('"%(value)s" is neither a date nor a whole number', value=text_of(cell)[:60])
        return float(key_of(cell))

    return column.read(parse, skipped)


def _share_of_day(cell: Cell) -> float:
    if not (time := _TIME.search(cell.isoformat() if isinstance(cell, datetime) else text_of(cell))):
        return 0
    hour = int(time[1]) % 12 + 12 * (time[4].lower() == "pm") if time[4] else int(time[1])
    return (3600 * hour + 60 * int(time[2]) + int(time[3] or 0)) / 86_400


def is_latest(revisions: Floats, regions: Floats, days: Floats) -> Mask:
    """Return a mask of the rows with the latest revision of their region and day.

    An unreadable revision counts as the latest, so that an earlier figure never takes its place.
    """
    ranks = np.nan_to_num(revisions, nan=np.inf)
    _, groups = np.unique(np.nan_to_num(regions * 1e7 + days), return_inverse=True)
    latest = np.full(len(ranks), -np.inf)
    np.maximum.at(latest, groups, ranks)
    rows: Mask = ranks == latest[groups]
    return rows
