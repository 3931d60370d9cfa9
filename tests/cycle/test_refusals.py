"""Replies as providers document them, from a server on loopback."""

import re

import pytest

from advisor.clock import Clock
from advisor.cycle.run import run_cycle
from advisor.store import tables
from advisor.store.outbox import Delivery, enqueue
from tests.cycle import replies
from tests.invented import FRIDAY

LATER = "2022-02-04T11:00+01:00"
MAY_PASS = [reply for _, reply in replies.NAMES_THE_RECIPIENT_FOR_NOW]


@pytest.fixture(autouse=True)
def figures(advisor):
    advisor.figures()


def refuse(smtp, stage, reply, when):
    """Answers the list of the recipients that it has refused."""
    refused = []

    async def hook(_connection, details):
        address = details if isinstance(details, str) else details.rcpt_tos[0]
        if when(address):
            refused.append(address)
            return f"{replies.reply_to(address, reply)} id{len(refused)}"
        return None

    smtp.hooks[stage] = hook
    return refused


def outbox(advisor, status=0, now=FRIDAY):
    return {
        name: count for name, count in advisor.json(f"status --now {now}", status=status)["outbox"].items() if count
    }


@pytest.mark.parametrize(("stage", "reply"), replies.OUR_QUOTA)
def test_a_quota_fails_nothing_and_ends_the_round_even_within_one_office(advisor, smtp, stage, reply):
    addresses = [f"m{at:02}@example.org" for at in range(12)]
    advisor.add(email=" --email ".join(addresses))
    refused = refuse(smtp, stage, reply, lambda _: len(smtp.raw) >= 2)
    assert f"no mail can be sent: 127.0.0.1:{smtp.port} refused" in advisor.run(status=1).stderr
    assert len(refused) == 4 and outbox(advisor, status=1) == {"sent": 2, "pending": 10}
    smtp.hooks.clear()
    advisor.run(LATER)
    assert smtp.recipients == addresses


@pytest.mark.usefixtures("each_database")
def test_under_a_quota_the_rounds_back_off_as_one_mail_would(advisor, smtp):
    advisor.add_many(20)
    refused, rounds = refuse(smtp, "rcpt", "450 4.7.1 Rate limit reached", lambda _: True), {}
    with advisor.service() as service:
        for minute in range(40):
            service.clock = Clock.at(f"2022-02-04T09:{minute:02}")
            run_cycle(service)
            rounds.setdefault(len(refused), minute)
    assert rounds == {3: 0, 6: 1, 9: 3, 12: 7, 15: 15, 18: 31}


@pytest.mark.parametrize("connections", [1, 4])
@pytest.mark.parametrize(("stage", "reply"), [("data", "554 Access denied"), ("rcpt", "550 Heute nicht")])
def test_an_unclear_block_is_asked_once_about_each_mail_and_then_only_about_a_few(
    advisor, smtp, stage, reply, connections
):
    addresses = advisor.add_many(30)
    advisor.set({"mail.connections": connections})
    refused = refuse(smtp, stage, reply, lambda _: len(smtp.raw) >= 2)
    assert "will be tried again" in advisor.run().stderr
    assert len(refused) <= 30
    for hour in (10, 11, 12):
        refused.clear()
        advisor.run(f"2022-02-04T{hour}:30", status=1)
        assert 10 <= len(refused) < 10 + connections
    smtp.hooks.clear()
    advisor.run("2022-02-04T14:00")
    assert smtp.recipients == addresses


@pytest.mark.parametrize(("stage", "reply"), replies.NAMES_THE_MAIL[3:] + replies.UNCLEAR_FOR_GOOD[1:5])
def test_only_an_undeliverable_mail_fails_at_once(advisor, smtp, stage, reply):
    addresses = advisor.add_many(5)
    refuse(smtp, stage, reply, lambda address: address in addresses[1::2])
    advisor.run()
    end = "failed" if (stage, reply) in replies.NAMES_THE_MAIL else "pending"
    assert smtp.recipients == addresses[::2] and outbox(advisor) == {"sent": 3, end: 2}


def test_a_refusal_that_happens_once_loses_nothing(advisor, smtp):
    addresses = advisor.add_many(3)
    refused = refuse(smtp, "data", "554 Transaction failed", lambda _: not refused)
    advisor.run()
    assert smtp.recipients == addresses


