"""Serves the application with waitress."""

import logging
import threading
from collections.abc import Callable

from waitress.server import create_server

from advisor.errors import ServiceError
from advisor.service import Service
from advisor.web.app import create_app
from advisor.web.guards import MAX_UPLOAD


def start_server(service: Service, host: str, port: int, wake: Callable[[], None]) -> str:
    """Serve in a thread that ends with the process. Returns the address."""
    app = create_app(service, wake)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        server = create_server(
            app,
            host=host,
            port=port,
            threads=8,
            ident="advisor",
            max_request_body_size=MAX_UPLOAD,
            channel_timeout=30,
            # With proxies in front, the application decides how many hops to believe.
            clear_untrusted_proxy_headers=not service.settings.web.proxies,
        )
    except (OSError, ValueError) as error:
        raise ServiceError(f"cannot listen on {host}:{port}: {getattr(error, 'strerror', error)}") from None
    threading.Thread(target=server.run, daemon=True).start()
    return f"http://{host}:{getattr(server, 'effective_port', port)}"
