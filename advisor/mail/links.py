"""Signed links. Each purpose has a key of its own, so that one kind of token never opens another's page."""

from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache

from itsdangerous import BadData, URLSafeSerializer, URLSafeTimedSerializer

from advisor.domain.organization import Organization

OVERVIEW = "overview"  # in place of an organization's uid, which is longer


@dataclass(frozen=True)
class Links:
    base_url: str
    secret: str = field(repr=False)
    manage_days: int

    def token(self, purpose: str, uid: str, address: str) -> str:
        """Return a signed token for manage, unsubscribe or confirm.

        Only manage tokens expire. The content is not encrypted.
        """
        if purpose == "manage":
            return URLSafeTimedSerializer(self.secret, salt=purpose).dumps([uid, address])
        return _lasting(self.secret, purpose, uid, address)

    def url(self, purpose: str, uid: str, address: str) -> str:
        """Return the link for a token, or an empty string without a `base_url`."""
        return self.base_url and f"{self.base_url}/{purpose}/{self.token(purpose, uid, address)}"

    def notice_token(self, uid: str, week_start: date) -> str:
        """Return the token for a staff notice. It contains the week instead of an address."""
        return self.token("notice", uid, week_start.isoformat())

    def lasting_urls(self, site: Organization) -> dict[str, str]:
        """Return the links for a site's staff, their calendars and its programs. They last until they are renewed."""
        staff, data = (self.token(purpose, site.uid, str(site.link_version)) for purpose in ("staff", "data"))
        page = f"{self.base_url}/staff/{staff}"
        return {"staff": page, "calendar": f"{page}/calendar.ics", "data": f"{self.base_url}/api/sites/{data}"}

    def read(self, purpose: str, token: str) -> tuple[str, str] | None:
        """Return the uid and the address in a token, if it is valid for this purpose and has not expired."""
        try:
            if purpose == "manage":
                uid, address = URLSafeTimedSerializer(self.secret, salt=purpose).loads(token, self.manage_days * 86_400)
            else:
                uid, address = URLSafeSerializer(self.secret, salt=purpose).loads(token)
        except BadData:
            return None
        return uid, address


@lru_cache(maxsize=8)  # a mail has it in its text and in a header
def _lasting(secret: str, purpose: str, uid: str, address: str) -> str:
    return URLSafeSerializer(secret, salt=purpose).dumps([uid, address])