def test_a_server_that_knows_nobody_is_a_problem_and_retry_recovers_the_mail(advisor, smtp):
    addresses = advisor.add_many(7)
    refuse(smtp, "rcpt", "550 5.1.1 User unknown", lambda _: True)
    assert "`advisor retry` sends it again" in advisor.run(status=1).stderr
    assert outbox(advisor, status=1) == {"failed": 7}
    refuse(smtp, "rcpt", "550 5.1.1 User unknown", lambda address: address in addresses[:5])
    advisor(f"retry --now {LATER}")
    advisor.run(LATER, status=1)
    assert outbox(advisor, 1, LATER) == {"sent": 2, "failed": 5}


@pytest.mark.usefixtures("each_database")
def test_mail_that_ends_each_round_does_not_block_the_rest(advisor, smtp):
    addresses = advisor.add_many(8)
    refuse(smtp, "rcpt", "450 4.7.1 Rate limit reached", lambda address: address in addresses[:3])
    advisor.run(status=1)
    advisor.run(LATER, status=1)
    assert smtp.recipients == addresses[3:]


@pytest.mark.parametrize("culprits_first", [True, False])
@pytest.mark.parametrize(
    ("stage", "reply", "culprits"),
    [
        ("rcpt", "550 5.7.1 Access denied", ["blocked@example.org"] * 40),
        ("data", "554 5.7.1", [" ".join(f"blocked{at}@example.org" for at in range(50))]),
        ("rcpt", "550 5.7.1 Access denied", [f"m{at}@blocked.example.org" for at in range(30)]),
        ("rcpt", "421 4.7.0 Closing", [f"m{at}@blocked.example.org" for at in range(30)]),
    ],
    ids=["one address", "one organization", "one domain", "one domain, closing"],
)
def test_one_culprit_is_no_outage_and_holds_up_no_other_mail(advisor, smtp, stage, reply, culprits, culprits_first):
    others = [f"m{at}@example.org" for at in range(5)]
    sites = culprits + others if culprits_first else others + culprits
    rows = [f"Org {at},{emails},Dresden,20" for at, emails in enumerate(sites)]
    advisor("org import", advisor.write("sites.csv", "\n".join(["name,email,region,employees", *rows])))
    refuse(smtp, stage, reply, lambda address: "blocked" in address)
    advisor.run()
    assert smtp.recipients == others and outbox(advisor).keys() == {"sent", "pending"}


def test_a_server_that_hangs_up_on_one_address_still_gets_the_other_mail(advisor, smtp):
    async def hang_up(connection, address):
        if address == "blocked@example.org":
            connection.transport.close()

    for at in range(5):
        advisor.add(f"Blocked {at}", email="blocked@example.org")
    addresses, smtp.hooks["rcpt"] = advisor.add_many(2), hang_up
    advisor.run(status=1)  # two of the five are left untried
    assert smtp.recipients == addresses


def add_offices(advisor, count):
    for at in range(count):
        advisor.add(f"Office {at}", email=" --email ".join(f"{name}@o{at}.example.org" for name in "abc"))


@pytest.mark.parametrize("reply", MAY_PASS[::2])
def test_refused_offices_put_off_only_their_own_mail(advisor, smtp, feed, reply):
    add_offices(advisor, 10)
    addresses, feed.files["/beat"] = advisor.add_many(2), b""
    advisor.set({"heartbeat_url": f"{feed.url}/beat"})
    refuse(smtp, "rcpt", reply, lambda address: address not in addresses)
    for now, status in ((FRIDAY, 0), (LATER, 1)):  # after an hour, more than a fifth is still waiting
        assert replies.reply_to("a@o0.example.org", reply) in advisor.run(now, status).stderr
        assert smtp.recipients == addresses and outbox(advisor) == {"sent": 2, "pending": 30}
    assert len(feed.requests) == 1
    assert "Warning: mail to a@o0.example.org will be tried again" in advisor(f"status --now {FRIDAY}").stdout
    smtp.hooks.clear()
    advisor.run("2022-02-04T13:00")
    assert outbox(advisor) == {"sent": 32}


