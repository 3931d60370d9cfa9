"""Reads and derives the region whose public holidays a site has."""

from functools import cache

from advisor.errors import InputError
from advisor.intake.states import State, state_called
from fetchers.tables.text import Cell, fold, text_of


def read_holiday_region(cell: Cell, country: str) -> str | None:
    """Read an ISO 3166-2 key or a region's name. `country` is the site's, and is empty if that is unknown."""
    text = text_of(cell)[:60]
    if fold(text) in ("none", "keine"):
        return None
    state = state_called(text, country or None) or state_with_holidays(text, country) or state_called(text)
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
    if state is None or state.country == "US" or state.region.isdigit():
        return None
    return state.key if state.key in _keys(state.country) else None


def state_with_holidays(text: str, country: str) -> State | None:
    """Return the state that a name or code means, among ours and those of the package `holidays`."""
    if not text:
        return None
    if state := state_called(text, country) if country else len(text) > 3 and state_called(text):
        return state._replace(region=state.country)
    keys = (key for key, names in _keys(country).items() if fold(text) in map(fold, (key, key[3:], *names)))
    return next((State(key, text, country) for key in keys), None)


@cache
def _keys(country: str) -> dict[str, list[str]]:
    """Return the keys of a country's regions that have holidays, each with its names."""
    from holidays import country_holidays

    try:
        names = country_holidays(country).get_subdivision_aliases() if country.isalpha() else {}
    except NotImplementedError:
        return {}
    return {f"{country}-{code}": names[code] for code in names if len(code) <= 3}
