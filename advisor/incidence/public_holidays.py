"""The public holidays of an organization's state."""

from datetime import date

from advisor.domain.organization import Regions
from advisor.incidence.school_holidays import STATES, states_of
from fetchers.regions import known_key

_LANGUAGES = {"en": "en_US", "de": "de"}  # as the package names them


def public_holidays(regions: Regions, days: list[date], language: str) -> dict[date, str]:
    """Those among the days, with their names.

    Of several states the one with the most weight counts, and for Germany the days that all states share. A region of
    an own table that is no German place has none.
    """
    from holidays import country_holidays

    if not (german := tuple(region for region in regions if known_key(region[0]))):
        return {}
    state, _ = max(states_of(german), key=lambda weighted: weighted[1])
    calendar = country_holidays("DE", STATES[state][0] if state in STATES else None, language=_LANGUAGES[language])
    return {day: calendar[day] for day in days if day in calendar}
