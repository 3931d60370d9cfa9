"""The regions that a typed text means, for a given source."""

import re
from typing import NamedTuple

from advisor.clock import HOME_ZONE
from advisor.domain.organization import Regions
from advisor.errors import InputError, ServiceError, required
from advisor.incidence.fetching import fetch_if_due
from advisor.intake.address import Address, Location, country_and_state, lies_in, locate
from advisor.intake.address_messages import NoFigures, not_inside
from advisor.intake.states import State
from advisor.intake.table_places import locate_in_table
from advisor.intake.values import read_in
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


class Located(NamedTuple):
    source: str
    regions: Regions
    state: State | None = None  # of the region with the most weight, if the address names it


class RegionFinder:
    def __init__(self, service: Service, public_only: bool = False, for_visitor: bool | None = None) -> None:
        """`public_only` limits the sources. `for_visitor` words errors for somebody who cannot change settings."""
        self.service, self._public_only = service, public_only
        self._for_visitor = public_only if for_visitor is None else for_visitor
        self._names: dict[str, dict[str, str]] = {}
        self.remarks: list[InputError] = []  # about the place that was located last

    def source(self, cell: Cell, preset: Preset | None = None) -> str:
        """Return the named source, else the preset's, else rki.

        For the public, the last resort is the first public source.
        """
        settings = self.service.settings
        names = [*([settings.of_kind(preset.source)] if preset else []), *settings.sources]
        default = next((name for name in names if settings.sources[name].public or not self._public_only), "rki")
        return self.service.source_name(text_of(cell) or default, self._public_only)

    def located(
        self,
        source: str,
        address: Address,
        mark: str | None = None,
        preset: Preset | None = None,
        is_chosen: bool = True,
    ) -> Located:
        """Return the source and its regions.

        A source of everyday illness is replaced by that of the regions' country, unless it covers that country and
        `is_chosen`.
        """
        settings = self.service.settings
        weighted = self._locations(source, address, mark, preset)
        self.remarks = [location.remark for location, _ in weighted if location.remark]
        regions = tuple((location.region, weight) for location, weight in weighted)
        state, kind = max(weighted, key=lambda pair: pair[1])[0].state, settings.sources[source].kind
        if self.is_own(source):
            return Located(source, regions, state)
        if len({country_of(key) for key, _ in regions}) > 1:
            raise InputError("must all be in one country", "region")
        place = place_of(regions[0][0])
        assert place
        is_home = place.key == HOME_COUNTRY
        if kind in {other.source for other in all_places().values()}:
            covers = kind == place.source or (kind == "ecdc" and bool(place.series) and is_chosen)
            fitting = source if covers else settings.of_kind(place.source)
            if covers or settings.sources[fitting].public or not self._public_only:
                return Located(fitting, regions, state)
            raise _not_covered(source, place.english)
        if not is_home:
            raise InputError(
                "%(value)s has no incidence here: the source %(source)s covers Germany only. "
                "Choose the preset office, hybrid or onsite",
                "region",
                source=source,
                value=place.english,
            ).with_code("no_incidence_abroad")
        return Located(source, regions, state)

    def timezone(self, source: str, regions: Regions) -> str | None:
        """Return the time zone of the region with the most weight, or None for a table whose country has several."""
        key, _ = max(regions, key=lambda region: region[1])
        if not self.is_own(source):
            place = place_of(key)
        elif not (stated := self.service.settings.sources[source].country):
            return HOME_ZONE
        else:
            named = place_called(key)
            place = named if named and named.key.startswith(stated) else all_places().get(stated)
            if place is None:
                return _only_zone_of(stated)
        return place.timezone if place else None

    def _locations(
        self, source: str, address: Address, mark: str | None, preset: Preset | None
    ) -> list[tuple[Location, float]]:
        """Read one region, or several with weights, as in "Dresden=0.7; Meißen=0.3"."""
        parts = [part.partition("=") for part in _BETWEEN.split(address.town[:5000]) if part.strip()]
        if not parts and (address.state or address.country or self.is_own(source)):
            return [(self._location(source, address), 1.0)]
        covered = self.service.settings.sources[source].feed.regions
        if not parts and (covered == "nation" or (preset and preset.national and covered not in ("own", "places"))):
            return [(self._location(source, Address(official.GERMANY)), 1.0)]
        if not parts:
            raise required("region")
        if len(parts) > _MOST:
            raise InputError("has more than the limit of %(limit)s regions", "region", limit=_MOST)
        if len({sign for _, sign, _ in parts}) > 1:
            raise InputError("needs a weight for each region, or for none", "region")
        weights = [read_in(_WEIGHT, "region", weight, mark) if sign else 1.0 for _, sign, weight in parts]
        if len(parts) == 1:
            return [(self._location(source, address._replace(town=key_of(parts[0][0]))), 1.0)]
        # The staff may live across a state's border, so only one of the regions must lie in the site's state.
        country, state = ("", None) if self.is_own(source) else country_and_state(address)
        found = [self._location(source, Address(key_of(name), country=country)) for name, _, _ in parts]
        if state and not any(lies_in(location, country, state) for location in found):
            raise not_inside(address.town, state.name, "region")
        if len({location.region for location in found}) < len(parts):
            raise InputError("names one region twice", "region")
        return list(zip(found, weights, strict=True))

    def names(self, source: str) -> dict[str, str]:
        """Return an own table's regions, which are known only from its fetched figures."""
        if source not in self._names:
            if self._public_only:
                self.service.background.run(source, lambda: fetch_if_due(self.service.fetching, source, wait=False))
            else:
                fetch_if_due(self.service.fetching, source)
            with self.service.database.read() as db:
                names, state = observations.region_names(db, source), observations.source_state(db, source)
            if not names:
                raise ServiceError(
                    f"source {source} has no regions yet: {state.error if state else 'it is being fetched'}"
                )
            self._names[source] = names
        return self._names[source]

    def is_own(self, source: str) -> bool:
        return self.service.settings.sources[source].feed.regions == "own"

    def _location(self, source: str, address: Address) -> Location:
        if self.is_own(source):
            return locate_in_table(address, self.names(source), self.service.settings.sources[source].country[:2])
        feed = self.service.settings.sources[source].feed
        try:
            location = locate(address, needs_district=feed.regions not in ("nation", "states", "places"))
        except NoFigures as error:
            raise self._with_way_out(error) from None
        if location.region.isdigit() and not location.region.startswith(feed.key_prefix):
            raise _not_covered(source, address.town or address.state or address.country)
        return location

    def _with_way_out(self, error: NoFigures) -> InputError:
        if not self._for_visitor:
            return InputError("%(reason)s. A table of your own can be its source", "region", reason=error)
        if operator := self.service.settings.legal.operator:
            return InputError(
                "%(reason)s. Ask %(name)s whether they can add them", "region", reason=error, name=operator
            )
        return InputError("%(reason)s. Ask whoever runs this service whether they can add them", "region", reason=error)


def _only_zone_of(country: str) -> str | None:
    from babel.core import get_global

    zones = [zone for zone, territory in get_global("zone_territories").items() if territory == country]
    return zones[0] if len(zones) == 1 else None


def _not_covered(source: str, place: str) -> InputError:
    error = InputError('the source %(source)s does not cover "%(value)s"', "region", source=source, value=place)
    return error.with_code("not_covered")
