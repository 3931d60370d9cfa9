"""The rules of delivery, without a server or a database."""

from datetime import UTC, datetime, timedelta

import pytest

from advisor.mail.delivery_rules import RULES, Pace, ends_mail, is_a_problem, is_given_up
from advisor.mail.faults import Cause, SendError
from advisor.store.deliveries import WeekOfMail
from advisor.store.outbox import Delivery

NOW = datetime(2024, 1, 5, tzinfo=UTC)


def mail(address="a@example.org", **state):
    return Delivery(kind="advice", recipient=address, **state)


def error(cause, stage="the recipient"):
    return SendError(cause, "no", "550 No", stage)


def test_each_cause_has_a_rule_and_only_an_undeliverable_mail_ends_at_once():
    assert set(RULES) == set(Cause)
    assert [cause for cause in Cause if ends_mail(mail(), error(cause))] == [Cause.UNDELIVERABLE]
    assert ends_mail(mail(unconfirmed=2), error(Cause.UNCONFIRMED))


@pytest.mark.parametrize(
    ("cause", "hours", "given_up"),
    [(Cause.REJECTED, 0.5, False), (Cause.REJECTED, 1, True), (Cause.DEFERRED, 95, False), (Cause.DEFERRED, 96, True)],
)
def test_giving_up_needs_earlier_proof_that_other_mail_passes(cause, hours, given_up):
    assert is_given_up(mail(refused_since=NOW - timedelta(hours=hours)), error(cause), NOW) == given_up
    assert not is_given_up(mail(), error(cause), NOW)


@pytest.mark.parametrize(
    ("addresses", "paused", "ends"),
    [
        ("a@x a@x", [], False),
        ("a@x a@x a@x", ["a@x"], False),
        ("a@x b@x c@x", ["@x"], False),
        ("a@x a@y a@z", ["@z"], True),
    ],
)
def test_a_quota_pauses_what_its_rejections_have_in_common(addresses, paused, ends):
    pace = Pace()
    for address in addresses.split():
        pace.rejected(mail(address), error(Cause.QUOTA))
    assert list(pace.paused) == paused and pace.allows(mail("new@other")) != ends


def test_only_repeated_rejections_end_a_round():
    pace = Pace()
    for _ in range(100):
        pace.rejected(mail(), error(Cause.REJECTED))
    for _ in range(10):
        assert not pace.outage
        pace.rejected(mail(server_reply="550 No, id 7"), error(Cause.REJECTED))
    assert pace.outage


def test_an_acceptance_says_nothing_about_a_rejection_that_came_while_it_was_on_its_way():
    pace = Pace()
    pace.rejected(mail("before@x"), error(Cause.REJECTED))
    count_at_start = pace.count
    pace.rejected(mail("meanwhile@x"), error(Cause.REJECTED))
    assert [delivery.recipient for delivery, _ in pace.accepted(count_at_start)] == ["before@x"]


@pytest.mark.parametrize(
    ("counts", "problem"),
    [
        ({"total": 1, "waiting": 1}, True),
        ({"total": 1, "missing": 1, "missing_addresses": 1}, True),
        ({"total": 2, "arrived": 1, "missing": 1, "missing_addresses": 1}, False),
        ({"total": 10, "arrived": 1, "waiting": 9}, False),
        ({"total": 15, "arrived": 12, "missing": 3, "missing_addresses": 3}, False),
        ({"total": 14, "arrived": 11, "missing": 3, "missing_addresses": 3}, True),
        ({"total": 14, "arrived": 4, "waiting": 10, "missing": 10, "missing_addresses": 2}, False),
        ({}, False),
    ],
)
def test_health_goes_by_outcome(counts, problem):
    assert is_a_problem(WeekOfMail(**dict.fromkeys(WeekOfMail._fields, 0) | counts)) == problem
