"""A town together with its state, as a spreadsheet of addresses has them."""

from fetchers.places import place_called
from fetchers.regions import all_called, all_regions, official_key, states
from fetchers.tables.text import fold


def place_in_state(town: str, state: str) -> tuple[str, bool]:
    """The region to use, and whether the state stands in for a town that is not known there.

    Where `state` is none that is known, or the town is several regions with weights, the town stays as it is.
    """
    if "=" in town or ";" in town:
        return town, False
    if (abroad := place_called(state)) and "-" in abroad.key:
        return abroad.key, False
    regions = all_regions()
    known = [key for key in states() if fold(state) in map(fold, (regions[key].name, regions[key].english or key))]
    if not (known := known or [region.key for region in all_called(state) if region.kind == "state"]):
        return town, False
    called = [regions[key]] if (key := official_key(town)) else all_called(town)
    inside = [region for region in called if region.key.startswith(known[0])]
    if not inside:
        return known[0], bool(town)
    return town if len(inside) > 1 else inside[0].key, False
