"""Limits on size and rate, and the headers that every answer has."""

import ipaddress
import threading
from collections import Counter
from contextlib import suppress
from datetime import timedelta

from flask import Flask, Response, abort, request
from werkzeug.exceptions import TooManyRequests

from advisor.store import state
from advisor.web.pages import service

MAX_QUERY, MAX_FORM, MAX_UPLOAD = 8_000, 64_000, 20_000_000  # bytes
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


def install(app: Flask, per_minute: int) -> None:
    lock, seen = threading.Lock(), dict[int, Counter[str]]()

    @app.before_request
    def limit() -> None:
        request.max_content_length = most = MAX_UPLOAD if request.endpoint == "admin.import_file" else MAX_FORM
        if len(request.query_string) > MAX_QUERY or (request.content_length or 0) > most:
            abort(413)
        if request.endpoint in ("static", "api.healthz"):
            return
        minute, second = divmod(int(service().clock.real().timestamp()), 60)
        with lock:
            if minute not in seen:
                seen.clear()
            counts, who = seen.setdefault(minute, Counter()), client()
            counts[who] += 1
            if counts[who] > per_minute:
                raise TooManyRequests(retry_after=60 - second)

    @app.after_request
    def secure(response: Response) -> Response:
        response.headers.extend([each for each in _HEADERS.items() if each[0] not in response.headers])
        return response


def client() -> str:
    """The address or, for IPv6, its network: one subscriber has a whole /64. Some gateways add a port."""
    given = (request.remote_addr or "").strip('" ')
    for text in (given, given.rpartition(":")[0]):
        with suppress(ValueError):
            address = ipaddress.ip_address(text.strip("[]").partition("%")[0])
            if isinstance(address, ipaddress.IPv6Address):
                return str(address.ipv4_mapped or ipaddress.ip_network(f"{address}/64", strict=False))
            return str(address)
    return "unknown"


def within_limit(what: str, most: int, window: timedelta) -> bool:
    """Count an attempt in the database, where all workers see it."""
    with service().database.write() as db:
        return state.count_attempt(db, what, service().clock.real(), window) <= most


def limit_client(what: str, most: int, window: timedelta) -> None:
    if not within_limit(f"{what} {client()}", most, window):
        raise TooManyRequests(retry_after=int(window.total_seconds()))
