"""One deadline for a whole HTTP request. The timeout of `requests` begins anew with each byte that arrives."""

import socket
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any, TypeVar

import requests
from requests.adapters import HTTPAdapter

from fetchers.errors import Stopped

T = TypeVar("T")
_LOOK_UP_EVERY = 0.1  # seconds


class Overdue(requests.Timeout):
    """The request as a whole took too long."""


def within(seconds: float, request: Callable[[requests.Session], T], stopping: threading.Event | None = None) -> T:
    """Run a request with an overall deadline. It gets a thread, because a name lookup cannot be interrupted."""
    deadline = time.monotonic() + seconds
    adapter = _Adapter()
    answer = Future[T]()

    def run() -> None:
        try:
            with requests.Session() as session:
                session.mount("http://", adapter)
                session.mount("https://", adapter)
                answer.set_result(request(session))
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    try:
        while not wait([answer], _LOOK_UP_EVERY).done:
            if stopping and stopping.is_set():
                raise Stopped
            if time.monotonic() > deadline:
                raise Overdue
        return answer.result()
    finally:
        adapter.hang_up()


class _Adapter(HTTPAdapter):
    """An HTTP adapter that keeps its sockets, so that an abandoned request can be closed."""

    def __init__(self) -> None:
        super().__init__()
        self._sockets: list[socket.socket] = []
        self._given_up = False

    def get_connection_with_tls_context(self, *details: Any, **named: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*details, **named)
        note = self._note

        class TrackedConnection(type(pool).ConnectionCls):  # type: ignore[misc]
            def connect(self) -> None:
                super().connect()
                note(self.sock)

        pool.ConnectionCls = TrackedConnection
        return pool

    def hang_up(self) -> None:
        self._given_up = True
        for connection in self._sockets:
            with suppress(OSError, AttributeError):  # TLS through a proxy's TLS has no shutdown
                connection.shutdown(socket.SHUT_RDWR)

    def _note(self, connected: socket.socket) -> None:
        self._sockets.append(connected)
        if self._given_up:
            self.hang_up()
