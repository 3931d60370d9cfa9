"""Resolves a town, a state and a country to one place. Import, flags, forms and the API all use it.

The widest part decides first, and each narrower part must lie inside it.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from advisor.errors import InputError
from advisor.intake.address_messages import (
    NamedCountry,
    ambiguous,
    lies_elsewhere,
    no_figures,
    not_inside,
    state_is_missing,
    state_is_needed,
    state_not_used,
    state_stands_in,
    two_readings,
    unknown_part,
    uses_former_district,
)
from advisor.intake.countries import (
    countries_with_main_city,
    country_called,
    country_in_any_language,
    nearest_country,
)
from advisor.intake.states import State, nearest_state, state_called, states_of_postcode
from fetchers import regions as german
from fetchers.places import HOME_COUNTRY, all_places, country_of, place_called
from fetchers.tables.text import fold

_POSTCODE = re.compile(r"^(?:[A-Z]{1,2}-)?(?P<digits>\d{4,5}) (?=\D)|(?<=\D) \d{5}(?:-\d{4})?$")
_LONGEST = 200  # characters
_MOST_WORDS = 4  # in the name of a state or country
_PREFIXES = ("new", "north", "south", "east", "west", "port", "fort", "mount", "lake", "bad", "neu")  # as in New Berlin
_LARGE_CITY = 400_000  # inhabitants. A smaller city often has a namesake in another state
# These are addressed like states of their country, but its figures do not describe them.
_OVERSEAS = {"US": ("PR", "GU", "VI", "AS", "MP"), "FR": ("GP", "MQ", "GF", "RE", "YT", "NC", "PF")}


class Address(NamedTuple):
    """The parts as they were typed. `town` may also hold several of them, as in "Newark, NJ"."""

    town: str
    state: str = ""
    country: str = ""
    postcode: str = ""


@dataclass(frozen=True)
class Location:
    region: str  # the key under which its figures are stored
    state: State | None = None
    remark: InputError | None = None


def locate(address: Address, needs_district: bool) -> Location:
    """Return the place of an address. With `needs_district`, a German town must be one that has its own figures."""
    if any(len(part) > _LONGEST for part in address):
        raise InputError("is longer than the limit of %(limit)s characters", "region", limit=_LONGEST)
    address = Address(*(part.strip(", ") for part in address))
    if not ("," in address.town or _POSTCODE.match(address.town)) or _is_one_name(address.town):
        return _located(address, needs_district)
    parts = _split(address.town)
    parts = parts._replace(postcode=parts.postcode or address.postcode)
    if not (parts.state or parts.country):
        return _located(address._replace(town=parts.town, postcode=parts.postcode), needs_district)
    found = _located(parts, needs_district)
    if address.state or address.country:
        _require_inside(found, address)
    return found


def _located(address: Address, needs_district: bool) -> Location:
    if address.town and address.postcode and not address.state and (found := _by_postcode(address, needs_district)):
        return found
    if address.state or address.country:
        return _from_parts(address, needs_district)
    return _from_one_name(address.town, needs_district)


def _by_postcode(address: Address, needs_district: bool) -> Location | None:
    """Place a German town that has no state. Return None if the address is abroad, or its postcode does not help."""
    town, (country, _) = address.town, country_and_state(address)
    called, states = _german_regions(town), states_of_postcode(address.postcode)
    is_abroad = country != HOME_COUNTRY if country else not called and (place_called(town) or state_called(town))
    if is_abroad or not address.postcode.isdigit() or german.official_key(town):
        return None
    fitting = [state for state in states if any(region.key.startswith(state.region) for region in called)]
    # Without a country, an unknown town may be anywhere: France and Spain have five digits too.
    if len(choices := fitting or (states if country else [])) == 1:
        return _in_germany(town, choices[0], needs_district)
    if country and not called:
        return None
    raise state_is_needed(town, address.postcode)


def country_and_state(address: Address) -> tuple[str, State | None]:
    """Return the country and the state, without looking at the town. The country is empty if neither is given."""
    country = address.country and country_in_any_language(address.country)
    if country is None:
        raise unknown_part(address.country, "country", nearest_country(address.country))
    if not address.state:
        return country, None
    if state := state_called(address.state, country or None):
        return state.country, state
    as_country = country_called(address.state)
    if as_country and any(as_country in parts for parent, parts in _OVERSEAS.items() if country in ("", parent)):
        return as_country, None
    if as_country and (as_country == country or (not country and len(fold(address.state)) > 2)):
        return as_country, None
    if country and len(fold(address.state)) > 3 and (elsewhere := state_called(address.state)):
        if country in all_places():
            raise not_inside(elsewhere.name, NamedCountry(country), "state")
    elif country in ("", HOME_COUNTRY, "US"):  # only there does the state choose the figures
        raise unknown_part(address.state, "state", nearest_state(address.state, country or None))
    return country, None


def _is_one_name(text: str) -> bool:
    """Return whether a text with a comma is a name as a whole, such as "Leipzig, Stadt" or "Washington, DC"."""
    place = place_called(text)
    return bool(german.all_called(text) or (place and fold(text) in map(fold, place.names)))


def _split(text: str) -> Address:
    """Split a text at its commas. The last parts are the state and the country, and a street may come first."""
    parts = [part.strip() for part in text.split(",") if part.strip()]
    postcode = ""
    if before_a_town := [(at, found) for at, part in enumerate(parts) if (found := _POSTCODE.match(part))]:
        town_at, found = before_a_town[-1]
        parts, postcode = parts[town_at:], found["digits"]  # as in "Ring 1, 04109 Leipzig"
    parts = [_POSTCODE.sub("", part) for part in parts]
    while len(parts) > 2 and re.search(r"\d", parts[0]) and not parts[0].isdigit():
        del parts[0]
    if len(parts) > 3:
        raise InputError('"%(value)s" is not written as town, state, country', "region", value=text[:60])
    return (_two_parts(text, *parts) if len(parts) == 2 else Address(*parts))._replace(postcode=postcode)


def _two_parts(text: str, town: str, last: str) -> Address:
    """Decide whether the second of two parts is a state or a country."""
    state, country = state_called(last), country_called(last)
    if not (state or country or (country := country_in_any_language(last))):
        raise unknown_part(last, "region", nearest_state(last) or nearest_country(last))
    if not (state and country):
        return Address(town, state=last) if state else Address(town, country=last)
    known = place_called(f"{town}, {last}")
    if known and known.key in (state.key, country):
        return Address(town, state=last) if known.key == state.key else Address(town, country=last)
    # A country without figures is a possible reading only for a town that is known there, as in "Toronto, CA".
    if country in all_places() or country in countries_with_main_city(town):
        raise two_readings(text, state, country)
    return Address(town, state=last)


def _from_one_name(text: str, needs_district: bool) -> Location:
    if split_off := _split_off(text):
        return split_off
    if called := _german_regions(text):
        return Location(_one_of(called, text, needs_district))
    if place := place_called(text):
        return Location(place.region_key, state_called(text, country_of(place.key)) if "-" not in place.key else None)
    state, country = state_called(text), country_called(text)
    if state and country:
        raise two_readings(text, state, country)
    if state:
        return Location(state.region, state)
    if country or (country := country_in_any_language(text)):
        return Location(_region_of(country))
    if len(abroad := countries_with_main_city(text)) == 1 and not abroad & all_places().keys():
        raise no_figures(*abroad)
    if with_comma := _with_comma(text):
        return locate(Address(with_comma), needs_district)
    if meant := german.mistyped(text):
        raise InputError('"%(value)s" is unknown; did you mean "%(meant)s"?', "region", value=text[:60], meant=meant)
    raise InputError(
        '"%(value)s" is unknown. In Germany choose your district or city, not a postcode or a smaller town. '
        'Elsewhere add the state or the country, as in "Newark, NJ" or "Ghent, Belgium"',
        "region",
        value=text[:60],
    )


def _with_comma(text: str) -> str | None:
    """Return a text such as "Newark NJ" with a comma before its state or country, if it ends in one."""
    words = _POSTCODE.sub("", text).split()
    for at in range(max(len(words) - _MOST_WORDS, 1), len(words)):
        town, wider = " ".join(words[:at]), " ".join(words[at:])
        is_known = (len(wider) > 3 or wider.isupper()) and (state_called(wider) or country_called(wider))
        if is_known and "," not in text and fold(town) not in _PREFIXES:
            return f"{town}, {wider}"
    return None


def _split_off(text: str) -> Location | None:
    """Return the place of a district that is newer than the figures' districts."""
    for key, (name, former) in german.SPLIT_OFF.items():
        if fold(text) in (fold(key), fold(name)):
            return Location(former, remark=uses_former_district(name, german.all_regions()[former].name))
    return None


