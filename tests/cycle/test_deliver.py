import asyncio
import ssl
import time
from itertools import pairwise

import pytest
import trustme
from aiosmtpd.smtp import AuthResult

from tests.invented import FRIDAY
from tests.servers import MailServer

LATER = "2022-02-04T10:01+01:00"
PASSWORD = "hunter2/ä"


@pytest.fixture(autouse=True)
def figures(advisor):
    advisor.figures(last="2022-02-10")


def replying(reply, only=None):
    async def hook(_connection, address):
        return reply if only in (None, address) else None

    return hook


async def hang(_connection, _details):
    await asyncio.sleep(1)
    return "451 too late"


@pytest.mark.usefixtures("each_database")
@pytest.mark.parametrize(
    ("stage", "hook"),
    [
        ("down", None),
        ("mail", replying("421 closing")),
        ("rcpt", replying("451 try later")),
        ("data", replying("451 try later")),
        ("rcpt", hang),
        ("data", hang),
        ("rcpt", replying("554 5.7.1 Relay access denied")),
    ],
)
def test_all_mail_arrives_once_after_a_server_outage(advisor, smtp, stage, hook):
    addresses = advisor.add_many(5)
    advisor.set({"mail.timeout_seconds": 0.3})
    smtp.hooks[stage] = hook
    if stage == "down":
        smtp.stop()
    advisor.run(status=1)
    assert "stuck mail: 5 pending" in advisor(f"status --now {FRIDAY}", status=1).stdout

    smtp.hooks.clear()
    advisor.set({"mail.timeout_seconds": 30})
    if stage == "down":
        smtp.start()
    advisor.run("2022-02-04T09:00:59+01:00", status=1)
    assert smtp.raw == []
    advisor.run("2022-02-04T09:01+01:00")
    advisor.run(LATER)
    assert smtp.recipients == addresses


def test_retries_back_off_from_a_minute_to_an_hour(advisor, smtp):
    advisor.add()
    tried = []

    async def refuse(*_):
        tried.append(minute)
        return "451 later"

    smtp.hooks["rcpt"] = refuse
    for minute in (0, 1, 2, 3, 6, 7, 15, 31, 62, 63, 122, 123, 183):
        advisor.run(f"2022-02-04T{9 + minute // 60:02}:{minute % 60:02}", status=1)
    assert [later - earlier for earlier, later in pairwise(tried)] == [1, 2, 4, 8, 16, 32, 60, 60]


def test_a_server_that_drops_the_connection_after_20_messages_gets_the_rest_on_new_ones(advisor, smtp):
    async def drop(connection, _address):
        connection.count = getattr(connection, "count", 0) + 1
        if connection.count > 20:
            connection.transport.close()

    smtp.hooks["mail"] = drop
    addresses = advisor.add_many(50)
    advisor.run()
    assert smtp.recipients == addresses and len(smtp.connections) == 3


@pytest.mark.usefixtures("each_database")
def test_a_refused_recipient_fails_alone_and_the_operator_hears_once(advisor, smtp):
    advisor.set({"mail.operator": "ops@example.org"})
    advisor.add(email="a@example.org --email gone@example.org --email z@example.org")
    smtp.hooks["rcpt"] = replying("550 no such user", "gone@example.org")
    advisor.run()
    advisor.run(LATER)
    assert advisor.statuses() == ["sent", "failed", "sent"]
    assert smtp.recipients == ["a@example.org", "ops@example.org", "z@example.org"]
    assert "gone@example.org (Acme) was given up" in smtp.messages[-1].get_content()


