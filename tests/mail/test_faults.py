import pytest

from advisor.mail.faults import Cause, refusal
from tests.cycle import replies

STAGES = {"mail": "the sender", "rcpt": "the recipient", "data": "the message"}
MEANINGS = [
    (replies.NAMES_THE_MAIL, {"5": Cause.UNDELIVERABLE}),
    (replies.UNCLEAR, {"4": Cause.DEFERRED, "5": Cause.REJECTED}),
    (replies.TOO_FAST, {"5": Cause.DEFERRED}),
]


def read(stage, reply, address):
    code, text = replies.reply_to(address, reply).split(" ", 1)
    return refusal("server", STAGES[stage], int(code), text, address)


@pytest.mark.parametrize(
    "address", ["a@example.org", "b@acme-limited.example.org", "Sender@Rate-Limit.example", "throttle@helo.example"]
)
def test_a_reply_means_the_same_whatever_address_it_quotes(address):
    for examples, causes in MEANINGS:
        for stage, reply in examples:
            assert read(stage, reply, address).cause == causes[reply[0]], reply
    for stage, reply in replies.OUR_QUOTA:
        assert read(stage, reply, address).cause == Cause.QUOTA, reply
