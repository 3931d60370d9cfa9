"""The service object, which connects settings, database, clock and templates."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, partial
from threading import Event
from typing import TYPE_CHECKING

from advisor.clock import Clock
from advisor.domain.figure import Figure
from advisor.domain.findings import Health
from advisor.domain.organization import Organization, Regions, profile_with
from advisor.errors import InputError
from advisor.incidence.background import BackgroundFetches
from advisor.incidence.context import FetchContext
from advisor.incidence.lookup import FigureLookup
from advisor.incidence.needs import refresh
from advisor.memo import Memo
from advisor.model.profile_warnings import profile_warnings
from advisor.settings.schema import Settings
from advisor.store import observations, state
from advisor.store.database import Database
from advisor.store.opening import open_database
from advisor.words import catalogues

if TYPE_CHECKING:
    from advisor.mail.compose import Composer
    from advisor.mail.links import Links


@dataclass
class Service:
    settings: Settings
    clock: Clock = field(default_factory=Clock)
    stopping: Event = field(default_factory=Event)  # set to end a cycle after the message in hand
    health_of_sources: Memo[Health] = field(default_factory=Memo)
    admin_summary: Memo[tuple[dict[str, int], Health]] = field(default_factory=Memo)
    background: BackgroundFetches = field(default_factory=BackgroundFetches)
    _figures: Memo[FigureLookup] = field(default_factory=Memo)

    def __post_init__(self) -> None:
        catalogues.use_folder(self.settings.templates)

    @cached_property
    def database(self) -> Database:
        return open_database(self.settings.database)

    @cached_property
    def secret(self) -> str:
        with self.database.read() as db:
            if secret := state.stored_secret(db):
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

    @property
    def fetching(self) -> FetchContext:
        return FetchContext(self.settings, lambda: self.database, self.shared_figures, self.clock, self.stopping)

    def figures(self) -> FigureLookup:
        return FigureLookup(self.settings, self.database)

    def shared_figures(self) -> FigureLookup:
        """Return a lookup that is cached until a source is fetched, so that a page need not read all figures again."""
        with self.database.read() as db:
            stamp = observations.stamp(db)
        return self._figures.get(stamp, self.figures, lambda lookup: lookup.has_room)

    def fresh_figure(
        self, source: str, regions: Regions, today: date, wait: bool = True, steps: bool = False
    ) -> Figure:
        """Return a figure, after fetching its source if that is due."""
        self.refresh(source, regions, today, wait)
        return self.shared_figures().best(source, regions, today, steps=steps)

    def refresh(self, source: str, regions: Regions, today: date, wait: bool = True) -> None:
        """Fetch a source if that is due. Without `wait`, as for a page, a slow fetch ends in the background."""
        fetch = partial(refresh, self.fetching, [(source, regions, today)], wait=wait)
        if wait:
            fetch()
        else:
            self.background.run(source, fetch)

    def source_name(self, text: str, public_only: bool = False) -> str:
        known = [name for name, source in self.settings.sources.items() if source.public or not public_only]
        if text.strip().lower() not in known:
            raise InputError(
                'must be one of %(words)s, not "%(value)s"', "source", words=", ".join(known), value=text[:60]
            )
        return text.strip().lower()

    def warnings_about(self, organization: Organization, old: Organization | None = None) -> list[InputError]:
        """Return what is probably not meant. What `old` already had of its days is not warned of again."""
        from advisor.words.closed_days import closed_day_warnings  # an idle cycle does not load Babel

        source, steps = organization.source, organization.has_steps
        warnings = profile_warnings(profile_with(organization.profile, self.settings.beta_of(source, steps)))
        if organization.profile.get("beta") is None:  # then it is the source's
            warnings = [
                InputError("has a beta far above the 1% of everyday illness; set beta = 0.01 for it", "source")
                if warning.field == "beta"
                else warning
                for warning in warnings
            ]
        new_closures = tuple(span for span in organization.closed_days if not (old and span in old.closed_days))
        warnings += closed_day_warnings(new_closures, self.clock.today())
        known = list(map(str, self._warnings_about_days(old))) if old and not old.damaged else []
        warnings += [warning for warning in self._warnings_about_days(organization) if str(warning) not in known]
        return [*warnings, *self._too_little_history(organization)]

    def _warnings_about_days(self, organization: Organization) -> list[InputError]:
        from advisor.words.working_week import working_week_warnings

        source = self.settings.sources.get(organization.source)
        return list(working_week_warnings(organization, source.country[:2] if source else ""))

    def _too_little_history(self, organization: Organization) -> list[InputError]:
        """Warn if the stored figures have too little history for a level."""
        name, steps = organization.source, organization.has_steps
        if not (name in self.settings.sources and self.settings.sources[name].is_indicator(steps)):
            return []
        figure = self.shared_figures().of(name, name, organization.regions, self.clock.today(), steps=steps)
        if not (figure.indicator and (count := figure.indicator.weeks_missing)):
            return []
        return [
            InputError(
                "has too little history for advice. Of the 52 weeks needed, it lacks %(count)s", "source", count=count
            )
        ]

    def close(self) -> None:
        if "database" in vars(self):
            self.database.close()
