"""One cycle under a wrong clock, and then the right time again."""

import random
import re
from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest

from advisor.clock import CLOCK_TOLERANCE, Clock
from advisor.cycle.run import run_cycle
from advisor.domain.weeks import DAYS, WEEK, Slot
from advisor.store import signups
from tests.invented import FRIDAY
from tests.web.visitor import links

BOSS, ADVISER = "boss@example.org", "adviser@example.org"
NEXT_YEAR, LAST_YEAR, SOON = "2023-02-03T09:00", "2021-02-05T09:00", "2022-02-04T09:30"


@pytest.fixture
def acme(advisor, smtp, request):
    if "each_database" in request.fixturenames:
        request.getfixturevalue("each_database")
    advisor.figures(last="2022-02-25", count=60)
    advisor.add(flags=f"--overview-email {ADVISER}")


def received(smtp):
    """The recipient and week of each mail since the last call."""
    mails = sorted((mail["To"], re.search(r"\d+ [A-Z][a-z]{2}", mail["Subject"])[0]) for mail in smtp.messages)
    smtp.raw.clear()
    return mails


def both(week):
    return [(ADVISER, week), (BOSS, week)]


@pytest.mark.usefixtures("each_database", "acme")
@pytest.mark.parametrize("wrong", [NEXT_YEAR, "2022-02-11T09:00", LAST_YEAR])
@pytest.mark.parametrize("waiting", [True, False])
def test_the_current_week_arrives_once_and_no_other(advisor, smtp, wrong, waiting):
    if waiting:
        smtp.stop()
    advisor.run(status=int(waiting))
    assert received(smtp) == ([] if waiting else both("7 Feb"))
    smtp.stop()
    advisor.run(wrong, status=1)
    smtp.start()
    advisor.run(SOON)
    advisor.run("2022-02-04T12:00")
    assert received(smtp) == (both("7 Feb") if waiting else [])
    assert advisor.json(f"status --now {SOON}")["outbox"]["pending"] == 0
    advisor.run("2022-02-11T09:00")
    assert received(smtp) == both("14 Feb")


@pytest.mark.usefixtures("each_database", "acme")
def test_a_week_that_was_advised_early_stands(advisor, smtp):
    advisor.figures(last="2022-02-03", count=38)
    for now in (FRIDAY, "2022-02-12T09:00", SOON):
        advisor.run(now)
    assert received(smtp) == sorted(both("7 Feb") + both("14 Feb"))
    advisor.figures(last="2022-02-10", count=60, incidence=3000)
    for now in ("02-11T08:05", "02-11T16:00", "02-13T09:00"):
        advisor.run(f"2022-{now}")
    assert received(smtp) == [] and [week["recommended_present"] for week in advisor.history()] == [65, 65]


@pytest.mark.usefixtures("acme")
def test_an_early_week_without_a_figure_gets_its_advice_and_a_new_overview(advisor, smtp):
    advisor.figures(last="2022-02-03", count=38)
    for now in (FRIDAY, "2022-03-04T09:00", SOON):
        advisor.run(now, status=None)
    assert received(smtp) == sorted(both("7 Feb") + both("7 Mar"))
    assert [week["recommended_present"] for week in advisor.history()] == [65, None]
    advisor.figures(last="2022-03-03", count=66)
    advisor.run("2022-03-04T09:01")
    assert received(smtp) == both("7 Mar")
    assert [week["recommended_present"] for week in advisor.history()] == [65, 65]


@pytest.mark.usefixtures("acme")
def test_a_clock_that_goes_back_and_forth_doubles_and_deletes_nothing(advisor, smtp):
    for day in ("04", "11", "04", "11"):
        advisor.run(f"2022-02-{day}T09:00")
    assert received(smtp) == sorted(both("7 Feb") + both("14 Feb"))
    assert advisor.statuses() == ["sent", "sent"]


@pytest.mark.usefixtures("acme")
@pytest.mark.parametrize("way_out", ["retry --now 2022-02-04T09:00", "run --now 2022-02-05T00:00"])
def test_a_clock_that_contradicts_days_of_cycles_is_believed_only_after_a_while(advisor, smtp, way_out):
    for now in ("2023-02-03T09:00", "2023-02-04T09:00"):
        advisor.run(now, status=1)
    smtp.raw.clear()
    assert "it says 2022-02-04, but a cycle ran on 2023-02-03" in advisor.run(status=1).stderr
    assert "the clock has gone back" in advisor(f"status --now {FRIDAY}", status=1).stdout and not smtp.raw
    advisor(way_out)
    advisor.run("2022-02-05T00:05")
    assert received(smtp) == both("7 Feb")


@pytest.mark.usefixtures("acme")
def test_a_service_that_was_off_for_a_year_carries_on_and_prunes_a_day_later(advisor, smtp):
    advisor.set({"retention_days": 30})
    advisor.run()
    smtp.raw.clear()
    advisor.figures(last="2023-02-02")
    advisor.run(NEXT_YEAR)
    assert received(smtp) == both("6 Feb") and len(advisor.history()) == 2
    advisor.run("2023-02-04T09:00")
    assert [week["week_start"] for week in advisor.history()] == ["2023-02-06"]


