"""Which week is due and who gets its mail, without a database."""

from datetime import UTC, date, datetime

import pytest

from advisor.cycle.due import due_week, recipients_of
from advisor.domain.advice import Announced, SiteStatus
from advisor.domain.organization import Organization
from advisor.domain.weeks import Slot
from advisor.store.history import Week

FIFTY, SIXTY = (Announced(present, 100, standing=SiteStatus(100)) for present in (50, 60))


def site(send_day="friday", **fields):
    return Organization(name="A", emails=("A@x.org", "b@x.org"), regions=(), profile={}, slot=Slot(send_day), **fields)


def february(day):
    return datetime(2022, 2, day, 12, tzinfo=UTC)  # the 7th and the 14th are Mondays


def week(monday, announced=FIFTY, advised_on=4):
    return Week(monday, date(2022, 2, monday), announced, february(advised_on))


@pytest.mark.parametrize(
    ("organization", "stored", "day", "monday", "needs_advice"),
    [
        (site(), [], 10, 7, True),
        (site("monday"), [], 11, 14, True),
        (site(), [week(7)], 10, 7, False),
        (site(), [week(7, announced=None)], 10, 7, True),
        (site(), [week(7)], 11, 14, True),
        (site("monday"), [week(7), week(14, advised_on=11)], 12, 14, False),
        (site(), [week(7), week(28, advised_on=25)], 11, 14, True),
        (site(), [week(7)], 17, 14, True),
        (site(resumed=True), [week(7)], 16, 14, True),
        (site(resumed=True), [week(7)], 17, 14, False),
        (site(resumed=True), [week(7)], 18, 21, True),
        (site("monday", resumed=True), [week(7)], 18, 14, False),
    ],
    ids=[
        "new",
        "new on a Friday",
        "advised",
        "without a figure",
        "next slot",
        "send day changed",
        "a week from a wrong clock",
        "after downtime",
        "resumed on Wednesday",
        "resumed on Thursday",
        "resumed after its slot",
        "a Monday site resumed on Friday",
    ],
)
def test_the_week_that_is_due(organization, stored, day, monday, needs_advice):
    due = due_week(organization, stored, february(day))
    assert (due.week_start.day, due.needs_advice) == (monday, needs_advice)


@pytest.mark.parametrize(
    ("announced", "last_delivered", "already_delivered", "recipients"),
    [
        (FIFTY, {}, (), ["A@x.org", "b@x.org"]),
        (FIFTY, {"a@x.org": FIFTY, "b@x.org": SIXTY}, (), ["b@x.org"]),
        (None, {"a@x.org": None}, (), ["A@x.org", "b@x.org"]),
        (FIFTY, {}, {"a@x.org"}, ["b@x.org"]),
    ],
)
def test_who_gets_the_mail(announced, last_delivered, already_delivered, recipients):
    assert recipients_of(site(), announced, last_delivered, already_delivered) == recipients
