"""Reads and derives the region whose public holidays a site has."""

from functools import cache

from advisor.errors import InputError
from advisor.intake.states import State, state_called
from fetchers.places import HOME_COUNTRY
from fetchers.tables.text import Cell, fold, text_of


def read_holiday_region(cell: Cell, country: str) -> str | None:
    """Read an ISO 3166-2 key or a region's name. `country` is the site's, and is empty if that is unknown."""
    text = text_of(cell)[:60]
    if fold(text) in ("none", "keine"):
        return None
    state = state_called(text, country or None) or state_called(text)
    key = state.key if state else text.upper()
    if key not in _keys(key[:2]):
        example = next(iter(_keys(key[:2]) or _keys(country)), "ES-CT")
        raise InputError(
            '"%(value)s" is not a region with known public holidays; use a key such as %(meant)s',
            "holiday_region",
            value=text,
            meant=example,
        )
    if country and key[:2] != country:
        raise InputError("%(value)s is not in the site's country", "holiday_region", value=key)
    return key


def holiday_region_of(state: State | None) -> str | None:
    """Return the holiday region that follows from an address.

    A German site's holidays follow from its region. An American site gets only the federal holidays, because most
    private employers do not close on a state's own.
    """
    if state is None or state.country in (HOME_COUNTRY, "US"):
        return None
    return state.key if state.key in _keys(state.country) else None


@cache
def _keys(country: str) -> list[str]:
    from holidays import country_holidays

    try:
        codes = country_holidays(country).subdivisions if country.isalpha() else ()
    except NotImplementedError:
        return []
    return [f"{country}-{code}" for code in codes if len(code) <= 3]
