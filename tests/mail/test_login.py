"""Passwords and OAuth 2, against a token server and an SMTP server on loopback."""

import base64
import json
from urllib.parse import parse_qsl

import pytest
from aiosmtpd.smtp import AuthResult

from tests.invented import FRIDAY
from tests.servers import MailServer

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data", "ignore:Requiring AUTH")
SECRET = "s3cret~of~the~client"


class Provider(MailServer):
    """Its tokens are as long as Microsoft's, and it refuses one in Gmail's two steps."""

    def __init__(self, feed, **options):
        super().__init__(auth_required=True, auth_require_tls=False, authenticator=self._password, **options)
        self.issued, self.valid, self.forms, self.logins, self.lifetime = [], set(), [], 0, 3600
        self.refresh_token, feed.files["/token"] = "refresh~0", self._token

    def _password(self, _server, _session, _envelope, _mechanism, login):
        self.logins += 1
        return AuthResult(success=login.password == b"right", handled=False)

    def _token(self, request):
        form = dict(parse_qsl(request.rfile.read(int(request.headers["Content-Length"])).decode()))
        self.forms.append(form)
        if form.get("client_secret") != SECRET or form.get("refresh_token", self.refresh_token) != self.refresh_token:
            said = {"error": "invalid_client", "error_description": f"{form.get('client_secret')} is wrong"}
            return request.answer(401, json.dumps(said).encode())
        self.issued.append(f"token~{len(self.issued)}~" + "x" * self.padding)
        self.valid.add(self.issued[-1])
        self.refresh_token = f"refresh~{len(self.issued)}"
        reply = {"access_token": self.issued[-1], "expires_in": self.lifetime, "refresh_token": self.refresh_token}
        return request.answer(200, json.dumps(reply).encode())

    padding = 700

    async def auth_XOAUTH2(self, server, words):
        sent = base64.b64decode(words[1]) if len(words) > 1 else await server.challenge_auth("")
        user, bearer, *_ = sent.decode().split("\1")
        server.token = bearer.removeprefix("auth=Bearer ")
        if user == "user=advisor@example.org" and server.token in self.valid:
            return AuthResult(success=True)
        await server.challenge_auth('{"status":"401"}')
        return AuthResult(success=False, handled=False, message=f"535 5.7.8 Not accepted: {server.token[:300]}")


@pytest.fixture
def provider(advisor, feed, request):
    advisor.figures()
    server = Provider(feed, **getattr(request, "param", {})).start()
    server.oauth = {
        f"mail.oauth.{key}": value
        for key, value in {
            "token_url": f"{feed.url}/token",
            "client_id": "id",
            "client_secret": SECRET,
            "scope": "send",
        }.items()
    }
    server.password = lambda word: {"mail.url": server.url.replace("//", f"//me:{word}@")}
    advisor.set({"mail.url": server.url})
    yield server
    server.stop()


@pytest.mark.parametrize("padding", [0, 700])
def test_client_credentials_get_one_token_for_all_connections(advisor, provider, padding):
    addresses, provider.padding = advisor.add_many(45), padding
    advisor.set(provider.oauth | {"mail.connections": 2})
    advisor.run()
    assert provider.recipients == addresses
    assert provider.forms == [
        {"grant_type": "client_credentials", "client_id": "id", "client_secret": SECRET, "scope": "send"}
    ]


def test_a_refresh_token_that_is_replaced_with_each_use_keeps_working(advisor, provider):
    advisor.set(provider.oauth | {"mail.oauth.refresh_token": "refresh~0"})
    for _ in range(3):
        advisor("mail test a@example.org")
    assert [(form["grant_type"], form["refresh_token"]) for form in provider.forms] == [
        ("refresh_token", f"refresh~{at}") for at in range(3)
    ]


def test_a_replaced_refresh_token_survives_a_kill_in_mid_round(advisor, provider):
    async def kill(*_):
        run.kill()

    advisor.add()
    advisor.set(provider.oauth | {"mail.oauth.refresh_token": "refresh~0"})
    provider.hooks["mail"] = kill
    run = advisor.start(f"run --now {FRIDAY}")
    assert run.wait(60) == -9
    provider.hooks = {}
    advisor.run("2022-02-04T09:20+01:00")
    assert provider.recipients == ["boss@example.org"]


