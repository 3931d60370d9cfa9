"""Finds an address among the regions of an own table, and keeps its state for the public holidays."""

from collections.abc import Mapping
from contextlib import suppress

from advisor.errors import InputError, required
from advisor.intake.address import Address, Location
from advisor.intake.address_messages import NamedCountry, not_inside, unknown_part
from advisor.intake.countries import country_called, country_in_any_language, nearest_country
from advisor.intake.holiday_region import state_with_holidays
from advisor.intake.values import about
from fetchers.regions import ONLY_REGION, UnknownRegion, find_among


def locate_in_table(address: Address, names: Mapping[str, str], stated_country: str) -> Location:
    """`names` maps the table's keys to its regions' names. `stated_country` is the source's, if it has one."""
    country = address.country and country_in_any_language(address.country)
    if country is None:
        raise unknown_part(address.country, "country", nearest_country(address.country))
    if country and stated_country and country != stated_country:
        raise not_inside(address.country, NamedCountry(stated_country), "country")
    town, _, rest = address.town.partition(",")
    typed_state, country = address.state or rest.partition(",")[0].strip(), country or stated_country
    state = state_with_holidays(typed_state or town, country)
    region = _region_of([address.town, town, typed_state], names)
    is_unused = typed_state and not state and region != typed_state and country_called(typed_state) != country
    return Location(region, state, _no_holidays(typed_state) if is_unused else None)


def _no_holidays(state: str) -> InputError:
    return InputError('"%(value)s" has no public holidays of its own that we know', "state", value=state[:60])


def _region_of(parts: list[str], names: Mapping[str, str]) -> str:
    """Return the table's name for the first part that it has. A table without regions serves any address."""
    parts = [part for part in parts if part]
    if len(names) == 1 and (ONLY_REGION in names or not parts):
        return next(iter(names.values()))
    if not parts:
        raise required("region")
    with about("region"):
        for part in parts:
            with suppress(UnknownRegion):
                return names[find_among(part, names)]
        return names[find_among(parts[0], names)]
