"""Computes which week is to be advised, and when the next slot is."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from advisor.clock import HOME_ZONE
from advisor.domain.working_week import MONDAY_TO_FRIDAY, weekdays_of

DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WEEK = timedelta(days=7)


@dataclass(frozen=True)
class Slot:
    """The weekday and time at which an organization's mail is due."""

    send_day: str = "friday"
    send_time: str = "08:00"
    timezone: str = HOME_ZONE

    def today(self, now: datetime) -> date:
        return now.astimezone(ZoneInfo(self.timezone)).date()

    def current_week(self, now: datetime) -> date:
        """Return the Monday of the week that is running at the site."""
        today = self.today(now)
        return today - timedelta(days=today.weekday())

    def week_start(self, now: datetime) -> date:
        """Return the first Monday on or after the latest slot that has passed."""
        day = self._latest_day(now)
        return day + timedelta(days=-day.weekday() % 7)

    def first_week(self, now: datetime) -> date:
        """Return the week to advise for a site without recent advice. It is never before the week that a plan shows."""
        return max(self.week_start(now), week_in_view(self.today(now)))

    def next_after(self, now: datetime) -> datetime:
        return self._on(self._latest_day(now) + WEEK)

    def _latest_day(self, now: datetime) -> date:
        today = self.today(now)
        day = today + timedelta(days=(DAYS.index(self.send_day) - today.weekday()) % 7)
        while self._on(day) > now:
            day -= WEEK
        return day

    def _on(self, day: date) -> datetime:
        # In UTC each day's slot is one instant: a skipped time falls after the gap, a repeated one comes first.
        return datetime.combine(day, time.fromisoformat(self.send_time), ZoneInfo(self.timezone)).astimezone(UTC)


def week_in_view(today: date) -> date:
    """Return the Monday of the week that a plan without a slot is about. From Friday on, it is the coming week."""
    return today + timedelta(days=(7 if today.weekday() >= DAYS.index(Slot.send_day) else 0) - today.weekday())


def working_days(monday: date, working_week: str = MONDAY_TO_FRIDAY) -> list[date]:
    return [monday + timedelta(days=later) for later in weekdays_of(working_week)]


def month_of(ordinal: int) -> int:
    return date.fromordinal(ordinal).month
