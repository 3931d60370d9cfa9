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
_ROWS = {f"total{what}" for what in ("count", "elements", "items", "records", "results")} | {"nhits", "numbermatched"}
_PAGE_SIZE = {"limit", "offset", "perpage", "pagesize"}  # only beside one of these is "total" a number of rows


def require_whole(reply: dict[str, Any]) -> None:
    values = list(_outside_lists(reply))
    lists = [value for key, value in values if isinstance(value, list) and fold(key) != "links"]
    rows = max(map(len, lists), default=0)
    counts = _ROWS | {"total"} if any(fold(key) in _PAGE_SIZE for key, _ in values) else _ROWS
    totals = {key: value for key, value in values if fold(key) in counts and isinstance(value, int)}
    for key, value in values:
        if fold(key) in _PAGES and isinstance(value, int) and value > 1:
            raise one_page(f'"{key}" is {value}')
    for key, total in totals.items():
        if total > rows:
            raise one_page(f'it has {rows} rows, but "{key}" is {total}')
    is_complete = rows in totals.values()  # CKAN links a next page even from its last
    for key, value in values:
        if (fold(key) in _MORE and value) or (not is_complete and _leads_to_next_page(fold(key), value)):
            raise one_page(f'"{key}" is set' if fold(key) != "links" else f'"{key}" names a next page')


def _leads_to_next_page(key: str, value: Any) -> bool:
    if key == "offset":  # Airtable's is a cursor. A number only says where this page begins
        return isinstance(value, str) and any(map(str.isalpha, value))
    if key == "links" and isinstance(value, list):  # OGC API Features
        return any(isinstance(link, dict) and link.get("rel") == "next" for link in value)
    return key in _LINKS and bool(value)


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
