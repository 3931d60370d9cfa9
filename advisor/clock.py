"""The one place that reads the time."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

from advisor.errors import InputError

HOME_ZONE = "Europe/Berlin"
CLOCK_TOLERANCE = timedelta(hours=14)  # the largest error that a wrong time zone can explain


def is_in_the_future(moment: datetime | None, now: datetime) -> bool:
    """Return whether a stored time lies ahead of now, which shows that the clock was wrong then or is wrong now."""
    return moment is not None and moment - now > CLOCK_TOLERANCE


@dataclass(frozen=True)
class Clock:
    """The real time, or one that `--now` has fixed."""

    fixed: datetime | None = None

    @classmethod
    def at(cls, text: str | None) -> "Clock":
        if text is None:
            return cls()
        try:
            moment = datetime.fromisoformat(text.strip().upper())
            if not 1990 <= moment.year <= 2200:
                raise ValueError
        except ValueError:
            raise InputError('"%(value)s" is not a time like 2022-02-04T09:00+01:00', "--now", value=text) from None
        return cls(moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(HOME_ZONE)))

    def now(self) -> datetime:
        return (self.fixed or self.real()).astimezone(UTC)

    def today(self) -> date:
        """Return today's date, for cases in which no organization gives a time zone."""
        return self.fixed.date() if self.fixed else self.real_today()

    def real(self) -> datetime:
        return datetime.now(UTC)

    def real_today(self) -> date:
        real = self.real()
        return max(real.astimezone(ZoneInfo(HOME_ZONE)).date(), real.astimezone().date())
