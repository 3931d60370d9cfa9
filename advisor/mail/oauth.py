"""Access tokens for the mail server, by client credentials or a refresh token (RFC 6749, sections 4.4 and 6)."""

import base64
import json
import re
import time
from collections.abc import Callable
from itertools import islice
from typing import Any
from urllib.parse import quote_plus, urlsplit

from advisor.mail.faults import Cause, SendError, printable
from advisor.settings.mail import MailSettings, OAuthSettings

_MARGIN = 60  # seconds before its expiry from which a token is not used for a new connection
_PASSING_ERRORS = ("temporarily_unavailable", "server_error")  # whatever the HTTP status
_CLIENT_REFUSED = ("invalid_client", "unauthorized_client")
_MOST_PIECES = 1000  # of a reply, each of up to a kilobyte


class Tokens:
    """Fetches and caches access tokens.

    `keep` is called at once with each new refresh token, as the old one may be void.
    """

    def __init__(
        self, oauth: OAuthSettings, mail: MailSettings, refresh_token: str, keep: Callable[[str], None]
    ) -> None:
        self._oauth = oauth
        self._mail = mail
        self._keep = keep
        self._host = urlsplit(oauth.token_url).netloc.rpartition("@")[2]
        self.refresh_token = refresh_token or oauth.refresh_token  # some servers replace it with each use
        self.token, self._good_until = "", 0.0
        pair = f"{quote_plus(oauth.client_id)}:{quote_plus(oauth.client_secret)}"  # section 2.3.1
        self._basic_credentials = base64.b64encode(pair.encode()).decode()

    @property
    def at_hand(self) -> bool:
        return time.monotonic() < self._good_until

    @property
    def secrets(self) -> tuple[str, ...]:
        oauth = self._oauth
        return self.token, self.refresh_token, oauth.refresh_token, oauth.client_secret, self._basic_credentials

    def renew(self) -> None:
        self._good_until = 0
        status, reply = self._ask(basic=False)
        if self._oauth.client_secret and (status == 401 or reply.get("error") in _CLIENT_REFUSED):
            status, reply = self._ask(basic=True)
        successor = reply.get("refresh_token")
        if self.refresh_token and successor and isinstance(successor, str) and successor != self.refresh_token:
            self.refresh_token = successor
            self._keep(successor)
        token = reply.get("access_token")
        if status != 200 or not isinstance(token, str) or not re.fullmatch("[!-~]+", token):
            said = " ".join(str(reply.get(key, "")) for key in ("error", "error_description")).strip()
            why = f"the token server {self._host} gave no token: HTTP {status} {printable(said, *self.secrets)}".strip()
            if status in (408, 429) or status >= 500 or reply.get("error") in _PASSING_ERRORS:
                raise SendError(Cause.DOWN, why)
            raise SendError(Cause.LOGIN, f"{why}. Check [mail.oauth]; its secret may have expired")
        lifetime = str(reply.get("expires_in", ""))
        self.token = token
        self._good_until = time.monotonic() + (int(lifetime) if lifetime.isdecimal() else 600) - _MARGIN

    def _ask(self, basic: bool) -> tuple[int, dict[str, Any]]:
        """Request a token.

        The client's id and secret go in the form, or by Basic authentication if the server demands it.
        """
        import requests

        from fetchers.deadline import within

        oauth = self._oauth
        form = {
            "grant_type": "refresh_token" if self.refresh_token else "client_credentials",
            "scope": oauth.scope,
            "refresh_token": self.refresh_token,
        }
        if not basic:
            form |= {"client_id": oauth.client_id, "client_secret": oauth.client_secret}

        def post(session: requests.Session) -> tuple[int, bytes]:
            with session.post(
                oauth.token_url,
                {name: value for name, value in form.items() if value},
                headers={"Authorization": f"Basic {self._basic_credentials}"} if basic else None,
                timeout=self._mail.timeout_seconds,
                verify=self._mail.ca_file or True,
                allow_redirects=False,  # they would carry the secret elsewhere
                stream=True,
            ) as response:
                return response.status_code, b"".join(islice(response.iter_content(1024), _MOST_PIECES))

        try:
            # A shutdown waits for this request, because the reply may hold the only refresh token that is still valid.
            status, body = within(2 * self._mail.timeout_seconds, post)
        except OSError as error:  # its text would quote the URL
            why = f"cannot reach the token server {self._host} ({type(error).__name__})"
            raise SendError(Cause.DOWN, why) from None
        try:
            reply = json.loads(body)
        except (ValueError, RecursionError):
            reply = None
        return status, reply if isinstance(reply, dict) else {}