@pytest.fixture(params=["smtp+starttls", "smtps"])
def secure(request, advisor):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(advisor.folder / "ca.pem")

    def check(_server, _session, _envelope, _mechanism, login):
        return AuthResult(
            success=login.password.decode() in (PASSWORD, "plain") and login.login == b"me@x", handled=False
        )

    implicit = request.param == "smtps"
    options = (
        {"ssl_context": context, "auth_require_tls": False}
        if implicit
        else {"tls_context": context, "auth_required": True}
    )
    server = MailServer(authenticator=check, **options).start()
    server.login = lambda password: {"mail.url": f"{request.param}://me%40x:{password}@127.0.0.1:{server.port}"}
    advisor.set(server.login("hunter2%2Fä") | {"mail.ca_file": "ca.pem"})
    yield server
    server.stop()


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize(
    ("fault", "cause"), [("password", "refused the login"), ("ca", "is not trusted"), ("sender", "refused the sender")]
)
def test_a_setup_error_fails_no_mail_and_logs_no_password(advisor, secure, fault, cause):
    advisor.add()
    advisor.set({"password": secure.login("hunter3"), "ca": {"mail.ca_file": ""}, "sender": {}}[fault])
    if fault == "sender":
        secure.hooks["mail"] = replying("550 not yours")
    output = advisor(f"--verbose run --now {FRIDAY}", status=1).output + advisor("status", status=1).output
    assert cause in output and "hunter" not in output
    assert cause in advisor("mail test a@example.org", status=1).stderr
    assert advisor.statuses() == ["pending"]

    secure.hooks.clear()
    advisor.set(secure.login("plain") | {"mail.ca_file": "ca.pem"})
    advisor.run()
    advisor.set(secure.login("hunter2%2Fä"))
    advisor("mail test a@example.org")
    assert secure.recipients == ["a@example.org", "boss@example.org"]


def test_starttls_is_not_skipped_when_the_server_lacks_it(advisor, smtp):
    advisor.set({"mail.url": smtp.url.replace("smtp:", "smtp+starttls:")})
    assert "STARTTLS" in advisor("mail test a@example.org", status=1).stderr
    assert smtp.raw == []


@pytest.mark.usefixtures("each_database")
def test_pending_mail_of_a_paused_or_removed_organization_or_a_departed_address_is_not_sent(advisor, smtp):
    addresses = advisor.add_many(4)
    smtp.stop()
    advisor.run(status=1)
    smtp.start()
    advisor("org pause 'Org 0'")
    advisor("org remove 'Org 1'")
    advisor("org unsubscribe M002@example.org")
    advisor.run(LATER)
    assert smtp.recipients == addresses[3:]
    advisor("org resume 'Org 0'")
    advisor.run(LATER)
    assert smtp.recipients == [addresses[0], addresses[3]]


def test_a_pause_reaches_mail_that_a_worker_has_already_claimed(advisor, smtp):
    addresses = advisor.add_many(2)

    async def pause_the_next(*_):
        advisor.finish("org pause 'Org 1'")

    smtp.hooks["accepted"] = pause_the_next
    advisor.run()
    assert smtp.recipients == addresses[:1]


@pytest.mark.usefixtures("each_database")
def test_the_rate_limit_holds_over_all_connections(advisor, smtp):
    addresses, began = advisor.add_many(6), time.monotonic()
    advisor.set({"mail.per_minute": 200, "mail.connections": 3})
    advisor.run()
    assert smtp.recipients == addresses and time.monotonic() - began >= 5 * 0.3


def test_by_default_mail_goes_to_a_folder_beside_the_database_and_the_command_says_so(advisor):
    advisor.add()
    assert str(advisor.folder / "mail") in advisor.run().stderr
    (mail,) = (advisor.folder / "mail").iterdir()
    assert mail.suffix == ".eml" and b"To: boss@example.org" in mail.read_bytes()


@pytest.mark.parametrize(
    ("setting", "envelope"),
    [("", "advisor@example.org"), ("Bounces <b@büro.example.org>", "b@xn--bro-hoa.example.org")],
)
def test_the_bounce_address_is_on_the_envelope_alone(advisor, smtp, setting, envelope):
    senders = []

    async def note(_connection, address):
        senders.append(address)

    smtp.hooks["mail"] = note
    advisor.set({"mail.bounce_address": setting})
    advisor.add()
    advisor.run()
    assert senders == [envelope] and smtp.messages[0]["From"].addresses[0].addr_spec == "advisor@example.org"