@pytest.mark.usefixtures("each_database", "acme")
def test_failed_mail_can_be_tried_again_although_a_later_week_is_stored(advisor, smtp):
    async def refuse(_connection, address):
        return "550 5.1.1 User unknown" if address == BOSS else None

    smtp.hooks["rcpt"] = refuse
    for now in (FRIDAY, NEXT_YEAR, SOON):
        advisor.run(now, status=None)
    assert advisor(f"status --now {SOON}").stdout.count("was given up") == 1
    assert advisor.json(f"retry --now {SOON}")["queued"] == 1


def test_a_new_sites_first_week_stands_if_a_clock_ahead_has_advised_the_same_one(advisor, smtp):
    advisor.figures(last="2022-02-08")
    advisor.add(flags="--send-day monday")
    for now in ("2022-02-07T09:00", FRIDAY, "2022-02-05T09:00"):
        advisor.run(now)
    assert received(smtp) == [(BOSS, "7 Feb")]


def test_a_week_from_the_future_is_kept_but_is_on_no_page(advisor, smtp, site):
    advisor.add()
    for now in (FRIDAY, NEXT_YEAR, SOON):
        advisor.run(now, status=None)
    manage = links(smtp.messages[0])["manage"].partition("?")[0]
    assert "2023" not in site.read(manage) + site.read(f"{manage}/history.csv")
    assert "rota-2022-02-07" in site.get(f"{manage}/rota.csv").headers["Content-Disposition"]
    advisor.run("2022-02-05T09:00")
    assert [week["week_start"] for week in advisor.history()] == ["2022-02-07", "2023-02-06"]


def test_a_link_that_names_a_week_from_the_future_opens_even_if_there_is_no_other(advisor, smtp, site):
    advisor.add()
    advisor.run("2022-02-11T09:00")
    advisor("org pause Acme")
    advisor.run()
    manage = links(smtp.messages[0])["manage"].partition("?")[0]
    assert "Week of 14 Feb" in site.get(f"{manage}?week=2022-02-14").text


class MachineClock(Clock):
    """Unlike `--now`, it also misleads the readers of sources."""

    def real(self):
        return self.fixed


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(
    ("hours_off", "tick_hours"), [(9, 7), (40, 12), (7 * 24, 24), (7 * 24, 168), (33.3 * 24, 24), (364 * 24, 12)]
)
def test_no_jump_destroys_anything_and_each_recipient_gets_each_week_once(advisor, smtp, sign, hours_off, tick_hours):
    chance = random.Random(f"{sign} {hours_off} {tick_hours}")
    tick, jump = timedelta(hours=tick_hours), sign * timedelta(hours=hours_off)
    slot = Slot(chance.choice(DAYS[2:]))
    advisor.figures(last="2022-06-30", count=240)
    advisor.set({"retention_days": 14})
    advisor.add(flags=f"--overview-email {ADVISER} --send-day {slot.send_day}")
    now = datetime(2022, 1, 3, 9, tzinfo=UTC) + timedelta(days=chance.randrange(4))
    mails = []  # when, to whom, and the week's name

    def cycle(service, moment, server_is_up):
        async def refuse(*_):
            return None if server_is_up else "451 4.3.2 Not now"

        smtp.hooks["mail"], service.clock = refuse, MachineClock(moment)
        run_cycle(service)
        return [(moment, *mail) for mail in received(smtp)]

    def name_of(moment):
        return "{0.day} {0:%b}".format(slot.week_start(moment))

    with advisor.service() as service:
        outage = timedelta(days=chance.choice([0, 3, 8]))
        wrong_at = now + min(chance.choice([0, 1, 5, 10, 20]) * tick, timedelta(weeks=3))
        while now < wrong_at:
            mails += cycle(service, now, server_is_up=wrong_at - now > outage)
            now += tick
        with service.database.write() as db:
            signups.add(db, {"name": "New", "email": "new@example.org"}, now)
        before = advisor.stored()
        early = cycle(service, now + jump, server_is_up=chance.random() < 0.5)
        after = advisor.stored()
        assert all(row in after["advice"] for row in before["advice"] if now - row.created_at <= timedelta(days=14))
        assert after["signups"] == before["signups"]

        corrected_at = now = now + timedelta(minutes=1)
        weeks = set()
        while now < corrected_at + timedelta(days=16):
            weeks.add(name_of(now))
            mails += cycle(service, now, server_is_up=True)
            now += tick

    # A clock within the tolerance counts as right.
    for moment, _, week in mails:
        assert week in (name_of(moment), name_of(moment + CLOCK_TOLERANCE))
    # An early week without a figure is mailed once more, with its advice and its overview.
    gaps = {name_of(row.created_at) for row in after["advice"] if row.state == "no_data"}
    counts = Counter(mail[1:] for mail in mails + early)
    assert all(count <= 1 + (week in gaps) for (_, week), count in counts.items())
    assert all(counts[recipient, week] for week in weeks for recipient in (BOSS, ADVISER))
    stored = advisor.stored()["advice"]
    assert all(row.id in {kept.id for kept in stored} for row in after["advice"] if row.week_start >= now.date() - WEEK)
    assert min(row.week_start for row in stored if row.state != "no_data") >= now.date() - timedelta(days=24) - 2 * tick
