"""The addresses in a mail's headers, and as people type them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor.errors import InputError
from advisor.intake.values import read_addresses


def test_replies_go_where_the_settings_say(advisor, smtp):
    advisor("mail test a@example.org")
    advisor.set({"mail.reply_to": "Büro Süd <help@example.org>"})
    advisor.figures()
    advisor.add()
    advisor.run()
    assert [mail["Reply-To"] for mail in smtp.messages] == [None, "Büro Süd <help@example.org>"]


def test_a_sender_with_an_umlaut_in_its_domain_is_sent_in_ascii(advisor, smtp):
    senders = []

    async def note(_connection, address):
        senders.append(address)

    smtp.hooks["mail"] = note
    advisor.set({"mail.sender": "Müller <rat@müller.example.org>"})
    advisor("mail test a@example.org")
    assert senders == ["rat@xn--mller-kva.example.org"]
    assert smtp.messages[0]["From"] == "Müller <rat@xn--mller-kva.example.org>"


def test_an_umlaut_before_the_at_sign_is_named_as_the_reason(advisor):
    reason = "a letter such as ü before the @"
    assert reason in advisor("mail test büro@example.org", status=2).stderr
    advisor.set({"mail.sender": "büro@example.org"})
    assert reason in advisor("status", status=2).stderr


def test_a_senders_name_is_not_joined_to_its_address(advisor):
    advisor.set({"mail.sender": "rat@example.org Leitung"})
    assert "must be one mail address" in advisor("status", status=2).stderr


@pytest.mark.parametrize(
    "typed",
    [
        "a@example.org Leitung Nord <b@example.org>",
        "Nord <a@example.org> b@example.org",
        "Meier, Ute <a@example.org>, Koch, Jan <b@example.org>",
        '"Meier; c@example.org" <a@example.org>; Koch <b@example.org> (Vertretung)',
        "'a@example.org' <a@example.org>\n<mailto:b@example.org>",
    ],
)
def test_addresses_with_and_without_names_can_be_mixed(typed):
    assert read_addresses(typed) == ("a@example.org", "b@example.org")


@given(st.lists(st.sampled_from(["a@example.org", "b@example.org", "<c@example.org>", "Nord", "<", ">", ",", '"'])))
def test_words_are_never_joined_into_an_address(words):
    try:
        found = read_addresses(" ".join(words))
    except InputError:
        found = ()
    assert set(found) <= {"a@example.org", "b@example.org", "c@example.org"}
