"""A working week in words, and the warnings about one that is probably not meant."""

from collections.abc import Iterator

from advisor.domain.organization import Organization
from advisor.domain.working_week import DAILY, runs, weekdays_of
from advisor.errors import InputError
from advisor.model.units import WORKING_DAYS
from advisor.words.language import Language

_REGIONAL_HOLIDAYS = {"CH": "CH-ZH", "GB": "GB-ENG"}  # with an example. Their nationwide calendars lack Easter Monday


def working_week_in_words(working_week: str, speech: Language) -> str:
    spans = (dict.fromkeys(map(speech.weekday, (run[0], run[-1]))) for run in runs(weekdays_of(working_week)))
    return ", ".join(map("–".join, spans)) or speech.gettext("every day")


def working_week_warnings(site: Organization, country: str) -> Iterator[InputError]:
    """Yield the warnings about a site's days. `country` is the one that its source names, if any."""
    if site.working_week == DAILY and not site.works_on_holidays:
        yield InputError("is no, so this site, which works every day, closes on public holidays", "works_on_holidays")
    if country in _REGIONAL_HOLIDAYS and not (site.holiday_region or site.works_on_holidays):
        yield InputError(
            "is empty, but most public holidays in this country are regional; use a key such as %(meant)s",
            "holiday_region",
            meant=_REGIONAL_HOLIDAYS[country],
        )
    working, usual = len(weekdays_of(site.working_week)), site.profile["usual_days"]
    if usual <= working < WORKING_DAYS and usual == int(usual):
        yield InputError(
            "counts fifths of the working week. For %(days)s of your %(count)s days, set it to %(limit)s",
            "usual_days",
            days=int(usual),
            count=working,
            limit=round(usual * WORKING_DAYS / working, 2),
        )
