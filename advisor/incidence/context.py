"""The resources that are needed to fetch a source."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Event

from advisor.clock import Clock
from advisor.incidence.lookup import FigureLookup
from advisor.settings.schema import Settings
from advisor.store.database import Database


@dataclass(frozen=True)
class FetchContext:
    settings: Settings
    open_database: Callable[[], Database]  # a dry run never calls it
    figures: Callable[[], FigureLookup]  # returns a lookup of the figures that are stored now
    clock: Clock
    stopping: Event  # set to end a download

    @property
    def database(self) -> Database:
        return self.open_database()
