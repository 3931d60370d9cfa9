"""A server that refuses addresses, domains and organizations at random, in the words of real servers."""

import random
import re
from collections import Counter
from itertools import product

import pytest

from tests.cycle import replies
from tests.servers import parse

DOMAINS = ["example.org", "acme-limited.example.org", "quota.example.net", "sender.example.com"]
LATER_RUNS = ["04T09:01", "04T12:00", "05T09:00", "08T08:00", "08T10:00", "08T12:00"]


class Server:
    """`rules` gives a stage and a reply for some addresses, domains and organizations."""

    def __init__(self, smtp, rules):
        self.smtp, self.rules, self.refusals = smtp, rules, 0
        self.quota = None  # after how many mails, at which stage, and the reply
        smtp.hooks.update(mail=self._mail, rcpt=self._rcpt, data=self._data)

    async def _mail(self, _connection, address):
        return self._reply("mail", address, [])

    async def _rcpt(self, _connection, address):
        return self._reply("rcpt", address, traits(None, address))

    async def _data(self, _connection, envelope):
        address = envelope.rcpt_tos[0]
        return self._reply("data", address, traits(site_of(envelope.content), address))

    def _reply(self, stage, address, of_the_mail):
        rules = [self.quota[1:]] if self.quota and len(self.smtp.raw) >= self.quota[0] else []
        for refused_at, reply in rules or [self.rules[trait] for trait in of_the_mail if trait in self.rules]:
            if refused_at == stage:
                self.refusals += 1
                return replies.reply_to(address, reply)
        return None

    @property
    def accepted(self):
        return Counter((site_of(content), addresses[0]) for addresses, content in self.smtp.raw)


def traits(site, address):
    return [site, address, address.rpartition("@")[2]]


def site_of(content):
    return re.search(r"Site \d+", parse(content)["Subject"])[0]


def add_sites(advisor, chance, count):
    """Returns each site with each of its addresses. Some addresses belong to many sites."""
    addresses = [f"m{at}@{chance.choice(DOMAINS)}" for at in range(chance.choice([4, 12, 40]))]
    sites = {f"Site {at}": chance.sample(addresses, chance.choice([1, 1, 1, 4])) for at in range(count)}
    rows = [f"{name},{' '.join(emails)},Dresden,20" for name, emails in sites.items()]
    advisor("org import", advisor.write("sites.csv", "\n".join(["name,email,region,employees", *rows])))
    return [(name, address) for name, emails in sites.items() for address in emails]


def random_rules(chance, mails):
    share, wordings = chance.choice([0.1, 0.3, 0.6]), chance.sample(replies.OF_SOME_MAIL, chance.choice([1, 2, 20]))
    rules = {}
    for trait in sorted({trait for mail in mails for trait in traits(*mail)}):
        stage, reply = chance.choice(wordings)
        if chance.random() < share:
            rules[trait] = ("data" if trait.startswith("Site") else stage, reply)
    return rules


@pytest.mark.parametrize("seed", range(12))
def test_mail_that_the_server_would_accept_leaves_in_the_same_cycle_and_all_other_mail_ends(advisor, smtp, seed):
    chance = random.Random(seed)
    advisor.figures(last="2022-02-11")
    advisor.set({"mail.connections": chance.choice([1, 1, 3])})
    mails = add_sites(advisor, chance, count=chance.randint(5, 20) if seed % 3 else 1 + seed % 2)
    server = Server(smtp, random_rules(chance, mails))
    acceptable = Counter(mail for mail in mails if not server.rules.keys() & traits(*mail))

    if chance.random() < 0.4:
        server.quota = (chance.randint(0, 3), *chance.choice(replies.OUR_QUOTA))
        advisor.run("2022-02-04T08:00", status=None)
        before = server.refusals
        advisor.run("2022-02-04T08:05", status=None)
        if len(smtp.raw) >= server.quota[0]:
            assert server.refusals - before <= 5 * advisor.settings["mail.connections"] + len(mails) - len(acceptable)
        server.quota = None
    advisor.run(status=None)
    assert server.accepted == acceptable

    for time in LATER_RUNS:
        last = advisor.run(f"2022-02-{time}", status=None)
        this_week = advisor.stored()["outbox"]
        waiting = [mail for mail in this_week if mail.status == "pending"]
        many_wait = len(waiting) > len(mails) / 5 and len({mail.recipient for mail in waiting}) >= 3
        if waiting and (not acceptable or (many_wait and time != LATER_RUNS[0])):
            assert last.exit_code == 1 and "stuck mail" in last.stderr
    assert server.accepted == acceptable
    if not acceptable:  # nothing has arrived, so nothing but an undeliverable mail is given up, and status says so
        undeliverable = {reply.split()[1] for _, reply in replies.NAMES_THE_MAIL}
        assert all(mail.server_reply.split()[1] in undeliverable for mail in this_week if mail.status == "failed")
        status = advisor.json(f"status --now 2022-02-{LATER_RUNS[-1]}", status=None)
        assert any("mail" in text for text in status["problems"] + status["warnings"])
    advisor.run("2022-02-11T09:00", status=None)
    assert all(mail.status != "pending" for mail in advisor.stored()["outbox"][: len(this_week)])


@pytest.mark.parametrize(("count", "seed"), [*product([1, 2], range(5)), *product([20], range(3))])
def test_the_exit_status_and_the_heartbeat_follow_the_mail_that_is_missing(advisor, smtp, feed, count, seed):
    chance = random.Random(f"{count} {seed}")
    feed.files["/beat"] = b"ok"
    advisor.set({"heartbeat_url": f"{feed.url}/beat", "mail.operator": "ops@example.org"})
    advisor.figures(last="2022-02-11")
    addresses = advisor.add_many(count)
    refused = chance.sample(addresses, chance.randint(0, count) if count < 20 else [4, 5, 19][seed])
    known = replies.NAMES_THE_MAIL + replies.NAMES_THE_RECIPIENT_FOR_NOW
    wordings = [reply for stage, reply in known if stage == "rcpt"]
    rules = {address: chance.choice(wordings[: 1 if seed == 2 else None]) for address in refused}

    async def refuse(_connection, address):
        return replies.reply_to(address, rules[address]) if address in rules else None

    smtp.hooks["rcpt"] = refuse
    for now, an_hour_has_passed in (("04T09:00", False), ("04T10:00", True), ("11T09:00", False)):
        feed.requests.clear()
        status = advisor.run(f"2022-02-{now}", status=None).exit_code
        this_week = [mail for mail in advisor.stored()["outbox"] if mail.advice_id][-count:]
        missing = [mail for mail in this_week if mail.status == "failed" or (an_hour_has_passed and mail.error)]
        is_a_problem = len(refused) == count or (len(missing) > count / 5 and len(missing) >= 3)
        assert (status, len(feed.requests)) == ((1, 0) if is_a_problem else (0, 1)), now
    assert ("ops@example.org" in smtp.recipients) == bool(refused)
