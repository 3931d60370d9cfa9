"""Invitations, changes of address and removals, each behind a confirmation."""

from tests.invented import ADVENT
from tests.servers import text_of
from tests.web.visitor import confirmed, links


def ask(advisor, smtp, pages, acme, what, **fields):
    """As a@example.org, with its confirmation."""
    pages.submit(f"{acme['manage']}/{what}", form_at=acme["manage"], **fields)
    return confirmed(advisor, smtp, pages, "a@example.org", ADVENT)


def test_an_invitation_holds_for_a_week_even_if_its_sender_unsubscribes(advisor, smtp, pages, open_site, acme):
    advisor("org edit Acme --email a@example.org")
    ask(advisor, smtp, pages, acme, "invite", email="next@example.org")
    pages.post(acme["unsubscribe"])
    advisor.run(ADVENT)
    path = "/confirm/" + links(smtp.messages[-1])["confirm"].rpartition("/")[2]
    too_late = open_site(now="2024-12-20T10:00+01:00").get(path)
    assert too_late.status_code == 403 and "ask your colleague" in too_late.text and "new link" not in too_late.text
    in_time = open_site(now="2024-12-19T09:00")
    assert in_time.submit(path).ok and advisor.json("org show Acme")["emails"] == ["next@example.org"]
    assert 'href="/link"' in in_time.get(path).text.partition("That is done</h1>")[2]


def test_a_newer_change_of_address_cancels_the_mistyped_one(advisor, smtp, pages, acme):
    for address in ("typo@example.org", "right@example.org"):
        ask(advisor, smtp, pages, acme, "move", email=address)
    advisor.run(ADVENT)
    mistyped = next(links(mail)["confirm"] for mail in smtp.messages if mail["To"] == "typo@example.org")
    assert pages.get(mistyped).status_code == 403
    confirmed(advisor, smtp, pages, "right@example.org", ADVENT)
    assert advisor.json("org show Acme")["emails"] == ["b@example.org", "right@example.org"]


def test_recipients_are_shown_only_behind_a_confirmation_and_are_told_of_a_pause_or_removal(advisor, smtp, pages, acme):
    ask(advisor, smtp, pages, acme, "pause", paused="yes")
    asked = pages.submit(f"{acme['manage']}/recipients", form_at=acme["manage"])
    assert pages.get(f"{asked.url}?lang=de").ok and pages.get(f"{asked.url}?lang=en").ok
    assert all("b@example.org" not in pages.read(acme["manage"] + page) for page in ("", "/edit", "/asked"))
    advisor.run(ADVENT)
    assert sum("see who gets" in text_of(mail) for mail in smtp.messages) == 1
    pages.submit(links(smtp.messages[-1])["confirm"], remove="b@example.org")
    advisor.run(ADVENT)
    assert advisor.json("org show Acme")["emails"] == ["a@example.org"]
    told = [text_of(mail) for mail in smtp.messages if mail["To"] == "b@example.org"][1:]
    assert ["has paused" in told[0], "has taken you off" in told[1]] == [True, True]
