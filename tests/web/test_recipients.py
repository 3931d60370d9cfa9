"""Who gets a site's mail, and who is told when that changes."""

import re

from tests.invented import ADVENT
from tests.servers import text_of
from tests.web.visitor import confirmed, links, send, visible


def manage_link(smtp, address):
    return next(links(mail)["manage"] for mail in smtp.messages if mail["To"] == address)


def ask(advisor, smtp, pages, sender, action, **fields):
    """Ask for a change as `sender`, and return the link that confirms it."""
    link = manage_link(smtp, sender)
    pages.submit(f"{link}/{action}", form_at=link, **fields)
    advisor.run(ADVENT)
    return links(smtp.messages[-1])["confirm"]


def new_mails(advisor, smtp):
    before = len(smtp.messages)
    advisor.run(ADVENT)
    return {mail["To"]: f"{mail['Subject']} {text_of(mail)}" for mail in smtp.messages[before:]}


def test_joining_ends_all_invitations_and_withdrawing_removes_no_recipient(advisor, smtp, pages, acme):
    pages.submit(ask(advisor, smtp, pages, "a@example.org", "invite", email="new@example.org"))
    advisor.run(ADVENT)
    pages.submit(ask(advisor, smtp, pages, "b@example.org", "invite", email="NEW@example.org"))
    advisor.run(ADVENT)
    other_invitation = links(smtp.messages[-1])["confirm"]
    listing = ask(advisor, smtp, pages, "a@example.org", "recipients")
    assert len(re.findall('name="withdraw"', pages.get(listing).text)) == 1
    confirmed(advisor, smtp, pages, "new@example.org", ADVENT)
    assert "not confirmed" not in pages.read(listing) and pages.get(other_invitation).status_code == 403
    pages.submit(listing, withdraw="new@example.org")  # from the page as it was before
    assert advisor.json("org show Acme")["emails"] == ["a@example.org", "b@example.org", "new@example.org"]


def test_an_old_address_is_told_where_the_advice_goes(advisor, smtp, pages, acme):
    pages.submit(ask(advisor, smtp, pages, "a@example.org", "move", email="new@example.org"))
    confirmed(advisor, smtp, pages, "new@example.org", ADVENT)
    told = new_mails(advisor, smtp)
    assert "now goes to new@example.org" in told["a@example.org"] and "A new recipient" not in told["a@example.org"]
    assert "A new recipient" in told["b@example.org"]


def test_colleagues_hear_of_a_resumption_and_the_overviews_recipient_of_a_deletion(advisor, smtp, pages, acme):
    advisor("org edit Acme --overview-email 'chief@example.org; B@example.org'")
    advisor("org pause Acme")
    pages.submit(ask(advisor, smtp, pages, "a@example.org", "pause", paused="no"))
    advisor.run(ADVENT)
    assert [mail["To"] for mail in smtp.messages if "is resumed" in mail["Subject"]] == ["b@example.org"]
    pages.submit(ask(advisor, smtp, pages, "a@example.org", "delete"))
    told = new_mails(advisor, smtp)
    assert sorted(map(str.lower, told)) == ["b@example.org", "chief@example.org"]
    assert "a@example.org has deleted Acme" in told["chief@example.org"]


def test_a_second_site_of_the_same_name_and_address_needs_another_name(advisor, smtp, pages):
    def sign_up(region):
        form = pages.get("/subscribe?preset=office")
        send(pages, form, name="Shop", email="me@example.org", employees="12", region=region)
        advisor.run(ADVENT, status=None)
        return [links(mail)["confirm"] for mail in smtp.messages if "confirm" in links(mail)][-1]

    pages.submit(sign_up("Kiel"))
    assert "subscribed to this organization already" in pages.submit(sign_up("Kiel")).text
    link = sign_up("Dresden")
    for page in (pages.get(link), pages.submit(link), pages.submit(link, name="SHOP")):
        assert "Choose another name" in visible(page.text)
    assert pages.submit(link, name=" ").status_code == 400
    assert "you are subscribed" in pages.submit(link, name="Shop Dresden").text
    assert [(site["name"], site["region"]) for site in advisor.json("org list")] == [
        ("Shop", "01002"),
        ("Shop Dresden", "14612"),
    ]
