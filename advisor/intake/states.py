"""Finds a state, province or region by its name or code, and gives its ISO 3166-2 key."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from advisor.incidence.school_holidays import STATES
from fetchers.errors import closest
from fetchers.places import HOME_COUNTRY, all_places
from fetchers.regions import all_called, all_regions, official_key
from fetchers.tables.text import fold, spellings

# The regions of Austria, Spain and France, by ISO 3166-2 key.
# Each entry begins with the name to show. Provinces and towns follow a semicolon, and count only beside the country.
_REGIONS = {
    "AT-1": "Burgenland", "AT-2": "Carinthia|Kärnten", "AT-3": "Lower Austria|Niederösterreich|NÖ",
    "AT-4": "Upper Austria|Oberösterreich|OÖ", "AT-5": "Salzburg", "AT-6": "Styria|Steiermark", "AT-7": "Tyrol|Tirol",
    "AT-8": "Vorarlberg", "AT-9": "Vienna|Wien",
    "ES-AN": "Andalusia|Andalucía|Andalusien;Almería|Cádiz|Córdoba|Granada|Huelva|Jaén|Málaga|Sevilla|Seville",
    "ES-AR": "Aragon|Aragón|Aragonien;Huesca|Teruel|Zaragoza", "ES-AS": "Asturias|Asturien",
    "ES-CB": "Cantabria|Kantabrien", "ES-CE": "Ceuta",
    "ES-CL": "Castile and León|Castilla y León|Kastilien und León;Ávila|Burgos|León|Palencia|Salamanca|Segovia|Soria"
             "|Valladolid|Zamora",
    "ES-CM": "Castilla-La Mancha|Castile-La Mancha|Kastilien-La Mancha;Albacete|Ciudad Real|Cuenca|Guadalajara|Toledo",
    "ES-CN": "Canary Islands|Canarias|Islas Canarias|Kanarische Inseln|Kanaren;Las Palmas|Santa Cruz de Tenerife",
    "ES-CT": "Catalonia|Cataluña|Catalunya|Katalonien;Barcelona|Girona|Lleida|Tarragona",
    "ES-EX": "Extremadura;Badajoz|Cáceres", "ES-GA": "Galicia|Galicien;A Coruña|La Coruña|Lugo|Ourense|Pontevedra|Vigo",
    "ES-IB": "Balearic Islands|Islas Baleares|Illes Balears|Baleares|Balearen;Mallorca|Palma",
    "ES-MC": "Murcia|Región de Murcia", "ES-MD": "Madrid|Comunidad de Madrid|Community of Madrid", "ES-ML": "Melilla",
    "ES-NC": "Navarre|Navarra;Pamplona", "ES-RI": "La Rioja",
    "ES-PV": "Basque Country|País Vasco|Euskadi|Baskenland;Álava|Bizkaia|Vizcaya|Gipuzkoa|Guipúzcoa|Bilbao",
    "ES-VC": "Valencia|Comunidad Valenciana|Comunitat Valenciana|Valencian Community;Alicante|Castellón",
    "FR-6AE": "Alsace|Elsass;Bas-Rhin|Haut-Rhin|Strasbourg|Straßburg|Mulhouse|Colmar", "FR-57": "Moselle;Metz",
    "FR-GES": "Grand Est|Lorraine|Lothringen", "FR-ARA": "Auvergne-Rhône-Alpes", "FR-BFC": "Bourgogne-Franche-Comté",
    "FR-BRE": "Brittany|Bretagne", "FR-CVL": "Centre-Val de Loire", "FR-20R": "Corsica|Corse|Korsika",
    "FR-HDF": "Hauts-de-France", "FR-IDF": "Île-de-France;Paris", "FR-NOR": "Normandy|Normandie",
    "FR-NAQ": "Nouvelle-Aquitaine", "FR-OCC": "Occitanie|Occitania|Okzitanien", "FR-PDL": "Pays de la Loire",
    "FR-PAC": "Provence-Alpes-Côte d'Azur|PACA|Provence",
}  # fmt: skip
_PART_OF = {"FR-6AE": "FR-GES", "FR-57": "FR-GES"}
_MORE_NAMES = {"US-GA": "Georgia", "US-WA": "Washington", "US-DC": "Washington DC", "US-NY": "New York State"}
# The first two digits of each German state's postcodes. Single villages across a border are left out.
_POSTCODES = {
    "BB": "1 3-4 12 14-17 19", "BE": "10 12-14", "BW": "68-79 88-89 97", "BY": "63 80-97", "HB": "27-28",
    "HE": "34-37 55 60-61 63-65 68-69", "HH": "20-22", "MV": "17-19 23", "NI": "19 21 26-31 34 37-38 48-49",
    "NW": "32-34 37 40-42 44-53 57-59", "RP": "51 53-57 65-67 76", "SH": "21-25 27", "SL": "66", "SN": "1-2 4 7-9",
    "ST": "6 14 29 38-39", "TH": "4 6-7 36-37 96 98-99",
}  # fmt: skip
COUNTRIES_WITH_STATES = (HOME_COUNTRY, "US", "AT", "ES", "FR")


class State(NamedTuple):
    key: str  # ISO 3166-2
    name: str
    region: str  # the key under which its figures are stored

    @property
    def country(self) -> str:
        return self.key[:2]

    def contains(self, other: "State") -> bool:
        return self.key in (other.key, _PART_OF.get(other.key))


def state_called(text: str, country: str | None = None) -> State | None:
    """Return the state that a name or code means. Without a country, only US and German codes are understood."""
    for code in (country,) if country else COUNTRIES_WITH_STATES:
        state = _german_state(text) if code == HOME_COUNTRY else None
        state = state or _by_name(code).get(fold(text))
        if not state and (country or code in (HOME_COUNTRY, "US")):
            state = _by_name(code).get(fold(f"{code}-{text}"))
        if state and (country or _is_own_name(text, state)):
            return state
    return None


def states_of_postcode(postcode: str) -> list[State]:
    """Return the German states in which a postcode can lie. A spreadsheet may have dropped its leading zero."""
    if not re.fullmatch(r"[0-9]{4,5}", postcode):
        return []
    area = int(postcode) // 1000
    spans = ((code, span.split("-")) for code, text in _POSTCODES.items() for span in text.split())
    return [_by_name(HOME_COUNTRY)[fold(f"DE-{code}")] for code, ends in spans if int(ends[0]) <= area <= int(ends[-1])]


def _is_own_name(text: str, state: State) -> bool:
    parts = _REGIONS.get(state.key, "").partition(";")[2].split("|")
    return not any(fold(text) in spellings(part) for part in parts)


def nearest_state(text: str, country: str | None = None) -> str | None:
    codes = (country,) if country else COUNTRIES_WITH_STATES
    return closest(text.title(), [name for code in codes for _, names in _states(code) for name in names], 0.7)


def _german_state(text: str) -> State | None:
    """Find a German state by any title or key that the table of regions knows."""
    regions = [all_regions()[key]] if (key := official_key(text)) else all_called(text)
    codes = [STATES[region.key][0] for region in regions if region.kind == "state"]
    return _by_name(HOME_COUNTRY)[fold(f"DE-{codes[0]}")] if codes else None


@cache
def _by_name(country: str) -> dict[str, State]:
    return {
        spelling: state
        for state, names in _states(country)
        for name in (state.key, *names)
        for spelling in spellings(name)
    }


def _states(country: str) -> Iterator[tuple[State, list[str]]]:
    if country == HOME_COUNTRY:
        for key, (code, _) in STATES.items():
            region = all_regions()[key]
            yield State(f"DE-{code}", region.name, key), [region.name, region.english or region.name]
    for key, place in all_places().items():
        if key.startswith(f"{country}-"):
            yield State(key, place.english, key), [_MORE_NAMES.get(key, place.english), place.english, place.german]
    for key, names in _REGIONS.items():
        if key.startswith(f"{country}-"):
            yield State(key, re.split("[|;]", names)[0], country), re.split("[|;]", names)