def test_a_token_server_may_demand_basic_authentication(advisor, provider, feed):
    def only_basic(request):
        form = dict(parse_qsl(request.rfile.read(int(request.headers["Content-Length"])).decode()))
        sent = request.headers.get("Authorization", "")
        if "client_secret" in form or base64.b64decode(sent.removeprefix("Basic ")) != b"my%3Aid:a%2Bb+%C3%A4":
            return request.answer(401, json.dumps({"error": "invalid_client", "error_description": sent}).encode())
        provider.valid.add("token")
        return request.answer(200, b'{"access_token": "token"}')

    feed.files["/token"] = only_basic
    advisor.set(provider.oauth | {"mail.oauth.client_id": "my:id"})
    assert "HTTP 401 invalid_client Basic ***" in advisor("mail test a@example.org", status=1).stderr
    advisor.set({"mail.oauth.client_secret": "a+b ä"})
    advisor("mail test a@example.org")
    assert provider.recipients == ["a@example.org"]


@pytest.mark.parametrize("reply", [(400, b'{"error": "temporarily_unavailable"}'), (408, b"")])
def test_a_token_server_that_is_unavailable_for_now_is_asked_again_within_minutes(advisor, provider, feed, reply):
    advisor.add()
    advisor.set(provider.oauth)
    working = feed.files["/token"]
    feed.files["/token"] = lambda request: request.answer(*reply)
    assert "secret" not in advisor.run(status=1).stderr
    feed.files["/token"] = working
    advisor.run("2022-02-04T09:02+01:00")
    assert provider.recipients == ["boss@example.org"]


@pytest.mark.parametrize("reply", ["451 4.7.0 Session expired", "535 5.7.3 Token expired", "421 4.7.0 Closing"])
def test_a_token_that_expires_in_mid_round_is_renewed(advisor, provider, reply):
    async def expire(connection, _address):
        if len(provider.raw) == 3:
            provider.valid.discard(provider.issued[0])
        return None if connection.token in provider.valid else reply

    addresses, provider.hooks["mail"] = advisor.add_many(6), expire
    advisor.set(provider.oauth)
    output = advisor(f"--verbose run --now {FRIDAY}").output
    assert provider.recipients == addresses and len(provider.issued) == 2 and "token~" not in output


@pytest.mark.parametrize("wrong", ["secret", "user"])
def test_a_refused_secret_or_token_loses_no_mail_and_is_not_logged(advisor, provider, wrong):
    advisor.add()
    provider.padding = 0
    advisor.set(
        provider.oauth
        | {"secret": {"mail.oauth.client_secret": "wrong~secret"}, "user": {"mail.sender": "b@example.org"}}[wrong]
    )
    output = advisor(f"--verbose run --now {FRIDAY}", status=1).output + advisor("status", status=1).output
    assert {"secret": "invalid_client", "user": "535 5.7.8 Not accepted"}[wrong] in output
    assert "~" not in output + str(advisor.stored()["outbox"]) and advisor.statuses() == ["pending"]
    advisor.set(provider.oauth | {"mail.sender": "advisor@example.org"})
    advisor.run()
    assert provider.recipients == ["boss@example.org"]


@pytest.mark.parametrize("provider", [{"auth_exclude_mechanism": ["PLAIN", "LOGIN"]}], indirect=True)
@pytest.mark.parametrize("with_password", [True, False])
def test_a_server_that_takes_only_oauth_is_named_as_such(advisor, provider, with_password):
    advisor.set(provider.password("right") if with_password else {})
    assert "takes only OAuth" in advisor("mail test a@example.org", status=1).stderr


@pytest.mark.parametrize("provider", [{}, {"auth_exclude_mechanism": ["PLAIN"]}], indirect=True)
def test_a_refused_password_is_tried_seldom_until_the_settings_change(advisor, provider):
    addresses = advisor.add_many(100)
    advisor.set(provider.password("wrong") | {"mail.connections": 4})
    for minute in range(0, 120, 5):
        assert "refused the login" in advisor.run(f"2022-02-04T{9 + minute // 60:02}:{minute % 60:02}", status=1).stderr
    assert provider.logins == 4  # after 0, 15, 45 and 105 minutes
    advisor.set(provider.password("right"))
    advisor.run("2022-02-04T11:00")
    assert provider.recipients == addresses


def test_a_secret_is_not_sent_unencrypted(advisor, provider):
    advisor.set(provider.oauth | {"mail.oauth.token_url": "http://login.invalid/token"})
    assert "mail.oauth.token_url: must begin with https://" in advisor("status", status=2).stderr
