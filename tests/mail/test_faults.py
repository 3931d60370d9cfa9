import pytest

from advisor.mail.faults import Cause, refusal
from tests.cycle import replies

STAGES = {"mail": "the sender", "rcpt": "the recipient", "data": "the message"}
MEANINGS = [
    (replies.NAMES_THE_MAIL, Cause.OWN, True),
    (replies.NAMES_THE_RECIPIENT_FOR_NOW, Cause.OWN, False),
    (replies.UNCLEAR_FOR_GOOD, Cause.UNCLEAR, True),
    (replies.UNCLEAR_FOR_NOW, Cause.UNCLEAR, False),
]


def read(stage, reply, address):
    code, text = replies.reply_to(address, reply).split(" ", 1)
    return refusal("server", STAGES[stage], int(code), text, address)


@pytest.mark.parametrize(
    "address", ["a@example.org", "b@acme-limited.example.org", "Sender@Rate-Limit.example", "throttle@helo.example"]
)
def test_a_reply_means_the_same_whatever_address_it_quotes(address):
    for examples, cause, permanent in MEANINGS:
        for stage, reply in examples:
            error = read(stage, reply, address)
            assert (error.cause, error.permanent) == (cause, permanent), reply
    for stage, reply in replies.OUR_QUOTA:
        assert read(stage, reply, address).cause == Cause.QUOTA, reply
