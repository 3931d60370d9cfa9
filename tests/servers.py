"""Real SMTP and HTTP servers on loopback, which a test can make misbehave."""

import email
import email.policy
import itertools
import os
import socket
import threading
import time
from contextlib import contextmanager, suppress
from functools import lru_cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from aiosmtpd.controller import Controller
from werkzeug.serving import WSGIRequestHandler, make_server

# Below those that the system gives to outgoing connections, and apart for each worker, so that none is taken
# between the probe and the server's start.
_FIRST_PORT = 20_000 + 1000 * (int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw")) % 12)
_PORTS = itertools.cycle(range(_FIRST_PORT, _FIRST_PORT + 1000))


def free_port():
    for port in itertools.islice(_PORTS, 1000):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise OSError("no port is free")


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


class MailServer:
    """`hooks[stage]` is an async function of (connection, address or envelope); what it returns is the reply."""

    def __init__(self, **options):
        self.port, self.raw, self.hooks, self.connections = free_port(), [], {}, set()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self._options, self._controller = options, None

    def start(self):
        # aiosmtpd reads every attribute of its handler for each connection, so it gets only these.
        handler = SimpleNamespace(
            **{name: getattr(self, name) for name in dir(self) if name.startswith(("handle_", "auth_"))}
        )
        self._controller = Controller(handler, hostname="127.0.0.1", port=self.port, ready_timeout=30, **self._options)
        self._controller.start()
        return self

    def stop(self):
        if self._controller:
            self._controller.stop()
        self._controller = None

    async def _hook(self, stage, *details):
        return await self.hooks[stage](*details) if stage in self.hooks else None

    async def handle_MAIL(self, server, session, envelope, address, options):
        if not (reply := await self._hook("mail", server, address)):
            envelope.mail_from = address
        return reply or "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if not (reply := await self._hook("rcpt", server, address)):
            envelope.rcpt_tos.append(address)
        return reply or "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if reply := await self._hook("data", server, envelope):
            return reply
        self.connections.add(session.peer)
        self.raw.append((envelope.rcpt_tos, envelope.content))
        await self._hook("accepted", server, envelope)
        return "250 OK"

    @property
    def messages(self):
        return [parse(content) for _, content in self.raw]

    @property
    def recipients(self):
        return sorted(address for addresses, _ in self.raw for address in addresses)


class _Policy(email.policy.EmailPolicy):
    """The default policy, which would otherwise parse a header anew each time that it is read."""

    def header_fetch_parse(self, name, value):
        return _parsed_header(name, value) if type(value) is str else super().header_fetch_parse(name, value)


_parsed_header = lru_cache(maxsize=4096)(email.policy.default.header_fetch_parse)


@lru_cache(maxsize=512)
def parse(content):
    return email.message_from_bytes(content, policy=_Policy())


def text_of(message, kind="plain"):
    return message.get_body((kind,)).get_content().replace("\r\n", "\n")


class FeedServer:
    """`files[path]` is bytes, or a function that answers the request itself."""

    def __init__(self):
        self.files, self.requests = {}, []
        outer = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                outer.requests.append((self.path, dict(self.headers)))
                found = outer.files.get(self.path.partition("?")[0])
                found(self) if callable(found) else self.answer(404 if found is None else 200, found or b"")

            do_POST = do_GET

            def answer(self, status, body=b"", **headers):
                self.send_response(status)
                for name, value in ({"Content_Length": len(body)} | headers).items():
                    self.send_header(name.replace("_", "-"), value)
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                return

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.handle_error = lambda *_: None  # clients hang up on purpose
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()


@contextmanager
def web_server(app, port):
    server = make_server("127.0.0.1", port, app, threaded=True, request_handler=_QuietRequests)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield
    finally:
        server.shutdown()


class _QuietRequests(WSGIRequestHandler):
    def log(self, *_):
        return