def _from_parts(address: Address, needs_district: bool) -> Location:
    town = address.town
    country, state = country_and_state(address)
    whole = _region_of(country)
    # In a column of states, an American code is always the state. A German one, such as BE, may be a country's.
    if (
        state
        and country == HOME_COUNTRY
        and not address.country
        and country_called(address.state) in _countries_of(town) - {country}
    ):
        raise two_readings(f"{town}, {address.state}", state, country_called(address.state) or "")
    # American towns are named after places all over the world, so only there is "Berlin" no contradiction.
    named = state_called(town) if len(town) > 3 and country != "US" and not state else None
    if named and named.country != country:
        raise not_inside(named.name, NamedCountry(country), "region")
    if country == HOME_COUNTRY:
        return _in_germany(town, state, needs_district)
    known = _known_state(town, country)
    if not state and fold(town) == "washington" and country == "US":
        raise ambiguous(town, "Washington DC", "Washington State")
    if state and known and not (state.contains(known) or known.contains(state)):
        if country != "US":
            return Location(state.region, state, lies_elsewhere(town, known, state))
        is_known_town = place_called(town) and not state_called(town, country)
        return Location(state.region, state, state_stands_in(town, state) if is_known_town else None)
    is_unused = address.state and not state and country_called(address.state) != country
    remark = state_not_used(address.state, country) if is_unused else None
    if state := known if known and (not state or state.contains(known)) else state:
        return Location(state.region, state, remark)
    if country == "US" and town and country_called(town) != country:
        return Location(whole, remark=state_is_missing(town, country))
    return Location(whole, remark=remark)


