import random
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from hypothesis import given
from hypothesis import strategies as st

from advisor.clock import Clock
from advisor.cycle.run import run_cycle
from advisor.domain.weeks import DAYS, Slot

ZONES = [
    "Europe/Berlin",
    "America/New_York",
    "America/Santiago",
    "Australia/Lord_Howe",
    "Pacific/Kiritimati",
    "Asia/Kolkata",
]
slots = st.builds(
    Slot, st.sampled_from(DAYS), st.sampled_from(["00:00", "02:30", "08:00", "23:59"]), st.sampled_from(ZONES)
)


@given(slots)
def test_each_slot_of_two_years_begins_exactly_one_week_at_its_local_time(slot):
    moments = [slot.next_after(datetime(2020, 1, 1, tzinfo=UTC))]
    for _ in range(105):
        moments.append(slot.next_after(moments[-1]))
    for moment, following in pairwise(moments):
        week, local = slot.week_start(moment), moment.astimezone(ZoneInfo(slot.timezone))
        assert week.weekday() == 0 and 0 <= (week - local.date()).days <= 6 and DAYS[local.weekday()] == slot.send_day
        wanted = datetime.combine(local.date(), time.fromisoformat(slot.send_time))
        assert timedelta(0) <= local.replace(tzinfo=None) - wanted <= timedelta(hours=1)  # later only in a gap
        within = [moment + timedelta(minutes=45), moment + timedelta(minutes=90), following - timedelta(seconds=1)]
        assert {slot.week_start(moment) for moment in within} == {week}
        assert slot.week_start(following) == week + timedelta(days=7)


def test_ticks_give_each_organization_one_advice_and_one_mail_a_week(advisor):
    """The months have each zone's two changes of the clock, and a week 53. The test above covers two years of slots."""
    advisor.table("date,incidence\n2019-12-01,3\n", max_age_days=2000, refresh_hours=720)
    schedules = [
        ("sunday", "02:30", "Europe/Berlin"),
        ("sunday", "00:00", "America/Santiago"),
        ("monday", "00:00", "Pacific/Kiritimati"),
        ("sunday", "02:30", "America/New_York"),
        ("friday", "08:00", "UTC"),
    ]
    for at, (day, clock, zone) in enumerate(schedules):
        advisor.add(
            f"O{at}",
            f"--source own --region all --send-day {day} --send-time {clock} --timezone {zone}",
            f"o{at}@example.org",
        )

    rng, now = random.Random(53), datetime(2020, 8, 26, tzinfo=UTC)
    with advisor.service() as service:
        while now < datetime(2021, 4, 14, tzinfo=UTC):
            service.clock = Clock(
                now - timedelta(hours=rng.choice([1, 30, 200])) if now.year > 2020 and rng.random() < 0.1 else now
            )
            problems = run_cycle(service).problems
            assert not problems or (service.clock.now() < now and "the clock has gone back" in problems[0])
            if rng.random() < 0.02:
                advisor(f"org edit O4 --send-day {rng.choice(DAYS[2:])}")
            changes_clocks = now.weekday() == 6 and now.month in (3, 4, 9, 10, 11) and now.hour < 9
            now += timedelta(minutes=rng.randint(40, 90) if changes_clocks else rng.randint(200, 1000))

    mails = [file.name[:2] for file in (advisor.folder / "mail").iterdir()]
    for at in range(len(schedules)):
        weeks = [date.fromisoformat(week["week_start"]) for week in advisor.history(f"O{at}")]
        assert {(later - week).days for week, later in pairwise(weeks)} == {7}
        assert len(weeks) >= 34 and date.fromisocalendar(2020, 53, 1) in weeks
        assert mails.count(f"o{at}") == len(weeks)