@pytest.mark.parametrize("reply", MAY_PASS[::2])
def test_a_server_that_takes_no_recipient_of_several_organizations_is_an_outage(advisor, smtp, reply):
    advisor.add_many(4)
    refuse(smtp, "rcpt", reply, lambda _: True)
    for now in (FRIDAY, LATER):
        assert "stuck mail: 4 pending" in advisor.run(now, status=1).stderr
    assert outbox(advisor, status=1) == {"pending": 4}


@pytest.mark.parametrize("sites", [1, 2])
@pytest.mark.parametrize(
    "reply",
    ["554 5.7.1 Recipient address rejected: Access denied", "550 5.7.1 Unable to relay", "550 relay not permitted"],
)
def test_a_server_that_rejects_everything_is_a_problem_at_any_size(advisor, smtp, feed, reply, sites):
    advisor.figures(last="2022-02-09")
    addresses, feed.files["/beat"] = advisor.add_many(sites), b""
    advisor.set({"heartbeat_url": f"{feed.url}/beat"})
    refuse(smtp, "rcpt", reply, lambda _: True)
    for now in (FRIDAY, "2022-02-08T09:30", "2022-02-09T09:30"):
        advisor.run(now, status=1)
        assert outbox(advisor, 1, now) == {"pending": sites} and not feed.requests
    smtp.hooks.clear()
    advisor.run("2022-02-09T11:00")
    assert smtp.recipients == addresses


@pytest.mark.usefixtures("each_database")
def test_last_weeks_accepted_mail_does_not_hide_this_weeks_outage(advisor, smtp):
    advisor.figures(last="2022-02-10")
    advisor.add()
    advisor.run()
    refuse(smtp, "rcpt", "550 No", lambda _: True)
    advisor.run("2022-02-11T08:00", status=1)


@pytest.mark.parametrize(
    "reply",
    [
        "450-Requested mail action not taken: mailbox unavailable\r\n450 Mail send limit exceeded.",
        "450 Genug fuer heute",
    ],
)
def test_a_quota_in_any_words_is_a_problem_within_an_hour_and_is_not_hammered(advisor, smtp, reply):
    addresses = advisor.add_many(25)
    refused = refuse(smtp, "rcpt", reply, lambda _: len(smtp.raw) >= 5)
    advisor.run(status=None)
    refused.clear()
    advisor.run("2022-02-04T10:00", status=1)
    assert len(refused) <= 10
    smtp.hooks.clear()
    advisor.run(LATER)
    assert smtp.recipients == addresses


def test_a_block_does_not_end_mail_that_was_only_put_off(advisor, smtp):
    addresses = advisor.add_many(8)
    refuse(smtp, "rcpt", "450 Try later", lambda address: address in addresses[:6])
    advisor.run()
    refuse(smtp, "rcpt", "554 5.7.1 account suspended", lambda _: True)
    advisor.run("2022-02-04T09:05")
    for now in ("2022-02-04T10:00", "2022-02-04T15:00"):
        advisor.run(now, status=1)
    smtp.hooks.clear()
    advisor.run("2022-02-04T17:00")
    assert smtp.recipients == addresses


def test_unknown_addresses_fail_again_as_warnings_after_a_retry(advisor, smtp):
    addresses = advisor.add_many(15)
    refuse(smtp, "rcpt", "550 5.1.1 User unknown", lambda address: address in addresses[:3])
    advisor.run()
    advisor(f"retry --now {LATER}")
    assert advisor.run(LATER).stderr.count("has failed") == 3
    assert outbox(advisor, now=LATER) == {"sent": 12, "failed": 3}


@pytest.mark.usefixtures("each_database")
def test_a_throttled_domain_holds_up_no_other(advisor, smtp):
    advisor.add(email=" --email ".join(f"m{at}@slow.example.net" for at in range(30)))
    addresses = advisor.add_many(5)
    refused = refuse(smtp, "rcpt", "451 4.7.1 Destination domain is throttled", lambda address: "slow" in address)
    advisor.run(status=1)
    assert smtp.recipients == addresses and len(refused) == 3


