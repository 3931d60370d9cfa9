"""Stores the state of the mail login between cycles: a rejected login, and the newest refresh token."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple
from datetime import timedelta
from typing import Any

from advisor.mail.faults import Cause, SendError
from advisor.mail.login import Login
from advisor.service import Service
from advisor.store import state

_PAUSES = [timedelta(minutes=minutes) for minutes in (15, 30, 60, 120, 240)]


def held_back(service: Service) -> SendError | None:
    """Return the last rejected login, if the settings are unchanged and its back-off has not ended."""
    refused = _recall(service, state.REFUSED_LOGIN, _credentials(service))
    if not refused:
        return None
    count, moment, reason, *reply = refused
    pause = _PAUSES[min(count, len(_PAUSES)) - 1]
    if abs(service.clock.now().timestamp() - moment) >= pause.total_seconds():
        return None
    hint = "So as not to lock the account, the next try waits; new settings or `advisor retry` end the wait"
    return SendError(Cause.LOGIN, f"{reason}. {hint}", reply=next(iter(reply), None))


@contextmanager
def remembered_login(service: Service) -> Iterator[Login]:
    mail, credentials = service.settings.mail, _credentials(service)
    first_token = mail.oauth.refresh_token if mail.oauth else ""
    (token,) = _recall(service, state.REFRESH_TOKEN, first_token) or [first_token]
    refused = _recall(service, state.REFUSED_LOGIN, credentials)
    login = Login(mail, token, lambda successor: _keep(service, state.REFRESH_TOKEN, first_token, [successor]))
    try:
        yield login
    finally:
        if login.refused:
            count = refused[0] + 1 if refused else 1
            _keep(
                service,
                state.REFUSED_LOGIN,
                credentials,
                [count, service.clock.now().timestamp(), *astuple(login.refused.failure)],
            )
        elif login.accepted and refused:
            with service.database.write() as db:
                state.forget(db, state.REFUSED_LOGIN)


def _credentials(service: Service) -> str:
    return service.settings.mail.model_dump_json(include={"url", "oauth", "sender"})


def _mark(secret: str) -> str:
    """A short hash of a secret: long enough to notice a change, and too short to give the secret away."""
    return hashlib.sha256(secret.encode()).hexdigest()[:5]


def _keep(service: Service, key: str, secret: str, values: list[Any]) -> None:
    with service.database.write() as db:
        state.put(db, key, json.dumps([_mark(secret), *values]))


def _recall(service: Service, key: str, secret: str) -> list[Any]:
    """Return the stored state of a login, unless the secret has changed since."""
    with service.database.read() as db:
        stored = state.get(db, key)
    try:
        mark, *values = json.loads(stored or '[""]')
    except (ValueError, TypeError):  # a damaged note is discarded
        return []
    return values if mark == _mark(secret) else []
