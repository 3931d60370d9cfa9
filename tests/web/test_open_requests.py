"""No request is cancelled or left open without a word."""

from tests.invented import ADVENT
from tests.servers import text_of
from tests.web.visitor import confirmed, links, send, visible


def ask_about(advisor, smtp, pages, acme, action, address):
    pages.submit(f"{acme['manage']}/{action}", email=address)
    confirmed(advisor, smtp, pages, "a@example.org", ADVENT)


def link_to(advisor, smtp, address):
    advisor.run(ADVENT)
    return next(links(mail)["confirm"] for mail in smtp.messages[::-1] if mail["To"] == address)


def test_the_form_says_which_unconfirmed_change_it_would_replace(advisor, smtp, pages, acme):
    edit = f"{acme['manage']}/edit"
    send(pages, pages.get(edit), employees="40")
    assert "Saving this form replaces it" in (words := visible(pages.get(edit).text)) and "30 → 40" in words
    confirmed(advisor, smtp, pages, "a@example.org", ADVENT)
    assert "replaces it" not in pages.read(edit)


def test_an_invitation_outlasts_its_senders_change_of_address_and_the_others_hear_who_joined(
    advisor, smtp, pages, acme
):
    ask_about(advisor, smtp, pages, acme, "invite", "c@example.org")
    ask_about(advisor, smtp, pages, acme, "move", "new@example.org")
    confirmed(advisor, smtp, pages, "new@example.org", ADVENT)
    confirmed(advisor, smtp, pages, "c@example.org", ADVENT)
    advisor.run(ADVENT)
    assert advisor.json("org show Acme")["emails"] == ["b@example.org", "new@example.org", "c@example.org"]
    told = [mail["To"] for mail in smtp.messages if text_of(mail).startswith("c@example.org now gets")]
    assert sorted(told) == ["b@example.org", "new@example.org"]


def test_an_open_invitation_is_listed_and_can_be_withdrawn(advisor, smtp, pages, acme):
    ask_about(advisor, smtp, pages, acme, "invite", "typo@example.org")
    invitation = link_to(advisor, smtp, "typo@example.org")
    pages.submit(f"{acme['manage']}/recipients", form_at=acme["manage"])
    recipients = link_to(advisor, smtp, "a@example.org")
    assert "typo@example.org" in pages.get(recipients).text
    assert "The invitation is withdrawn" in pages.submit(recipients, remove="typo@example.org").text
    assert pages.get(invitation).status_code == 403


def test_a_double_click_sends_one_mail_whose_link_works(advisor, smtp, pages, acme):
    before = len(smtp.messages)
    for _ in range(2):
        pages.submit(f"{acme['manage']}/pause", form_at=acme["manage"], paused="yes")
    assert "The advice is paused" in confirmed(advisor, smtp, pages, "a@example.org", ADVENT).text
    assert len(smtp.messages) == before + 1
