"""Limits on size and rate, and the headers that every answer has."""

import ipaddress
import threading
from collections import Counter
from contextlib import suppress
from datetime import timedelta

from flask import Flask, Response, abort, current_app, g, request
from werkzeug.exceptions import ServiceUnavailable, TooManyRequests

from advisor.model.profile import Profile
from advisor.store import state
from advisor.web.pages import service

MAX_QUERY, MAX_FORM, MAX_UPLOAD = 8_000, 64_000, 20_000_000  # bytes
LASTING_LINKS = "lasting"  # the blueprint whose requests are charged once their link is known
_REQUESTS_OF_A_WORKER = 3  # in a minute
_PEOPLE_LIKE_A_REQUEST = 2000  # this many employees cause as much work as one more request
_HEAVY_FROM = 10  # further requests' worth
_HEAVY_ADMITTED = 3  # one is computed and the others wait, each in one of the server's threads
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


class _Allowance:
    """Counts each client's requests in the current minute, in this process."""

    def __init__(self, per_minute: int) -> None:
        self._most, self._lock, self._minute, self._counts = per_minute, threading.Lock(), 0, Counter[str]()

    def spend(self, requests: int, link: str = "", more: int = 0) -> None:
        """Take requests from a client's allowance.

        A request costs at most a minute's, or it could never be answered. Requests for a `link` have an allowance of
        their own, which is larger by `more`.
        """
        spent = g.get("spent", 0)
        g.spent = min(spent + requests, self._most)
        minute, second = divmod(int(service().clock.real().timestamp()), 60)
        with self._lock:
            if minute != self._minute:
                self._minute, self._counts = minute, Counter()
            count = self._counts[who := client() + link] + g.spent - spent
            if count > self._most + more:
                raise TooManyRequests(retry_after=60 - second)
            self._counts[who] = count


class _HeavyRequests:
    """Runs expensive requests one at a time, so that the other threads stay free for light ones."""

    def __init__(self) -> None:
        self._places = threading.Semaphore(_HEAVY_ADMITTED)
        self._turn = threading.Lock()

    def enter(self) -> None:
        if not g.get("heavy"):
            if not self._places.acquire(blocking=False):
                raise ServiceUnavailable(retry_after=2)
            self._turn.acquire()
            g.heavy = True

    def leave(self, _error: BaseException | None) -> None:
        if g.pop("heavy", False):
            self._turn.release()
            self._places.release()


def install(app: Flask, per_minute: int) -> None:
    allowance = app.config["ALLOWANCE"] = _Allowance(per_minute)
    heavy = app.config["HEAVY_REQUESTS"] = _HeavyRequests()
    app.teardown_request(heavy.leave)

    @app.before_request
    def limit() -> None:
        request.max_content_length = most = MAX_UPLOAD if request.endpoint == "admin.import_file" else MAX_FORM
        request.max_form_memory_size = max(most, 500_000)  # Werkzeug reads a multipart form in pieces of 64 KB
        if len(request.query_string) > MAX_QUERY or (request.content_length or 0) > most:
            abort(413)
        if request.endpoint not in ("static", "api.healthz") and request.blueprint != LASTING_LINKS:
            allowance.spend(1)

    @app.after_request
    def secure(response: Response) -> Response:
        response.headers.extend([header for header in _HEADERS.items() if header[0] not in response.headers])
        return response


def charge(requests: int) -> None:
    """Charge the client for work that is worth this many further requests.

    It may refuse the work, or wait for a turn.
    """
    current_app.config["ALLOWANCE"].spend(requests)
    if requests >= _HEAVY_FROM:
        current_app.config["HEAVY_REQUESTS"].enter()


def charge_for_a_link(uid: str, employees: int) -> None:
    """Charge a request to a site's link. Its workers may all share one address, and so may many sites' calendars."""
    current_app.config["ALLOWANCE"].spend(1, f" {uid}", _REQUESTS_OF_A_WORKER * employees)


def charge_for(profile: Profile) -> None:
    charge(len(profile.departments) + profile.employees // _PEOPLE_LIKE_A_REQUEST)


def client() -> str:
    """Return the client's address without a port. For IPv6 it is the /64 network, which belongs to one subscriber."""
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
