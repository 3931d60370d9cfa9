"""The regions that a typed text means, for a given source."""

import re

from advisor.clock import HOME_ZONE
from advisor.domain.organization import Regions
from advisor.errors import InputError, ServiceError
from advisor.incidence.fetching import fetch_if_due
from advisor.intake.values import about, read_in
from advisor.model.allowed_values import AllowedValues
from advisor.model.presets import Preset
from advisor.service import Service
from advisor.store import observations
from fetchers import regions as official
from fetchers.places import HOME_COUNTRY, all_places, country_of, place_called, place_of
from fetchers.tables.text import Cell, key_of, text_of

_MOST = 20
_WEIGHT = AllowedValues((0.0001, 1_000_000), share=True)
_BETWEEN = re.compile(r"[;\n]|(?<=[\d%]),\s+(?=[^=,;]+=)|(?<=[\d%]),(?=[^\W\d][^=,;]*=)")


class RegionFinder:
    def __init__(self, service: Service, public_only: bool = False) -> None:
        self.service, self._public_only = service, public_only
        self._names: dict[str, dict[str, str]] = {}

    def source(self, cell: Cell, preset: Preset | None = None) -> str:
        """Return the named source, else the preset's, else rki.

        For the public, the last resort is the first public source.
        """
        settings = self.service.settings
        names = [*([settings.of_kind(preset.source)] if preset else []), *settings.sources]
        default = next((name for name in names if settings.sources[name].public or not self._public_only), "rki")
        return self.service.source_name(text_of(cell) or default, self._public_only)

    def located(
        self, source: str, cell: Cell, mark: str | None = None, preset: Preset | None = None, is_chosen: bool = True
    ) -> tuple[str, Regions]:
        """Return the source and its regions.

        A source of everyday illness is replaced by that of the regions' country, unless it covers that country and
        `is_chosen`.
        """
        settings = self.service.settings
        regions, kind = self.regions(source, cell, mark, preset), settings.sources[source].kind
        if self._is_own(source):
            return source, regions
        if len({country_of(key) for key, _ in regions}) > 1:
            raise InputError("must all be in one country", "region")
        place = place_of(regions[0][0])
        assert place
        is_home = place.key == HOME_COUNTRY
        if kind in {other.source for other in all_places().values()}:
            covers = kind == place.source or (kind == "ecdc" and bool(place.series) and is_chosen)
            fitting = source if covers else settings.of_kind(place.source)
            if covers or settings.sources[fitting].public or not self._public_only:
                return fitting, regions
            raise _not_covered(source, place.english)
        if not is_home:
            raise InputError(
                "%(value)s has no incidence here: the source %(source)s covers Germany only. "
                "Choose the preset office, hybrid or onsite, or a table of your own as the source",
                "region",
                source=source,
                value=place.english,
            )
        return source, regions

    def timezone(self, source: str, regions: Regions) -> str | None:
        """Return the time zone of the region with the most weight, or None for a table whose country has several."""
        key, _ = max(regions, key=lambda region: region[1])
        if not self._is_own(source):
            place = place_of(key)
        elif not (stated := self.service.settings.sources[source].country):
            return HOME_ZONE
        else:
            named = place_called(key)
            place = named if named and named.key.startswith(stated) else all_places().get(stated)
            if place is None:
                return _only_zone_of(stated)
        return place.timezone if place else None

    def regions(self, source: str, cell: Cell, mark: str | None = None, preset: Preset | None = None) -> Regions:
        """Read one region, or several with weights, as in "Dresden=0.7; Meißen=0.3"."""
        parts = [part.partition("=") for part in _BETWEEN.split(text_of(cell)[:5000]) if part.strip()]
        if not parts and self._is_own(source) and len(names := self.names(source)) == 1:
            return ((next(iter(names.values())), 1.0),)
        covered = self.service.settings.sources[source].feed.regions
        if not parts and (covered == "nation" or (preset and preset.national and covered not in ("own", "places"))):
            return ((self._key(source, official.GERMANY), 1.0),)
        if not parts:
            raise InputError("is required", "region")
        if len(parts) > _MOST:
            raise InputError("has more than the limit of %(limit)s regions", "region", limit=_MOST)
        if len({sign for _, sign, _ in parts}) > 1:
            raise InputError("needs a weight for each region, or for none", "region")
        found = {
            self._key(source, key_of(name)): read_in(_WEIGHT, "region", weight, mark) if sign else 1.0
            for name, sign, weight in parts
        }
        if len(found) < len(parts):
            raise InputError("names one region twice", "region")
        return tuple(found.items()) if len(found) > 1 else ((next(iter(found)), 1.0),)

    def names(self, source: str) -> dict[str, str]:
        """Return an own table's regions, which are known only from its fetched figures."""
        if source not in self._names:
            fetch_if_due(self.service.fetching, source, wait=not self._public_only)
            with self.service.database.read() as db:
                names, state = observations.region_names(db, source), observations.source_state(db, source)
            if not names:
                raise ServiceError(
                    f"source {source} has no regions yet: {state.error if state else 'it is being fetched'}"
                )
            self._names[source] = names
        return self._names[source]

    def _is_own(self, source: str) -> bool:
        return self.service.settings.sources[source].feed.regions == "own"

    def _city_for_its_state(self, source: str, text: str) -> official.Region | None:
        """Resolve a city that shares its name with a district. Where only the state matters, either will do."""
        if self.service.settings.sources[source].feed.regions not in ("nation", "states", "places"):
            return None
        called = official.all_called(text)
        in_one_state = len({region.key[:2] for region in called}) == 1
        return next((region for region in called if region.kind == "city" and in_one_state), None)

    def _key(self, source: str, text: str) -> str:
        with about("region"):
            if self._is_own(source):
                return self.names(source)[official.find_among(text, self.names(source))]
            is_german = official.official_key(text) or official.all_called(text)
            if not is_german and (place := place_called(text)):
                return place.region_key
            key = (self._city_for_its_state(source, text) or official.find(text)).key
        if not key.startswith(self.service.settings.sources[source].feed.key_prefix):
            raise _not_covered(source, text)
        return key


def _only_zone_of(country: str) -> str | None:
    from babel.core import get_global

    zones = [zone for zone, territory in get_global("zone_territories").items() if territory == country]
    return zones[0] if len(zones) == 1 else None


def _not_covered(source: str, place: str) -> InputError:
    return InputError('the source %(source)s does not cover "%(value)s"', "region", source=source, value=place)