@pytest.mark.usefixtures("each_database")
def test_a_rejected_mail_is_given_up_only_when_other_mail_passes_after_its_latest_rejection(advisor, smtp):
    advisor.set({"mail.operator": "ops@example.org"})
    addresses = advisor.add_many(3)
    refused = refuse(smtp, "data", "550 Nicht an diese", lambda address: address == addresses[0])
    advisor.run()
    advisor.run(LATER)
    assert advisor.statuses("Org 0") == ["pending"] and smtp.recipients.count("ops@example.org") == 1

    advisor("resend 'Org 0' --now 2022-02-04T12:00", status=1)
    with advisor.service(LATER) as service, service.database.write() as db:
        behind = enqueue(db, [Delivery(kind="links", recipient=addresses[1])], "example.org", service.clock.now())
        db.execute(tables.outbox.update().where(tables.outbox.c.id == behind[0]).values(attempts=99))
    refused.clear()
    advisor.run("2022-02-04T14:00")
    assert advisor.statuses("Org 0") == ["failed"] and len(refused) == 1


@pytest.mark.usefixtures("each_database")
@pytest.mark.parametrize("reply", ["550 Nein", "451 Later"])
def test_a_refused_notice_ends_by_age(advisor, smtp, reply):
    with advisor.service(FRIDAY) as service, service.database.write() as db:
        notice = Delivery(kind="operator", recipient="gone@example.org", payload={"problems": ["one"]})
        enqueue(db, [notice], "example.org", service.clock.now())
    refuse(smtp, "rcpt", reply, lambda _: True)
    advisor.run()
    advisor.run("2022-02-18T09:00")
    assert outbox(advisor, now="2022-02-18T09:00") == {"pending": 1}
    advisor.run("2022-02-19T09:00")
    assert outbox(advisor, now="2022-02-19T09:00") == {"failed": 1}


@pytest.mark.usefixtures("each_database")
def test_retry_queues_this_weeks_failed_mail_once_for_those_who_still_want_it(advisor, smtp):
    addresses = advisor.add_many(5)
    refuse(smtp, "rcpt", "550 5.1.1 User unknown", lambda address: address != addresses[-1])
    advisor.run(status=1)
    smtp.hooks.clear()
    advisor("org unsubscribe", addresses[0])
    advisor(f"resend 'Org 1' --now {FRIDAY}")
    assert advisor.json("retry --now 2022-02-11T09:00")["queued"] == 0
    assert [advisor.json(f"retry --now {LATER}")["queued"] for _ in range(2)] == [2, 0]
    advisor.run(LATER)
    assert smtp.recipients == addresses[1:]


@pytest.mark.parametrize("stage", ["mail", "rcpt", "data"])
def test_too_many_messages_on_one_connection_get_a_new_one(advisor, smtp, stage):
    async def limit(connection, _details):
        connection.count = getattr(connection, "count", 0) + 1
        return "451 4.7.0 Too many messages in this session" if connection.count > 3 else None

    addresses, smtp.hooks[stage] = advisor.add_many(10), limit
    advisor.run()
    assert smtp.recipients == addresses and len(smtp.connections) == 4


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"mail.sender": "a@localhost"}, r"[\w-]+(\.[\w-]+)+|\[127.0.0.1\]"),
        ({"mail.hostname": "mx.example.net"}, "mx.example.net"),
    ],
)
def test_ehlo_gives_a_real_name(advisor, smtp, settings, expected):
    names = []

    async def note(connection, _address):
        names.append(connection.session.host_name)

    smtp.hooks["mail"] = note
    advisor.set(settings)
    advisor("mail test a@example.org")
    assert re.fullmatch(expected, names[0]) and "localhost" not in names[0]


@pytest.mark.parametrize("name", ["Ü" * 100, "Büro " * 20 + "🏢", "a" * 110 + "é"])
def test_encoded_words_keep_to_75_characters(advisor, smtp, name):
    advisor.set({"mail.sender": f"{name} <advisor@example.org>"})
    advisor.add(name)
    advisor.run()
    head = smtp.raw[0][1].partition(b"\r\n\r\n")[0].decode("ascii")
    assert max(map(len, re.findall(r"=\?\S+\?=", head))) <= 75 and "\n" not in head.replace("\r\n", "")
    assert name in smtp.messages[0]["Subject"] and smtp.messages[0]["From"].addresses[0].username == "advisor"
