"""Fetches in the background, so that a page waits only briefly for a source that hangs."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait

PATIENCE = 6.0  # seconds, after which a page uses the stored figures


class BackgroundFetches:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: dict[str, tuple[Future[object], float]] = {}  # by source: the fetch and its deadline

    def run(self, source: str, fetch: Callable[[], object]) -> None:
        """Start a fetch and wait for it. If the wait ends first, the fetch goes on, and no later page waits for it."""
        with self._lock:
            earlier = self._running.get(source)
        if earlier and not _ends_in_time(*earlier):
            return
        done, deadline = Future[object](), time.monotonic() + PATIENCE
        with self._lock:
            self._running[source] = (done, deadline)
        threading.Thread(target=_work, args=(fetch, done), daemon=True).start()
        if _ends_in_time(done, deadline):
            done.result()


def _work(fetch: Callable[[], object], done: Future[object]) -> None:
    try:
        done.set_result(fetch())
    except Exception as error:
        done.set_exception(error)


def _ends_in_time(fetch: Future[object], deadline: float) -> bool:
    return bool(wait([fetch], max(deadline - time.monotonic(), 0)).done)
