"""The regions that a typed text means, for a given source."""

import re

from advisor.domain.organization import Regions
from advisor.errors import InputError, ServiceError
from advisor.incidence.fetching import fetch_if_due
from advisor.intake.values import about, read_in
from advisor.model.allowed_values import AllowedValues
from advisor.model.presets import Preset
from advisor.service import Service
from advisor.store import observations
from fetchers import regions as official
from fetchers.tables.text import Cell, key_of, text_of

_MOST = 20
_WEIGHT = AllowedValues((0.0001, 1_000_000), share=True)
_BETWEEN = re.compile(r"[;\n]|(?<=[\d%]),\s+(?=[^=,;]+=)|(?<=[\d%]),(?=[^\W\d][^=,;]*=)")


class RegionFinder:
    def __init__(self, service: Service, public_only: bool = False) -> None:
        self.service, self._public_only = service, public_only
        self._names: dict[str, dict[str, str]] = {}

    def source(self, cell: Cell, preset: Preset | None = None) -> str:
        """The source that is named, else the preset's, else rki or, for the public, the first that is open to it."""
        settings = self.service.settings
        names = [*([settings.of_kind(preset.source)] if preset else []), *settings.sources]
        default = next((name for name in names if settings.sources[name].public or not self._public_only), "rki")
        return self.service.source_name(text_of(cell) or default, self._public_only)

    def regions(self, source: str, cell: Cell, mark: str | None = None, preset: Preset | None = None) -> Regions:
        """One region, or several with weights, as in "Dresden=0.7; Meißen=0.3"."""
        parts = [part.partition("=") for part in _BETWEEN.split(text_of(cell)[:5000]) if part.strip()]
        if not parts and self._is_own(source) and len(names := self.names(source)) == 1:
            return ((next(iter(names.values())), 1.0),)
        national = self.service.settings.sources[source].feed.regions == "nation"
        if not parts and (national or (preset and preset.national and not self._is_own(source))):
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
        """An own table's regions, which only its figures can tell."""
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
        """Where only the state matters, a city need not be told from the district of the same name."""
        if self.service.settings.sources[source].feed.regions not in ("nation", "states"):
            return None
        called = official.all_called(text)
        in_one_state = len({region.key[:2] for region in called}) == 1
        return next((region for region in called if region.kind == "city" and in_one_state), None)

    def _key(self, source: str, text: str) -> str:
        with about("region"):
            if self._is_own(source):
                return self.names(source)[official.find_among(text, self.names(source))]
            key = (self._city_for_its_state(source, text) or official.find(text)).key
        if not key.startswith(self.service.settings.sources[source].feed.key_prefix):
            raise InputError('the source %(source)s does not cover "%(value)s"', "region", source=source, value=text)
        return key
