"""Downloads a source's bytes from a path or over HTTP."""

import threading
import time
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit, urlunsplit

import requests
import urllib3

from fetchers.deadline import Overdue, within
from fetchers.errors import FeedError, Stopped, Unchanged
from fetchers.tables.limits import MAX_BYTES, too_large
from fetchers.tables.paging import one_page

_PAUSES = (0.5, 1.5)  # seconds before the second and third try
_LONGEST_WAIT = 30  # a longer Retry-After is left to a later cycle
QUERY_PAUSE = 1.0  # seconds between two queries to one service
_HEADERS = {"User-Agent": "occupancy-advisor"}
_SOAP = "application/soap+xml; charset=utf-8"
_TIMEOUTS_IN_ALL = 10  # for one file, with its headers, redirects and further tries


class _Passing(FeedError):
    """A temporary failure, which is worth another try."""


class Download:
    """Downloads one release. `validators` make the request conditional, and are updated from the reply."""

    def __init__(
        self,
        url: str,
        timeout: float,
        validators: Mapping[str, str] | None = None,
        stopping: threading.Event | None = None,
    ) -> None:
        self._url = url
        self._timeout = timeout
        self._stopping = stopping or threading.Event()
        self.validators = dict(validators or {})
        self.checksum = 0  # of all that has come
        self._has_queried = False

    def get(self, name: str = "") -> bytes:
        """Return the file at the URL. If the URL is a folder, return the file of this name in it."""
        data = self._get(name)
        self.checksum = zlib.crc32(data, self.checksum)
        return data

    def query(self, envelope: bytes, saved_as: str) -> bytes:
        """Post a SOAP request and return the reply, which may be a fault.

        If the URL is a folder of saved replies, return its file `saved_as`.
        """
        if not self._is_remote:
            return read_file(Path(self._url, saved_as))
        if self._has_queried and self._stopping.wait(QUERY_PAUSE):
            raise Stopped
        self._has_queried = True
        return self._with_retries(self._url, partial(self._post, envelope))

    @property
    def _is_remote(self) -> bool:
        return self._url.lower().startswith(("http://", "https://"))

    def _get(self, name: str) -> bytes:
        if not self._is_remote:
            return read_file(Path(self._url, name))
        parts = urlsplit(self._url)
        url = urlunsplit(parts._replace(path=f"{parts.path.rstrip('/')}/{name}")) if name else self._url
        return self._with_retries(url, partial(self._request, url, not name))

    def _with_retries(self, url: str, request: Callable[[requests.Session], bytes]) -> bytes:
        deadline = time.monotonic() + _TIMEOUTS_IN_ALL * self._timeout
        for pause in _PAUSES:
            try:
                return self._try(url, request, deadline)
            except _Passing as error:
                wait = max(pause, error.retry_after)
                if wait > min(_LONGEST_WAIT, deadline - time.monotonic()):
                    raise
                if self._stopping.wait(wait):
                    raise Stopped from None
        return self._try(url, request, deadline)

    def _try(self, url: str, request: Callable[[requests.Session], bytes], deadline: float) -> bytes:
        # The libraries' own messages quote the URL, which may hold a password or a key.
        host = _host(url)
        try:
            return within(deadline - time.monotonic(), request, self._stopping)
        except Overdue:
            raise FeedError(f"the download took more than {_TIMEOUTS_IN_ALL * self._timeout:g} seconds") from None
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            raise FeedError(f"{host} timed out after {self._timeout:g} seconds") from None
        except requests.exceptions.SSLError:
            raise FeedError(f"TLS with {host} failed; its certificate may not be trusted") from None
        except requests.ConnectionError:
            raise _Passing(f"cannot connect to {host}") from None
        except urllib3.exceptions.HTTPError:
            raise _Passing(f"the download from {host} was cut short") from None
        except requests.RequestException as error:
            raise FeedError(f"the request to {host} failed: {type(error).__name__}") from None

    def _request(self, url: str, conditional: bool, session: requests.Session) -> bytes:
        headers = _HEADERS | (self.validators if conditional else {})
        with session.get(url, headers=headers, timeout=self._timeout, stream=True) as response:
            if response.status_code == 304 and conditional and self.validators:
                raise Unchanged
            if response.status_code != 200:
                raise _http_error(url, response)
            if "next" in response.links:
                raise one_page('its header Link has rel="next"')
            body = _body(response)
            if conditional:
                self.validators = _validators(response.headers)
            return body

    def _post(self, envelope: bytes, session: requests.Session) -> bytes:
        headers = _HEADERS | {"Content-Type": _SOAP}
        with session.post(self._url, envelope, headers=headers, timeout=self._timeout, stream=True) as response:
            if response.status_code == 200:
                return _body(response)
            if response.status_code in (400, 500) and b"Fault>" in (fault := _body(response)):
                return fault
            raise _http_error(self._url, response)


def _http_error(url: str, response: requests.Response) -> FeedError:
    status = response.status_code
    # A data portal answers 202 while it is still preparing an export.
    error = _Passing if status in (202, 429) or status >= 500 else FeedError
    return error(f"{_host(url)} answered HTTP {status}", _retry_after(response))


def _host(url: str) -> str:
    return urlsplit(url).netloc.rpartition("@")[2]


def _body(response: requests.Response) -> bytes:
    declared = response.headers.get("Content-Length", "")
    if declared.isdecimal() and int(declared) > MAX_BYTES:
        raise too_large()
    body = bytearray()
    while chunk := response.raw.read1(1 << 20, decode_content=True):
        body += chunk
        if len(body) > MAX_BYTES:
            raise too_large()
    return bytes(body)


def read_file(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        if size > MAX_BYTES:
            raise too_large()
        with path.open("rb") as stream:
            return stream.read(size + 1 if size else MAX_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise FeedError(f"cannot read {path}: {error.strerror}") from None


def _validators(headers: Mapping[str, str]) -> dict[str, str]:
    if tag := headers.get("ETag"):
        return {"If-None-Match": tag}
    # A file sent in the second of its last change may change again under the same stamp.
    modified = headers.get("Last-Modified")
    return {"If-Modified-Since": modified} if modified and modified != headers.get("Date") else {}


def _retry_after(response: requests.Response) -> float:
    text, seconds = response.headers.get("Retry-After", ""), 0.0
    with suppress(ValueError):
        seconds = float(text) if text.isdecimal() else parsedate_to_datetime(text).timestamp() - time.time()
    return min(max(seconds, 0), 86_400)
