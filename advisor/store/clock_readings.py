"""Records the clock about twice a day, so that nothing is deleted on the basis of a single clock reading."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection

from advisor.clock import CLOCK_TOLERANCE, is_in_the_future
from advisor.store import overviews, state

_KEY = "clock_readings"


@dataclass(frozen=True)
class Readings:
    latest: datetime | None = None
    confirmed: datetime | None = None  # an earlier reading, since which the clock has only moved forward

    def are_outdated(self, now: datetime) -> bool:
        return self.latest is None or abs(now - self.latest) > CLOCK_TOLERANCE

    def contradict(self, now: datetime) -> bool:
        return is_in_the_future(self.confirmed, now)


def read(db: Connection) -> Readings:
    return _parsed(state.get(db, _KEY) or "")


def newest_time(db: Connection, now: datetime) -> datetime:
    """Return the later of this machine's time and the cycles'. A week that lies ahead of both is not shown."""
    return max(now, read(db).latest or now)


def note(db: Connection, now: datetime) -> Readings:
    before = _parsed(state.held(db, _KEY, ""))
    if not before.are_outdated(now):  # another worker was first
        return before
    if before.latest and now > before.latest:
        confirmed: datetime | None = before.latest
    else:
        confirmed = before.confirmed
        overviews.look_again_at_all(db)  # their next slots were computed with a different clock
    state.put(db, _KEY, " ".join(moment.isoformat() for moment in (now, confirmed) if moment))
    return Readings(now, confirmed)


def forget_if_contradicted(db: Connection, now: datetime) -> None:
    if read(db).contradict(now):
        state.forget(db, _KEY)


def _parsed(text: str) -> Readings:
    """Parse the stored readings. A damaged note is discarded, and the next cycle writes a new one."""
    try:
        moments = [datetime.fromisoformat(part) for part in text.split()]
    except ValueError:
        return Readings()
    return Readings(*moments) if len(moments) <= 2 and all(moment.tzinfo for moment in moments) else Readings()
