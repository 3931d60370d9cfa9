"""A site's advice as an iCalendar feed (RFC 5545 and 7986), with one person's days if wanted."""

import hashlib
from collections.abc import Iterator
from datetime import date, timedelta

from icalendar import Calendar, Event, Timezone, vText

from advisor.answers.site_weeks import Person, shown_weeks
from advisor.domain.organization import Organization
from advisor.domain.weeks import WEEK
from advisor.errors import InputError
from advisor.mail.staff_notice import StaffNotice
from advisor.service import Service
from advisor.store.site_weeks import StoredWeek

EARLIER_WEEKS = 7  # before the current one
_REFRESH = "PT6H"  # six hours
_DAY = timedelta(days=1)
# A calendar must have a component even in a quiet season, when it has no event.
_UTC = """BEGIN:VTIMEZONE
TZID:UTC
BEGIN:STANDARD
DTSTART:19700101T000000
TZOFFSETFROM:+0000
TZOFFSETTO:+0000
END:STANDARD
END:VTIMEZONE
"""


def calendar_feed(service: Service, site: Organization, person: Person | None, code: str) -> bytes:
    """Return the feed. It depends only on what is stored and on the week, so an unchanged feed has the same bytes."""
    weeks = [week.stored for week in shown_weeks(service, site, EARLIER_WEEKS) if week.stored and week.advice]
    if person and weeks and not any(person.team_in(week.advice) for week in weeks):
        raise InputError("is not in the rota; check the number and the department", "person")
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Occupancy Advisor//EN")
    for name in ("name", "x-wr-calname"):  # the standard's name, and the one that most programs read
        calendar.add(name, vText(site.name))
    calendar.add("refresh-interval", vText(_REFRESH), {"value": "DURATION"})
    calendar.add("x-published-ttl", vText(_REFRESH))
    calendar.add_component(Timezone.from_ical(_UTC))
    for week in weeks:
        notice = StaffNotice(site.name, week.advice, code, service.settings.templates)
        for event in _events(site, week, notice, person):
            calendar.add_component(event)
    feed: bytes = calendar.to_ical()
    return feed


def _events(site: Organization, week: StoredWeek, notice: StaffNotice, person: Person | None) -> Iterator[Event]:
    advice, say = week.advice, notice.say

    def event(key: object, start: date, length: timedelta, title: str) -> Event:
        made = Event()
        made.add("uid", hashlib.sha256(f"{site.uid} {key} {start}".encode()).hexdigest()[:32])
        made.add("sequence", week.revision)
        made.add("dtstamp", week.stored_at.replace(microsecond=0))
        made.add("dtstart", start)
        made.add("dtend", start + length)
        made.add("summary", f"{site.name}: {title}")
        made.add("transp", "TRANSPARENT")
        made.add("x-microsoft-cdo-busystatus", "FREE")
        return made

    if say.asked:
        asked = event("week", advice.week_start, WEEK, say.lead_in.removesuffix(":").strip())
        asked.add("description", notice.text().strip())
        yield asked
    if person:
        row = f"{person.number} {person.department}"
        if person.is_missing_in(advice):
            yield event(f"missing {row}", advice.week_start, WEEK, say.words.staff.not_in_the_rota())
        for day, place in person.days_in(site, advice, notice.code).items():
            yield event(f"day {row}", day, _DAY, place)
