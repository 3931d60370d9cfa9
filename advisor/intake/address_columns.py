"""Recognizes the columns of an address sheet: the site's name, town, state and country."""

from collections import Counter

from advisor.intake.countries import country_called
from advisor.intake.states import state_called
from fetchers.tables.text import Cell, fold, text_of

ADDRESS_PARTS = ("region", "state", "country")
EITHER = "land"  # in German, a country or a state

# Folded headers. If a sheet has several for one field, the first in this order is read.
_HEADERS = {
    "name": "site standort filiale branch sitename locationname storename officename",
    "state": "bundesland state stateprovince stateorprovince stateregion province provincestate provinz bundesstaat "
    "statename statecode kanton canton",
    "country": "country staat countryname countryregion nation countrycode laendercode landercode laenderkuerzel",
    "region": "ort stadt city town citytown towncity gemeinde",
    "postcode": "plz postleitzahl postcode postalcode zip zipcode",
    EITHER: "land",
}
# These hold a whole place in one text. They are read only if the sheet has no column for a town or a state.
_WHOLE_PLACE = ("location", "place", "standort", "address", "adresse", "anschrift")


def stand_in_headers(headers: set[str], fields: set[str]) -> dict[str, str]:
    """Return the field for each of these folded headers that is read. `fields` already have a column."""
    found = {}
    for field, names in _HEADERS.items():
        if field not in fields and (name := next((name for name in names.split() if name in headers), None)):
            found[name] = field
    if not {"region", "state"} & {*fields, *found.values()}:
        found |= dict.fromkeys([name for name in _WHOLE_PLACE if name in headers and name not in found][:1], "region")
    if EITHER in found and {"state", "country"} <= set(found.values()):
        del found[EITHER]
    return found


def folded_headers(header: list[Cell]) -> list[str]:
    """Fold a sheet's headers. "Ort (Hausanschrift)" counts as "Ort", unless the sheet has that too."""
    folded = list(map(fold, header))
    bare = (fold(text_of(cell).partition("(")[0]) for cell in header)
    return [
        short if is_address_header(short) and short not in folded else whole
        for whole, short in zip(folded, bare, strict=True)
    ]


def is_address_header(folded: str) -> bool:
    return folded in _WHOLE_PLACE or any(
        folded in _HEADERS[part].split() for part in (*ADDRESS_PARTS, "postcode", EITHER)
    )


def settle_land_column(headers: dict[str, str], rows: list[dict[str, Cell]]) -> None:
    """Turn the column `Land` into the state or the country, by the other columns or else by its values."""
    lead = 0  # of the states over the countries. A value that can be both, such as BY, counts for neither
    for text, count in Counter(text_of(row[EITHER]) for row in rows).items():
        is_state = bool(state_called(text, "DE") or (len(text) > 2 and state_called(text)))
        lead += count * (is_state - bool(country_called(text)))
    header = headers.pop(EITHER)
    if "state" in headers or "country" in headers:
        part = "country" if "state" in headers else "state"
    else:
        part = "state" if lead > 0 else "country" if lead < 0 else "region"
    headers.setdefault(part, header)
    for row in rows:
        land = text_of(row.pop(EITHER))
        # If the values do not tell, each row is read like "Leipzig, SN", which asks where two readings fit.
        row[part] = ", ".join(filter(None, [text_of(row.get(part)), land]))
