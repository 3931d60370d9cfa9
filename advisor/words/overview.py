"""The overview of many sites in words, and as a table."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from advisor.domain.advice import Announced
from advisor.domain.overview import OverviewRow
from advisor.settings.schema import Settings
from advisor.words.language import language
from advisor.words.macros import Macros
from advisor.words.places import place
from fetchers.tables.text import Cell

COLUMN_WIDTHS = (32, 24, 12, 12, 26, 10, 16, 12, 48, 48, 16, 22, 14)
_DELIVERY = 10  # its column


class Said(NamedTuple):
    """The texts about one site in the overview. Each may be empty."""

    level: str
    told: str
    alarm: str
    change: str
    delivery: str
    people_off: str = ""


class OverviewWording:
    def __init__(self, code: str, settings: Settings) -> None:
        self._speech = language(code)
        self._words = Macros(code, settings.templates)
        self._own_tables = {name for name, source in settings.sources.items() if source.feed.regions == "own"}

    def of(self, row: OverviewRow) -> Said:
        words, told, delivery = self._words.overview, row.told, self._delivery(row)
        if told is None:
            return Said("", words.macro_for(row.state)(), "", "", delivery)
        attendance = self._attendance(told)
        return Said(
            self._words.illness.macro_for(told.standing.level)() if told.standing.level else "",
            words.with_steps(attendance, len(told.steps_to_do)) if told.steps else attendance,
            self._alarm(told),
            self._change(told),
            delivery,
            self._people_off(told),
        )

    def _attendance(self, told: Announced) -> str:
        words, numbers, usual = self._words.overview, (told.present, told.employees), told.standing.usual_present
        if told.standing.in_shifts:
            shares = told.head_count(told.present), told.head_count(usual)
            days = self._words.days
            return days.smaller_share(*shares) if told.present < usual else days.everybody_as_usual()
        if told.present < usual:
            return words.in_place_of(*numbers, usual)
        return words.on_site(*numbers) if told.must_act else words.as_usual(*numbers)

    def week(self, monday: date) -> str:
        return self._words.answer.week(monday)

    def place(self, row: OverviewRow) -> str:
        site = row.organization
        return place(site.regions, site.source not in self._own_tables, self._speech, site.source)

    def table(self, rows: Sequence[OverviewRow], with_delivery: bool = True) -> list[list[Cell]]:
        """Return the overview as a table with a header. It contains no address."""
        _ = self._speech.gettext
        header: list[Cell] = [
            _("Name"), _("Region"), _("Week"), _("Illness"), _("Status"), _("On site"), _("Usually on site"),
            _("Employees"), _("Steps"), _("What changed"), _("Delivery"), _("Off ill, on average"), _("At most"),
        ]  # fmt: skip
        table = [header, *map(self._cells, rows)]
        return table if with_delivery else [cells[:_DELIVERY] + cells[_DELIVERY + 1 :] for cells in table]

    def _cells(self, row: OverviewRow) -> list[Cell]:
        said, told, speech = self.of(row), row.told, self._speech
        people_off = told.standing.people_off if told else None
        return [
            row.organization.handle,
            self.place(row),
            row.week_start and row.week_start.isoformat(),
            said.level or None,
            (said.alarm or speech.gettext("As usual")) if told else said.told,
            *(self._head_counts(told) if told else [None] * 3),
            "; ".join(map(speech.step, told.steps_to_do)) if told and told.steps else None,
            said.change or None,
            said.delivery or None,
            None if people_off is None else round(people_off, 1),
            told.standing.people_off_at_most if told else None,
        ]

    def _head_counts(self, told: Announced) -> list[Cell]:
        counts = map(told.head_count, (told.present, told.standing.usual_present))
        return [*(map(self._speech.number, counts) if told.standing.in_shifts else counts), told.employees]

    def _delivery(self, row: OverviewRow) -> str:
        if row.delivery == "sent" and row.unreached:
            total = len(row.organization.emails)
            return self._speech.sentence("sent to %(count)s of %(total)s", count=total - row.unreached, total=total)
        return self._words.overview.delivery(row.delivery) if row.delivery else ""

    def _people_off(self, told: Announced) -> str:
        people, most = told.standing.people_off, told.standing.people_off_at_most
        return "" if people is None else self._words.overview.people_off(round(people), most)

    def _alarm(self, told: Announced) -> str:
        words = self._words.overview
        if told.standing.over_limit:
            return words.over_limit() if told.steps is None else words.steps_fall_short()
        return words.must_act() if told.asks_something_new else words.carries_on() if told.must_act else ""

    def _change(self, told: Announced) -> str:
        words, before = self._words.overview, told.standing.previous
        if before is None or not told.changed:
            return words.unchanged() if before else words.first()
        said, now, then = [], Counter(told.steps_to_do), Counter(before.steps_to_do)
        if now - then:
            said.append(words.new_steps(tuple(map(self._speech.step, now - then))))
        if dropped := tuple(map(self._speech.step, then - now)):
            said.append(words.dropped_steps(dropped) if now else words.no_more_steps())
        if step := told.present - before.present:
            said.append((words.more if step > 0 else words.fewer)(told.head_count(abs(step))))
        elif before.shared_anew:
            said.append(words.shared_anew())
        return " ".join(said)
