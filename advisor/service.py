"""Where the parts are wired together."""

from dataclasses import dataclass, field
from functools import cached_property
from threading import Event
from typing import TYPE_CHECKING

from advisor.clock import Clock
from advisor.domain.organization import Organization, profile_with
from advisor.errors import InputError
from advisor.memo import Memo
from advisor.model.profile_warnings import profile_warnings
from advisor.settings.schema import Settings
from advisor.store import state
from advisor.store.database import Database
from advisor.store.opening import open_database

if TYPE_CHECKING:
    from advisor.health import Health
    from advisor.incidence.lookup import FigureLookup
    from advisor.mail.compose import Composer
    from advisor.mail.links import Links


@dataclass
class Service:
    settings: Settings
    clock: Clock = field(default_factory=Clock)
    stopping: Event = field(default_factory=Event)  # set to end a cycle after the message in hand
    figures: "Memo[FigureLookup]" = field(default_factory=Memo)
    health_of_sources: "Memo[Health]" = field(default_factory=Memo)
    admin_summary: "Memo[tuple[dict[str, int], Health]]" = field(default_factory=Memo)

    @cached_property
    def database(self) -> Database:
        return open_database(self.settings.database)

    @cached_property
    def secret(self) -> str:
        with self.database.read() as db:
            if secret := state.get(db, state.SIGNING_SECRET):
                return secret
        with self.database.write() as db:
            return state.signing_secret(db)

    @cached_property
    def links(self) -> "Links":
        from advisor.mail.links import Links

        return Links(self.settings.base_url, self.secret, self.settings.web.link_days)

    @cached_property
    def composer(self) -> "Composer":
        from advisor.mail.compose import Composer

        return Composer(self.settings, self.links)

    def source_name(self, text: str, public_only: bool = False) -> str:
        known = [name for name, source in self.settings.sources.items() if source.public or not public_only]
        if text.strip().lower() not in known:
            raise InputError(
                'must be one of %(words)s, not "%(value)s"', "source", words=", ".join(known), value=text[:60]
            )
        return text.strip().lower()

    def warnings_about(self, organization: Organization) -> list[InputError]:
        profile = profile_with(organization.profile, self.settings.beta_of(organization.source))
        return profile_warnings(profile, self.settings.gives_parts(organization.source))

    def close(self) -> None:
        if "database" in vars(self):
            self.database.close()
