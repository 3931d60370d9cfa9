"""Writes one table in the many forms in which people save it."""

import csv
import io
import unicodedata
from datetime import date, datetime

from openpyxl import Workbook

DATES = [
    "{:%Y-%m-%d}", "{:%d.%m.%Y}", "{0.day}.{0.month}.{0:%y}", "{0.day} {0:%b %Y}", "{:%B %d, %Y}",
    "{:%Y-%m-%dT18:00:00+01:00}",
    "{:%d.%m.%Y 00:00}", "{:%d/%m/%Y}", "{:%m/%d/%Y}", "{:%Y/%m/%d}", "{:%d-%b-%y}", "{:%a, %d %b %Y}",
]  # fmt: skip
NUMBERS = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u00a0", ","), ("'", ".")]


def saved(rows, rng):
    """`rows` hold a header, and text, numbers and dates."""
    header = [rng.choice([str, str.upper, str.title, " {} ".format])(name) for name in rows[0]]
    body = [
        [""] * len(header) if row is None else list(row)
        for given in rows[1:]
        for row in [None] * (rng.random() < 0.1) + [given]
    ]
    above = rng.choice([[], [["Übersicht, Stand: Februar"], []], [[], []]])
    below = rng.choice([[], [[], ["Source: invented for this test"]], [["Total", *[""] * (len(header) - 2), 12]]])
    table = [*above, header, *body, *below]
    if rng.random() < 0.3:
        table = [["", *row, ""] for row in table]
    return _workbook(table) if rng.random() < 0.2 else _text(table, rng)


def _workbook(table):
    book, stream = Workbook(), io.BytesIO()
    for row in table:
        book.active.append([datetime(*cell.timetuple()[:3]) if isinstance(cell, date) else cell for cell in row])  # noqa: DTZ001
    book.save(stream)
    return stream.getvalue()


def _text(table, rng):
    day, (thousands, mark) = rng.choice(DATES), rng.choice(NUMBERS)

    def spelt(cell):
        if isinstance(cell, date):
            return day.format(cell)
        return cell if isinstance(cell, str) else f"{cell:,}".translate({ord(","): thousands, ord("."): mark})

    separator, end, stream = rng.choice(",;\t"), rng.choice(["\n", "\r\n", "\r"]), io.StringIO()
    stream.write(f"sep={separator}{end}" * (rng.random() < 0.2))
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(stream, delimiter=separator, lineterminator=end, quoting=quoting).writerows(
        map(spelt, row) for row in table
    )
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    decomposed = encoding != "cp1252" and rng.random() < 0.3
    return unicodedata.normalize("NFD" if decomposed else "NFC", stream.getvalue()).encode(encoding)
