"""Signed links. Each purpose has a key of its own, so that one kind of token never opens another's page."""

from itsdangerous import BadData, URLSafeSerializer, URLSafeTimedSerializer


class Links:
    def __init__(self, base_url: str, secret: str, manage_days: int) -> None:
        self.base_url, self.manage_days = base_url, manage_days
        self._manage = URLSafeTimedSerializer(secret, salt="manage")
        self._unsubscribe = URLSafeSerializer(secret, salt="unsubscribe")
        self._confirm = URLSafeSerializer(secret, salt="confirm")

    def manage(self, uid: str, address: str) -> str:
        return self._url("manage", self.manage_token(uid, address))

    def manage_token(self, uid: str, address: str) -> str:
        return self._manage.dumps([uid, address])

    def unsubscribe(self, uid: str, address: str) -> str:
        return self._url("unsubscribe", self._unsubscribe.dumps([uid, address]))

    def confirm(self, uid: str, address: str) -> str:
        return self._url("confirm", self._confirm.dumps([uid, address]))

    def read(self, purpose: str, token: str) -> tuple[str, str] | None:
        """The uid and the address in a token, if it is ours, for this purpose, and in date."""
        try:
            if purpose == "manage":
                uid, address = self._manage.loads(token, max_age=self.manage_days * 86_400)
            else:
                uid, address = {"unsubscribe": self._unsubscribe, "confirm": self._confirm}[purpose].loads(token)
        except BadData:
            return None
        return uid, address

    def _url(self, purpose: str, token: str) -> str:
        return self.base_url and f"{self.base_url}/{purpose}/{token}"