def _in_germany(town: str, state: State | None, needs_district: bool) -> Location:
    if (split_off := _split_off(town)) and split_off.region.startswith(state.region if state else ""):
        return split_off
    called = _german_regions(town)
    inside = [region for region in called if region.key.startswith(state.region if state else "")]
    if inside and (len({region.key[:2] for region in inside}) > 1 or needs_district or _city_among(inside)):
        return Location(_one_of(inside, town, needs_district), state)
    if inside:
        return Location(inside[0].key if len(inside) == 1 else inside[0].key[:2], state)
    if not town:
        return Location(state.region if state else german.GERMANY, state)
    if not state and (named := state_called(town, HOME_COUNTRY)):
        return Location(named.region, named)
    if state and not german.official_key(town) and any(map(_has_no_namesake, called)):
        raise not_inside(town, state.name, "region")
    if needs_district:
        raise InputError(
            '"%(value)s" is no district or city in %(state)s, and this source needs one. Give the district',
            "region",
            value=town[:60],
            state=state.name if state else NamedCountry(HOME_COUNTRY),
        )
    if state:
        return Location(state.region, state, state_stands_in(town, state))
    return Location(german.GERMANY, remark=state_is_missing(town, HOME_COUNTRY))


def _require_inside(location: Location, address: Address) -> None:
    """Check a place that one text has given against the columns for state and country."""
    country, state = country_and_state(address)
    if not lies_in(location, country, state):
        raise not_inside(address.town, state.name if state else NamedCountry(country), "region")


def lies_in(location: Location, country: str, state: State | None) -> bool:
    if state and location.state:
        return state.contains(location.state)
    return country_of(location.region) == country and (not state or location.region.startswith(state.region))


def _german_regions(text: str) -> list[german.Region]:
    return [german.all_regions()[key]] if (key := german.official_key(text)) else german.all_called(text)


def _city_among(regions: list[german.Region]) -> german.Region | None:
    return next((region for region in regions if region.kind == "city"), None)


def _one_of(regions: list[german.Region], text: str, needs_district: bool) -> str:
    """Return the key of the only region. If only the state matters, a city wins over the district of its name."""
    if len(regions) == 1:
        return regions[0].key
    if not needs_district and len({region.key[:2] for region in regions}) == 1 and (city := _city_among(regions)):
        return city.key
    one_name = len({region.name for region in regions}) == 1
    *some, last = (f"{region.key} ({region.kind if one_name else region.name})" for region in regions)
    raise ambiguous(text, ", ".join(some), last)


def _has_no_namesake(region: german.Region) -> bool:
    is_large = region.population >= _LARGE_CITY or region.key == german.BERLIN
    return region.kind == "state" or (region.kind == "city" and is_large)


def _known_state(town: str, country: str) -> State | None:
    """Return the state of this country that has the town's name, or that has a well-known town of that name."""
    place = place_called(town)
    return state_called(place.key if place and place.key.startswith(f"{country}-") else town, country)


def _countries_of(town: str) -> set[str]:
    place = place_called(town)
    return {*countries_with_main_city(town), *([country_of(place.key)] if place else [])}


def _region_of(country: str) -> str:
    if country not in all_places():
        raise no_figures(country)
    return all_places()[country].region_key
