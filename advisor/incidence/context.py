"""What fetching a source needs."""

from dataclasses import dataclass
from threading import Event

from advisor.clock import Clock
from advisor.settings.schema import Settings
from advisor.store.database import Database


@dataclass(frozen=True)
class FetchContext:
    settings: Settings
    database: Database
    clock: Clock
    stopping: Event  # set to end a download
