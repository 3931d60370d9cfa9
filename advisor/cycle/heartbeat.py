"""Tells a monitoring service that a cycle went well."""

import requests

from advisor.service import Service
from fetchers.deadline import within
from fetchers.errors import Stopped

_SECONDS = 10


def call_heartbeat(service: Service) -> list[str]:
    """Request the heartbeat URL. Return a warning if the request fails."""

    def get(session: requests.Session) -> int:
        with session.get(service.settings.heartbeat_url, timeout=_SECONDS, stream=True) as response:
            return response.status_code

    try:
        status = within(_SECONDS, get, service.stopping)
    except Stopped:
        return []
    except requests.RequestException as error:  # its text would quote the URL, which is a secret
        return [f"the heartbeat URL could not be called ({type(error).__name__})"]
    return [f"the heartbeat URL answered HTTP {status}"] if status >= 400 else []
