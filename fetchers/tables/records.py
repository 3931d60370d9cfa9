"""The rows of a JSON document."""

import json
from collections.abc import Iterator
from typing import Any

from fetchers.errors import BadValue
from fetchers.tables import limits, paging
from fetchers.tables.delimited import Rows
from fetchers.tables.text import Cell, fold


def document(data: bytes, encoding: str) -> Any:
    """Parse JSON within the limits. Refuse a service's error reply, and one page of several."""
    if not encoding.startswith("utf-8"):
        data = data.decode(encoding).encode()
    _check_shape(data)
    try:
        parsed = json.loads(data)
    except ValueError as error:
        raise BadValue("it is broken or cut-off JSON: %(reason)s", reason=str(error)) from None
    if isinstance(parsed, dict):
        if complaint := parsed.get("error") or parsed.get("errors"):
            raise BadValue("the service answered with an error: %(reason)s", reason=json.dumps(complaint)[:200])
        paging.require_whole(parsed)
    return parsed


def _check_shape(data: bytes) -> None:
    """Measure depth and size without parsing, since parsing is what exhausts the stack or the memory."""
    import numpy as np

    plain = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    quoted = depth = values = 0
    for start in range(0, len(plain), 1 << 22):
        signs = plain[start : start + (1 << 22)].translate(None, _NO_STRUCTURE)
        if not signs:
            continue
        codes = np.frombuffer(signs, dtype=np.uint8)
        inside = ((codes == ord('"')).cumsum() + quoted) & 1
        quoted, codes = int(inside[-1]), codes[inside == 0]
        opens, closes = np.isin(codes, list(b"[{")), np.isin(codes, list(b"]}"))
        levels = depth + opens.cumsum() - closes.cumsum()
        if levels.max(initial=0) > limits.MAX_JSON_DEPTH:
            raise BadValue("it is nested deeper than the limit of %(limit)s levels", limit=limits.MAX_JSON_DEPTH)
        depth += int(opens.sum() - closes.sum())
        values += int((codes == ord(",")).sum() + 2 * opens.sum())  # a container weighs about two values more
        if values > limits.MAX_PARSED_AT_ONCE:
            raise limits.too_many_values()


_NO_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))


def rows(parsed: Any, path: str | None) -> Rows:
    """Yield the records' keys as the header in row 0, then the records, counted from 1."""
    records = [parsed]
    for step in path.split(".") if path else ():
        parents = [record for record in _flat(records) if isinstance(record, dict)]
        keys = {fold(key): key for parent in parents[:100] for key in parent}
        if fold(step) not in keys:
            raise BadValue('records: "%(step)s" is not among %(known)s', step=step, known=", ".join(keys.values()))
        records = [parent.get(keys[fold(step)]) for parent in parents]
    if not path and isinstance(parsed, dict):
        lists = [key for key, value in parsed.items() if isinstance(value, list)]
        if len(lists) != 1:
            raise BadValue("set `records` to the path of its rows; it has %(known)s", known=", ".join(parsed)[:200])
        return rows(parsed, lists[0])
    found = [dict(_leaves(record)) if isinstance(record, dict) else {} for record in _flat(records)]
    header = list(dict.fromkeys(key for record in found for key in record))
    return _numbered(header, found)


def _flat(values: list[Any]) -> Iterator[Any]:
    for value in values:
        yield from value if isinstance(value, list) else [value]


def _leaves(record: dict[str, Any], path: str = "") -> Iterator[tuple[str, Any]]:
    """Flatten a record. A value in an inner object becomes a column that is named by its dotted path."""
    for key, value in record.items():
        yield from _leaves(value, f"{path}{key}."[:200]) if isinstance(value, dict) else [(path + key, value)]


def _numbered(header: list[str], records: list[dict[str, Any]]) -> Rows:
    def cell(value: Any) -> Cell:
        return "…" if isinstance(value, list) else value

    yield 0, list(header)
    for line, record in enumerate(records, 1):
        yield line, [cell(record.get(key)) for key in header]
