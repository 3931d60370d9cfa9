"""Tells whether a JSON reply is only one page of its rows. Read as the whole, it would give a wrong figure."""

from collections.abc import Iterator
from typing import Any

from fetchers.errors import BadValue
from fetchers.tables.text import fold

# The keys by which common interfaces say so, folded.
_MORE = {"hasmore", "hasnext", "hasnextpage", "exceededtransferlimit"}
_LINKS = {"odatanextlink"} | {
    f"next{what}" for what in ("", "page", "url", "link", "pageurl", "pagetoken", "token", "cursor")
}
_PAGES = {"totalpages", "pagecount", "lastpage", "pages"}
_ROWS = {f"total{what}" for what in ("count", "elements", "items", "records", "results")}
_PAGE_SIZE = {"limit", "offset", "perpage", "pagesize"}  # only beside one of these is "total" a number of rows


def require_whole(reply: dict[str, Any]) -> None:
    values = list(_outside_lists(reply))
    rows = max((len(value) for _, value in values if isinstance(value, list)), default=0)
    counts = _ROWS | {"total"} if any(fold(key) in _PAGE_SIZE for key, _ in values) else _ROWS
    totals = {key: value for key, value in values if fold(key) in counts and isinstance(value, int)}
    for key, value in values:
        if fold(key) in _PAGES and isinstance(value, int) and value > 1:
            raise one_page(f'"{key}" is {value}')
    for key, total in totals.items():
        if total > rows:
            raise one_page(f'it has {rows} rows, but "{key}" is {total}')
    signs = _MORE if rows in totals.values() else _MORE | _LINKS  # CKAN links a next page even from its last
    for key, value in values:
        if fold(key) in signs and value:
            raise one_page(f'"{key}" is set')


def one_page(sign: str) -> BadValue:
    return BadValue(
        f"the service sent only one page of its rows ({sign}). Ask for all of them in the url, "
        "by a larger page or a shorter period"
    )


def _outside_lists(reply: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in reply.items():
        yield key, value
        if isinstance(value, dict):
            yield from _outside_lists(value)
